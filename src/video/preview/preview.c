#include "preview.h"

#include <SDL.h>
#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <limits.h>
#include <math.h>

#include "font.h"
#include "video/write/sink.h"

#define SCREEN_SHARE 0.85 /* the most of the screen that a new window takes */

enum {
    PANES = LAYER_MASK + 1,
    ALL_PANES = -1,
    LINE_DOTS = FONT_HEIGHT + 6, /* a line of text with its margins */
    STATUS_LETTERS = 72,         /* the window's width in letters, which sets their size */
    MIN_WIDTH = 480,
    MIN_HEIGHT = 270,
    GOOD_WIDTH = 960, /* small videos are enlarged to this */
};

static const struct {
    SDL_Keycode keys[3];
    PreviewAction action;
    const char *help;
} bindings[] = {
    {{SDLK_SPACE, SDLK_p}, PREVIEW_PAUSE, "space  pause or play"},
    {{SDLK_PERIOD, SDLK_RIGHT}, PREVIEW_STEP, ".      step one frame"},
    {{SDLK_UNKNOWN}, PREVIEW_NOTHING, "1-4    one pane, 0 all"},
    {{SDLK_PLUS, SDLK_EQUALS, SDLK_KP_PLUS}, PREVIEW_MORE_SENSITIVE, "+      more sensitive"},
    {{SDLK_MINUS, SDLK_KP_MINUS}, PREVIEW_LESS_SENSITIVE, "-      less sensitive"},
    {{SDLK_r}, PREVIEW_RELEARN, "r      relearn the background"},
    {{SDLK_s}, PREVIEW_SNAPSHOT, "s      save a snapshot"},
    {{SDLK_UNKNOWN}, PREVIEW_NOTHING, "h      this help"},
    {{SDLK_q, SDLK_ESCAPE}, PREVIEW_QUIT, "q      quit"},
};

struct Preview {
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *textures[PANES];
    bool filled;  /* the textures hold a frame */
    double shape; /* of the picture: width over height, as displayed */
    int pane;
    bool help;
    PreviewStatus status;
    char name[NAME_MAX + 1];
};

bool preview_open(Preview **handle, Error *error)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_RENDER_SCALE_QUALITY, "linear");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    /* Left to itself, SDL tries Wayland, which complains, and then a driver that shows nothing. */
    const bool chosen = getenv("SDL_VIDEODRIVER") != NULL;
    if (!chosen && !getenv("WAYLAND_DISPLAY"))
        SDL_SetHint("SDL_VIDEODRIVER", "x11,kmsdrm,cocoa");
    if (SDL_Init(SDL_INIT_VIDEO) < 0 ||
        (!chosen && av_match_name(SDL_GetCurrentVideoDriver(), "offscreen,dummy"))) {
        SDL_Quit();
        return fail(error,
                    "--preview: there is no display; --overlay FILE shows the same in a video");
    }
    *handle = calloc(1, sizeof **handle);
    if (!*handle)
        return fail_memory(error);
    (*handle)->pane = ALL_PANES;
    return true;
}

void preview_close(Preview **handle)
{
    Preview *preview = *handle;
    if (!preview)
        return;
    if (preview->renderer)
        SDL_DestroyRenderer(preview->renderer); /* and its textures */
    if (preview->window)
        SDL_DestroyWindow(preview->window);
    SDL_Quit();
    free(preview);
    *handle = NULL;
}

static bool make_window(Preview *preview, const VideoFormat *format)
{
    SDL_Rect screen = {.w = 1280, .h = 720};
    SDL_GetDisplayUsableBounds(0, &screen);
    const double width = fmin(fmax(2 * format->height * preview->shape, GOOD_WIDTH),
                              SCREEN_SHARE * fmin(screen.w, screen.h * preview->shape));
    preview->window = SDL_CreateWindow("sunder", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                       (int)width, (int)(width / preview->shape) + 2 * LINE_DOTS,
                                       SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!preview->window)
        return false;
    SDL_SetWindowMinimumSize(preview->window, MIN_WIDTH, MIN_HEIGHT);
    preview->renderer = SDL_CreateRenderer(preview->window, -1, 0);
    return preview->renderer &&
           SDL_SetRenderDrawBlendMode(preview->renderer, SDL_BLENDMODE_BLEND) == 0;
}

bool preview_begin(Preview *preview, const char *name, const VideoFormat *format, Error *error)
{
    av_strlcpy(preview->name, name, sizeof preview->name);
    preview->shape =
        format->width * (format->aspect.num ? av_q2d(format->aspect) : 1) / format->height;
    preview->filled = false;
    SDL_SetYUVConversionMode(format->range == AVCOL_RANGE_JPEG   ? SDL_YUV_CONVERSION_JPEG
                             : format->matrix == AVCOL_SPC_BT709 ? SDL_YUV_CONVERSION_BT709
                                                                 : SDL_YUV_CONVERSION_BT601);
    bool ok = preview->window || make_window(preview, format);
    for (int i = 0; ok && i < PANES; i++) {
        if (preview->textures[i])
            SDL_DestroyTexture(preview->textures[i]);
        preview->textures[i] =
            SDL_CreateTexture(preview->renderer, SDL_PIXELFORMAT_IYUV, SDL_TEXTUREACCESS_STREAMING,
                              format->width, format->height);
        ok = preview->textures[i] != NULL;
    }
    return ok || fail(error, "--preview: cannot show %s: %s", name, SDL_GetError());
}

static void upload(SDL_Texture *texture, const AVFrame *frame)
{
    void *pixels;
    int pitch;
    if (SDL_LockTexture(texture, NULL, &pixels, &pitch) < 0)
        return;
    uint8_t *out = pixels;
    for (int plane = 0; plane < 3; plane++) {
        const int shift = plane > 0, stride = AV_CEIL_RSHIFT(pitch, shift);
        const int rows = AV_CEIL_RSHIFT(frame->height, shift);
        if (frame->data[plane])
            av_image_copy_plane(out, stride, frame->data[plane], frame->linesize[plane],
                                AV_CEIL_RSHIFT(frame->width, shift), rows);
        else
            memset(out, 128, (size_t)stride * (size_t)rows);
        out += (ptrdiff_t)stride * rows;
    }
    SDL_UnlockTexture(texture);
}

/* Light text on a dark plate that is `letters` wide. */
static void draw_line(Preview *preview, int x, int y, int dot, size_t letters, const char *text)
{
    const int margin = (LINE_DOTS - FONT_HEIGHT) / 2 * dot;
    const SDL_Rect plate = {x, y, (int)letters * FONT_ADVANCE * dot + 2 * margin, LINE_DOTS * dot};
    SDL_SetRenderDrawColor(preview->renderer, 24, 24, 28, 215);
    SDL_RenderFillRect(preview->renderer, &plate);
    SDL_SetRenderDrawColor(preview->renderer, 235, 235, 235, 255);
    font_draw(preview->renderer, x + margin, y + margin, dot, text);
}

/* In a row, a square or a column, whichever makes them largest. */
static void draw_panes(Preview *preview, int width, int height, int dot)
{
    const int count = preview->pane == ALL_PANES ? PANES : 1;
    int columns = 1;
    double best = 0;
    for (int across = 1; across <= count; across *= 2) {
        const double fit = fmin((double)width / across, preview->shape * height * across / count);
        columns = fit > best ? across : columns;
        best = fmax(fit, best);
    }
    const int w = (int)best, h = (int)(best / preview->shape), gap = count > 1;
    const int left = (width - columns * w) / 2, top = (height - count / columns * h) / 2;
    for (int i = 0; i < count; i++) {
        const Layer layer = (Layer)(count > 1 ? i : preview->pane);
        const SDL_Rect place = {left + i % columns * w + gap, top + i / columns * h + gap,
                                w - 2 * gap, h - 2 * gap};
        if (preview->filled)
            SDL_RenderCopy(preview->renderer, preview->textures[layer], NULL, &place);
        draw_line(preview, place.x, place.y, dot, strlen(layer_name(layer)), layer_name(layer));
    }
}

static void draw_help(Preview *preview, int width, int height, int dot)
{
    const int lines = FF_ARRAY_ELEMS(bindings);
    size_t letters = 0;
    for (int i = 0; i < lines; i++)
        letters = FFMAX(letters, strlen(bindings[i].help));
    for (int i = 0; i < lines; i++)
        draw_line(preview, (width - (int)letters * FONT_ADVANCE * dot) / 2,
                  (height + (2 * i - lines) * LINE_DOTS * dot) / 2, dot, letters, bindings[i].help);
}

/* Returns the size of the picture. */
static SDL_Point compose(Preview *preview)
{
    const PreviewStatus *status = &preview->status;
    SDL_Point size = {0};
    SDL_GetRendererOutputSize(preview->renderer, &size.x, &size.y);
    const int dot = av_clip(FFMIN(size.x / (STATUS_LETTERS * FONT_ADVANCE), size.y / 150), 1, 3);
    const int above = size.y - LINE_DOTS * dot;
    SDL_SetRenderDrawColor(preview->renderer, 48, 48, 54, 255);
    SDL_RenderClear(preview->renderer);
    draw_panes(preview, size.x, above, dot);
    if (preview->help)
        draw_help(preview, size.x, above, dot);

    char pace[32] = "paused", line[256];
    if (!status->paused)
        snprintf(pace, sizeof pace, "%.1f fps", status->rate);
    snprintf(line, sizeof line, "%s  %s  rank %d  sensitivity %.2f  %s", status->time, pace,
             status->rank, status->sensitivity, *status->notice ? status->notice : "h: help");
    draw_line(preview, 0, above, dot, (size_t)size.x, line);
    return size;
}

static void present(Preview *preview)
{
    compose(preview);
    SDL_RenderPresent(preview->renderer);
    const PreviewStatus *status = &preview->status;
    char title[sizeof preview->name + 128];
    snprintf(title, sizeof title, "sunder: %s, sensitivity %.2f%s%s", preview->name,
             status->sensitivity, status->paused ? ", paused at " : "",
             status->paused ? status->time : "");
    if (strcmp(title, SDL_GetWindowTitle(preview->window)) != 0)
        SDL_SetWindowTitle(preview->window, title);
}

void preview_draw(Preview *preview, AVFrame *const *layers, const PreviewStatus *status)
{
    for (int i = 0; layers && i < PANES; i++)
        upload(preview->textures[i], layers[i]);
    preview->filled |= layers != NULL;
    preview->status = *status;
    present(preview);
}

static PreviewAction on_key(Preview *preview, const SDL_Keysym *key)
{
    /* By position, since some layouts need Shift for the digits. */
    const int digit = (int)key->scancode - SDL_SCANCODE_1;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(bindings); i++)
        for (size_t k = 0; k < FF_ARRAY_ELEMS(bindings[i].keys); k++)
            if (key->sym != SDLK_UNKNOWN && key->sym == bindings[i].keys[k])
                return bindings[i].action;
    if (digit >= 0 && key->scancode <= SDL_SCANCODE_0)
        preview->pane = digit < PANES && digit != preview->pane ? digit : ALL_PANES;
    else if (key->sym == SDLK_h || key->sym == SDLK_F1)
        preview->help = !preview->help;
    present(preview);
    return PREVIEW_NOTHING;
}

PreviewAction preview_wait(Preview *preview, double seconds)
{
    PreviewAction action = PREVIEW_NOTHING;
    SDL_Event event;
    for (int wait = (int)ceil(1000 * seconds); !action && SDL_WaitEventTimeout(&event, wait);
         wait = 0) {
        if (event.type == SDL_QUIT)
            action = PREVIEW_QUIT;
        else if (event.type == SDL_KEYDOWN)
            action = on_key(preview, &event.key.keysym);
        else if (event.type == SDL_WINDOWEVENT &&
                 (event.window.event == SDL_WINDOWEVENT_EXPOSED ||
                  event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED))
            present(preview);
    }
    return action;
}

bool preview_save(Preview *preview, const char *path, Error *error)
{
    const SDL_Point size = compose(preview);
    const VideoFormat format = video_format(size.x, size.y, AV_PIX_FMT_RGB24, (AVRational){1, 1});
    FramePool pool;
    AVFrame *frame = av_frame_alloc();
    bool ok = (frame_pool_init(&pool, &format) && frame && frame_pool_get(&pool, frame)) ||
              fail_memory(error);
    if (ok && SDL_RenderReadPixels(preview->renderer, &(SDL_Rect){0, 0, size.x, size.y},
                                   SDL_PIXELFORMAT_RGB24, frame->data[0], frame->linesize[0]) < 0)
        ok = fail(error, "%s: cannot read the window: %s", path, SDL_GetError());
    ok = ok && sink_write_still(path, &format, frame, error);
    av_frame_free(&frame);
    frame_pool_free(&pool);
    return ok;
}
