/* The public interface: checks its arguments, queues the frames and hands out the results. */
#include <math.h>
#include <stdlib.h>

#include "stream/look_ahead.h"
#include "stream/mode_online.h"
#include "stream/mode_window.h"
#include "stream/model/model_file.h"
#include "stream/render.h"
#include "stream/replay.h"
#include "stream/settings.h"

/* The seconds assumed before a first frame, and the most that a gap between two counts for. */
static const float FIRST_INTERVAL = 0.04f;
static const double LONGEST_INTERVAL = 10;

enum { AUTO_THREADS = 4 /* more gain little: the passes wait on memory */, HOPS_PER_WINDOW = 4 };

struct Sunder {
    Arena arena;
    Separator separator;
    Canvas canvas;
    LookAhead ahead;
    Replay replay;
    double min_area;

    /* Frames first..held-1 await their results. Once `due`, no more are taken until all are out. */
    Input *inputs;
    int first, held;
    bool due, flushed;

    bool timed; /* the next frame follows last_time */
    double last_time;
    int64_t frames;
    const Input *shown; /* whose layers can be rendered */
    SunderResult result;
};

static SunderStatus set_up(Sunder *sunder, const SunderSettings *settings)
{
    Grid *grid = &sunder->separator.grid;
    const Canvas *canvas = &sunder->canvas;
    const int side = 2 * canvas->scale;
    const int threads = settings->threads ? settings->threads : imin(sdr_cpu_count(), AUTO_THREADS);
    SunderStatus status = sdr_grid_open(grid, (canvas->width + side - 1) / side,
                                        (canvas->height + side - 1) / side, settings->cpu, threads);
    if (status >= 0)
        status = sdr_separator_init(&sunder->separator, &sunder->arena, settings);
    if (status < 0)
        return status;
    sdr_canvas_init(&sunder->canvas, grid, &sunder->arena);
    const int capacity = settings->mode == SUNDER_MODE_WINDOW ? settings->window : 1;
    sunder->inputs = sdr_arena_alloc(&sunder->arena, (size_t)capacity, sizeof(Input));
    for (int i = 0; sunder->inputs && i < capacity; i++)
        sunder->inputs[i].frame = sdr_frame_new(&sunder->arena, grid->width, grid->height);

    sunder->min_area = settings->min_area;
    sunder->ahead.over = settings->mode != SUNDER_MODE_HYBRID ||
                         !stage_on(sunder->separator.stages, STAGE_LOOK_AHEAD);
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
    sdr_window_close(&sunder->separator.window);
    sdr_grid_close(&sunder->separator.grid);
    sdr_replay_close(&sunder->replay);
    sdr_arena_free(&sunder->arena);
    free(sunder);
    *handle = NULL;
}

static bool valid_picture(const SunderPicture *picture)
{
    return picture && picture->data[0] && !picture->data[1] == !picture->data[2];
}

static void take(Sunder *sunder, Frame *frame, const SunderPicture *picture)
{
    sdr_take_picture(frame, &sunder->canvas, &sunder->separator.grid, picture);
    lap(&sunder->separator.watch, STEP_INPUT);
}

SunderStatus sunder_look_ahead(Sunder *sunder, const SunderPicture *picture, double time)
{
    LookAhead *ahead = &sunder->ahead;
    if (!valid_picture(picture) || !isfinite(time))
        return SUNDER_ERR_ARGUMENT;
    if (ahead->over) {
        sdr_replay_close(&sunder->replay); /* it would lack this frame */
        return SUNDER_OK;
    }
    Frame *frame = &sunder->inputs->frame;
    const bool wanted = sdr_look_ahead_wants(ahead, &sunder->separator, time);
    stopwatch_start(&sunder->separator.watch);
    if (wanted || sunder->replay.bytes)
        take(sunder, frame, picture);
    if (sunder->replay.bytes)
        sdr_replay_keep(&sunder->replay, frame, time, LOOK_AHEAD_SPAN);
    if (wanted)
        sdr_look_ahead_add(ahead, &sunder->separator, frame, time);
    lap(&sunder->separator.watch, STEP_INPUT);
    return ahead->over ? SUNDER_OK : SUNDER_AGAIN;
}

SunderStatus sunder_keep_opening(Sunder *sunder, size_t bytes)
{
    if (sunder->ahead.begun)
        return SUNDER_ERR_ARGUMENT;
    return sunder->ahead.over || sdr_replay_open(&sunder->replay, bytes) ? SUNDER_OK
                                                                         : SUNDER_ERR_MEMORY;
}

static int batch_size(const Separator *s)
{
    if (s->mode != SUNDER_MODE_WINDOW)
        return 1;
    return s->started && s->window.count ? s->window.size / HOPS_PER_WINDOW : s->window.size;
}

/* Queues the frame that has been put into the next input. */
static void admit(Sunder *sunder, double time)
{
    Separator *s = &sunder->separator;
    if (sunder->ahead.begun)
        sdr_look_ahead_finish(&sunder->ahead, s);
    sunder->ahead.over = true;

    Input *input = &sunder->inputs[sunder->held++];
    input->time = time;
    input->seconds = sunder->timed
                         ? (float)fmin(fmax(time - sunder->last_time, 0), LONGEST_INTERVAL)
                         : FIRST_INTERVAL;
    sunder->timed = true;
    sunder->last_time = time;
    sunder->due = sunder->held >= batch_size(s);
}

SunderStatus sunder_send(Sunder *sunder, const SunderPicture *picture, double time)
{
    if (!valid_picture(picture) || !isfinite(time) || sunder->due ||
        (sunder->timed && time < sunder->last_time))
        return SUNDER_ERR_ARGUMENT;
    stopwatch_start(&sunder->separator.watch);
    sdr_replay_close(&sunder->replay);
    take(sunder, &sunder->inputs[sunder->held].frame, picture);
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
    stopwatch_start(&s->watch);
    double time;
    if (!sdr_replay_next(&sunder->replay, &s->grid.dsp, &sunder->inputs->frame, &time)) {
        sdr_replay_close(&sunder->replay);
        return SUNDER_AGAIN;
    }
    lap(&s->watch, STEP_INPUT);
    admit(sunder, time);
    return SUNDER_OK;
}

static void end_input(Sunder *sunder)
{
    sdr_outliers_flush(&sunder->separator.outliers, &sunder->separator.events);
    sdr_motion_flush(&sunder->separator.motion, &sunder->separator.events);
    sunder->flushed = false;
}

SunderStatus sunder_flush(Sunder *sunder)
{
    sunder->timed = false;
    sunder->flushed = sunder->due = sunder->held > 0;
    if (!sunder->held)
        end_input(sunder);
    return SUNDER_OK;
}

static void describe(Sunder *sunder, const Input *input)
{
    Separator *s = &sunder->separator;
    SunderResult *result = &sunder->result;
    result->index = sunder->frames++;
    result->time = input->time;
    result->rank =
        1 + (s->mode == SUNDER_MODE_WINDOW ? s->window.rank : sdr_directions_in_use(&s->model));
    const int64_t moving = sdr_measure_motion(result, &sunder->canvas, &s->grid, &s->now.mask,
                                              &s->camera.warp, sunder->min_area, &s->scratch);
    sdr_motion_frame(&s->motion, &s->events, input->time, result->box,
                     input->kind == FRAME_NORMAL ? moving : 0);
    s->motion.unsure -= input->seconds;
    sunder->shown = input;
    lap(&s->watch, STEP_BLOBS);
}

SunderStatus sunder_receive(Sunder *sunder, const SunderResult **result)
{
    Separator *s = &sunder->separator;
    if (!sunder->due)
        return SUNDER_AGAIN;
    stopwatch_start(&s->watch);
    Input *input = &sunder->inputs[sunder->first];
    if (s->mode != SUNDER_MODE_WINDOW) {
        sdr_answer_online(s, input);
    } else {
        if (!sunder->first)
            sdr_solve_batch(s, sunder->inputs, sunder->held);
        sdr_answer_solved(s, input);
    }
    describe(sunder, input);

    if (++sunder->first == sunder->held) {
        sunder->first = sunder->held = 0;
        sunder->due = false;
        if (sunder->flushed)
            end_input(sunder);
    }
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
    stopwatch_start(&s->watch);
    sdr_draw_mask(mask, stride, &sunder->canvas, &s->now.fitted, &s->now.mask, &s->now.evidence,
                  &s->camera.warp);
    lap(&s->watch, STEP_RENDER);
    return SUNDER_OK;
}

SunderStatus sunder_render_background(Sunder *sunder, const SunderPicture *background)
{
    Separator *s = &sunder->separator;
    if (!sunder->shown || !valid_picture(background))
        return SUNDER_ERR_ARGUMENT;
    stopwatch_start(&s->watch);
    sdr_draw_background(background, &sunder->canvas, &s->now.fitted, &s->camera.warp,
                        &sunder->shown->frame, &s->scratch);
    lap(&s->watch, STEP_RENDER);
    return SUNDER_OK;
}

SunderStatus sunder_sharpen_background(Sunder *sunder, const SunderPicture *background,
                                       const SunderPicture *input)
{
    Separator *s = &sunder->separator;
    const Input *shown = sunder->shown;
    if (!shown || !valid_picture(background) || !valid_picture(input))
        return SUNDER_ERR_ARGUMENT;
    stopwatch_start(&s->watch);
    const bool moved = warp_moves(&s->camera.warp) || s->camera.shake > 0;
    const Sharpening how = {input, &shown->frame, &s->now.hidden,
                            shown->kind == FRAME_NORMAL ? shown->seconds : 0, moved};
    sdr_sharpen(background, &sunder->canvas, &s->grid, &how);
    lap(&s->watch, STEP_RENDER);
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
    sunder->ahead = (LookAhead){.over = true};
    sunder->separator.started = false;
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
    if (!sunder->shown || !bytes || size < sunder_model_size(sunder))
        return SUNDER_ERR_ARGUMENT;
    sdr_model_write(bytes, &sunder->separator.model, &sunder->separator.grid, input_size(sunder));
    return SUNDER_OK;
}

SunderStatus sunder_load_model(Sunder *sunder, const uint8_t *bytes, size_t size)
{
    if (sunder->first || (size && !bytes))
        return SUNDER_ERR_ARGUMENT;
    Separator *s = &sunder->separator;
    const SunderStatus status =
        sdr_model_read(&s->model, &s->grid, input_size(sunder), bytes, size);
    if (status != SUNDER_OK)
        return status;
    sdr_separator_resume(s);
    sdr_window_clear(&s->window);
    sunder->ahead = (LookAhead){.over = true};
    return SUNDER_OK;
}

const char *sunder_step_time(const Sunder *sunder, int index, double *seconds)
{
    static const char *const NAMES[STEPS] = {
        [STEP_INPUT] = "input",     [STEP_ALIGN] = "align",     [STEP_FIT] = "fit",
        [STEP_COMPARE] = "compare", [STEP_SHADOWS] = "shadows", [STEP_MASK] = "mask",
        [STEP_BLOBS] = "blobs",     [STEP_LEARN] = "learn",     [STEP_WINDOW] = "window",
        [STEP_RENDER] = "render",
    };
    if (index < 0 || index >= STEPS)
        return NULL;
    *seconds = sunder->separator.watch.seconds[index];
    return NAMES[index];
}
