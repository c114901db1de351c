/* The public interface: checks its arguments, queues the frames and hands out the results. */
#include <math.h>
#include <stdlib.h>

#include "stream/answer.h"
#include "stream/describe.h"
#include "stream/model/model_file.h"
#include "stream/render.h"
#include "stream/settings.h"
#include "stream/stream.h"

/* The seconds assumed before a first frame, and the most that a gap between two counts for. */
static const float FIRST_INTERVAL = 0.04f;
static const double LONGEST_INTERVAL = 10;

/* Unless told, a stream takes a thread for so many pixels of the analysis. With fewer it is quick
 * enough without, and more threads gain little: the passes wait on memory. */
enum { AUTO_PIXELS = 1500000, AUTO_THREADS = 4 };

static SunderStatus set_up(Sunder *sunder, const SunderSettings *settings)
{
    Grid *grid = &sunder->separator.grid;
    const Canvas *canvas = &sunder->canvas;
    const int side = 2 * canvas->scale;
    const int pixels = canvas->width / canvas->scale * (canvas->height / canvas->scale);
    const int threads = settings->threads
                            ? settings->threads
                            : iclamp(pixels / AUTO_PIXELS, 1, imin(sdr_cpu_count(), AUTO_THREADS));
    SunderStatus status = sdr_grid_open(grid, (canvas->width + side - 1) / side,
                                        (canvas->height + side - 1) / side, settings->cpu, threads);
    if (status >= 0)
        status = sdr_separator_init(&sunder->separator, &sunder->arena, settings);
    if (status < 0)
        return status;
    sdr_canvas_init(&sunder->canvas, grid, &sunder->arena);
    sunder->input.frame = sdr_frame_new(&sunder->arena, grid->width, grid->height);
    sdr_tracker_init(&sunder->tracker, grid, &sunder->arena);
    sdr_behaviour_init(&sunder->behaviour, grid, &sunder->arena, settings,
                       sunder->separator.stages);
    sunder->opening = sunder->looks_ahead = settings->mode != SUNDER_MODE_ONLINE &&
                                            stage_on(sunder->separator.stages, STAGE_LOOK_AHEAD);
    sunder->recording.next_time = INFINITY;
    return sunder->arena.failed ? SUNDER_ERR_MEMORY : SUNDER_OK;
}

SunderStatus sunder_open(Sunder **handle, const SunderSettings *given, int width, int height)
{
    *handle = NULL;
    SunderSettings settings;
    Stages stages;
    SunderStatus status = sdr_stream_settings(&settings, &stages, given);
    if (status < 0)
        return status;
    if (imin(width, height) < SUNDER_MIN_SIDE || imax(width, height) > SUNDER_MAX_SIDE ||
        width * height > SUNDER_MAX_PIXELS)
        return SUNDER_ERR_LIMIT;

    Sunder *sunder = calloc(1, sizeof *sunder);
    if (!sunder)
        return SUNDER_ERR_MEMORY;
    sunder->canvas = (Canvas){
        .width = width, .height = height, .scale = sdr_choose_scale(width, height, settings.scale)};
    sunder->separator.stages = stages;
    status = set_up(sunder, &settings);
    if (status < 0)
        sunder_close(&sunder);
    *handle = sunder;
    return status;
}

void sunder_close(Sunder **handle)
{
    Sunder *sunder = *handle;
    if (!sunder)
        return;
    sdr_subspace_close(&sunder->separator.subspace);
    sdr_grid_close(&sunder->separator.grid);
    sdr_views_clear(&sunder->separator.views);
    sdr_replay_close(&sunder->replay);
    sdr_arena_free(&sunder->arena);
    free(sunder);
    *handle = NULL;
}

/* Queues the frame that has been put into the input. */
static void admit(Sunder *sunder, double time)
{
    if (sunder->survey.state != SURVEY_NONE)
        sdr_survey_finish(&sunder->survey, &sunder->separator);
    sunder->opening = false;

    sunder->input.time = time;
    sunder->input.seconds = sunder->timed
                                ? (float)fmin(fmax(time - sunder->last_time, 0), LONGEST_INTERVAL)
                                : FIRST_INTERVAL;
    sunder->timed = sunder->due = true;
    sunder->last_time = time;
}

SunderStatus sunder_send(Sunder *sunder, const SunderPicture *picture, double time)
{
    if (!valid_picture(picture) || !isfinite(time) || sunder->due ||
        (sunder->timed && time < sunder->last_time))
        return SUNDER_ERR_ARGUMENT;
    sdr_stopwatch_start(&sunder->separator.watch);
    sdr_replay_close(&sunder->replay);
    take_picture(sunder, picture);
    admit(sunder, time);
    return SUNDER_OK;
}

SunderStatus sunder_replay(Sunder *sunder)
{
    Separator *s = &sunder->separator;
    if (sunder->due)
        return SUNDER_ERR_ARGUMENT;
    if (!sunder->replay.bytes)
        return SUNDER_ERR_LIMIT;
    sdr_stopwatch_start(&s->watch);
    double time;
    if (!sdr_replay_next(&sunder->replay, &s->grid.dsp, &sunder->input.frame, &time)) {
        sdr_replay_close(&sunder->replay);
        return SUNDER_AGAIN;
    }
    sdr_lap(&s->watch, STEP_INPUT);
    admit(sunder, time);
    return SUNDER_OK;
}

SunderStatus sunder_flush(Sunder *sunder)
{
    sunder->timed = false;
    sunder->flushed = sunder->due;
    if (!sunder->due)
        sdr_describe_break(sunder);
    return SUNDER_OK;
}

SunderStatus sunder_receive(Sunder *sunder, const SunderResult **result)
{
    Separator *s = &sunder->separator;
    if (!sunder->due)
        return SUNDER_AGAIN;
    sdr_stopwatch_start(&s->watch);
    sdr_answer(s, &sunder->input);
    sdr_describe(sunder);
    sunder->shown = &sunder->input;
    sunder->due = false;
    if (sunder->flushed)
        sdr_describe_break(sunder);
    *result = &sunder->result;
    return SUNDER_OK;
}

SunderStatus sunder_next_event(Sunder *sunder, const SunderEvent **event)
{
    *event = sdr_pop_event(&sunder->separator.events);
    return *event ? SUNDER_OK : SUNDER_AGAIN;
}

SunderStatus sunder_render_mask(Sunder *sunder, uint8_t *mask, ptrdiff_t stride)
{
    Separator *s = &sunder->separator;
    if (!sunder->shown || !mask)
        return SUNDER_ERR_ARGUMENT;
    sdr_stopwatch_start(&s->watch);
    sdr_draw_mask(mask, stride, &sunder->canvas, &s->now.fitted, &s->now.mask, &s->now.evidence,
                  &s->camera.warp);
    sdr_lap(&s->watch, STEP_RENDER);
    return SUNDER_OK;
}

SunderStatus sunder_render_background(Sunder *sunder, const SunderPicture *background)
{
    Separator *s = &sunder->separator;
    if (!sunder->shown || !valid_picture(background))
        return SUNDER_ERR_ARGUMENT;
    sdr_stopwatch_start(&s->watch);
    sdr_draw_background(background, &sunder->canvas, &s->now.fitted, &s->camera.warp,
                        &sunder->shown->frame, &s->scratch);
    sdr_lap(&s->watch, STEP_RENDER);
    return SUNDER_OK;
}

SunderStatus sunder_sharpen_background(Sunder *sunder, const SunderPicture *background,
                                       const SunderPicture *input)
{
    Separator *s = &sunder->separator;
    const Input *shown = sunder->shown;
    if (!shown || !valid_picture(background) || !valid_picture(input))
        return SUNDER_ERR_ARGUMENT;
    sdr_stopwatch_start(&s->watch);
    const bool moved = warp_moves(&s->camera.warp) || s->camera.shake > 0;
    const Sharpening how = {input, &shown->frame, &s->now.hidden,
                            shown->kind == FRAME_NORMAL ? shown->seconds : 0, moved};
    sdr_sharpen(background, &sunder->canvas, &s->grid, &how);
    sdr_lap(&s->watch, STEP_RENDER);
    return SUNDER_OK;
}

SunderStatus sunder_set_ignore(Sunder *sunder, const uint8_t *mask, ptrdiff_t stride)
{
    sdr_canvas_ignore(&sunder->canvas, mask, stride);
    return SUNDER_OK;
}

SunderStatus sunder_set_sensitivity(Sunder *sunder, double sensitivity)
{
    if (!sdr_valid_sensitivity(sensitivity))
        return SUNDER_ERR_ARGUMENT;
    sunder->separator.sensitivity = (float)sensitivity;
    sunder->separator.reference.usable = false;
    return SUNDER_OK;
}

void sunder_freeze(Sunder *sunder, int frozen)
{
    sunder->separator.frozen = frozen != 0;
    if (frozen) /* no update will keep this up to date */
        sdr_plane_fill(&sunder->separator.model.settled, 0);
}

void sunder_relearn(Sunder *sunder)
{
    sunder->survey.state = SURVEY_NONE;
    sunder->opening = false;
    sunder->separator.started = false;
    sdr_views_clear(&sunder->separator.views);
}

static InputSize input_size(const Sunder *sunder)
{
    return (InputSize){sunder->canvas.width, sunder->canvas.height, sunder->canvas.scale};
}

size_t sunder_model_size(const Sunder *sunder)
{
    return sdr_model_size(&sunder->separator.grid, sunder->separator.model.rank);
}

SunderStatus sunder_save_model(const Sunder *sunder, uint8_t *bytes, size_t size)
{
    if (!sunder->frames || !bytes || size < sunder_model_size(sunder))
        return SUNDER_ERR_ARGUMENT;
    sdr_model_write(bytes, &sunder->separator.model, &sunder->separator.grid, input_size(sunder));
    return SUNDER_OK;
}

SunderStatus sunder_load_model(Sunder *sunder, const uint8_t *bytes, size_t size)
{
    if (size && !bytes)
        return SUNDER_ERR_ARGUMENT;
    Separator *s = &sunder->separator;
    const SunderStatus status =
        sdr_model_read(&s->model, &s->grid, input_size(sunder), bytes, size);
    if (status != SUNDER_OK)
        return status;
    sdr_separator_resume(s);
    sdr_views_clear(&s->views);
    s->window.count = 0;
    sunder->survey.state = SURVEY_NONE;
    sunder->opening = false;
    return SUNDER_OK;
}

const char *sunder_step_time(const Sunder *sunder, int index, double *seconds)
{
    static const char *const NAMES[STEPS] = {
        [STEP_INPUT] = "input",     [STEP_ALIGN] = "align",     [STEP_FIT] = "fit",
        [STEP_COMPARE] = "compare", [STEP_SHADOWS] = "shadows", [STEP_MASK] = "mask",
        [STEP_BLOBS] = "blobs",     [STEP_LEARN] = "learn",     [STEP_WINDOW] = "window",
        [STEP_RENDER] = "render",   [STEP_TRACKS] = "tracks",
    };
    if (index < 0 || index >= STEPS)
        return NULL;
    *seconds = sunder->separator.watch.seconds[index];
    return NAMES[index];
}
