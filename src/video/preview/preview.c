#include "preview.h"

#include <SDL.h>
#include <libavutil/avstring.h>
#include <libavutil/imgutils.h>
#include <limits.h>
#include <math.h>

#include "video/draw/font.h"
#include "video/write/sink.h"

#define SCREEN_SHARE 0.85 /* the most of the screen that a new window takes */

enum {
    PANES = LAYER_MASK + 1,
    ALL_PANES = -1,
    ANNOTATED = PANES, /* the texture that can stand in for the input's */
    LINES_ACROSS = 32, /* the window's least width and height, in heights of a line of text */
    LINES_DOWN = 32,
    LEAST_LINE = 16, /* pixels */
    USUAL_LINE = 24,
    KEY_COLUMN = 3, /* widths in the help, in heights of a line */
    HELP_COLUMN = 10,
    MIN_WIDTH = 480,
    MIN_HEIGHT = 270,
    GOOD_WIDTH = 960, /* small videos are enlarged to this */
};

static const struct {
    SDL_Keycode keys[3];
    PreviewAction action;
    const char *name, *help;
} bindings[] = {
    {{SDLK_SPACE, SDLK_p}, PREVIEW_PAUSE, "Space", "pause or play"},
    {{SDLK_PERIOD, SDLK_RIGHT}, PREVIEW_STEP, "\u2192", "step one frame"},
    {{SDLK_UNKNOWN}, PREVIEW_NOTHING, "1-4", "one pane, 0 all"},
    {{SDLK_UNKNOWN}, PREVIEW_NOTHING, "O", "objects, zones and lines"},
    {{SDLK_PLUS, SDLK_EQUALS, SDLK_KP_PLUS}, PREVIEW_MORE_SENSITIVE, "+", "more sensitive"},
    {{SDLK_MINUS, SDLK_KP_MINUS}, PREVIEW_LESS_SENSITIVE, "-", "less sensitive"},
    {{SDLK_r}, PREVIEW_RELEARN, "R", "relearn the background"},
    {{SDLK_s}, PREVIEW_SNAPSHOT, "S", "save a snapshot"},
    {{SDLK_UNKNOWN}, PREVIEW_NOTHING, "H", "this help"},
    {{SDLK_q, SDLK_ESCAPE}, PREVIEW_QUIT, "Q", "quit"},
};

struct Preview {
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *textures[PANES + 1];
    bool filled;  /* the textures hold a frame */
    double shape; /* of the picture: width over height, as displayed */
    int pane;
    bool help, bare; /* `bare`: without objects, zones and lines */
    Font *font;      /* or NULL */
    int line;        /* the height of a line of text */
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
    (*handle)->font = font_open();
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
    font_close(&preview->font);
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
                                       (int)width, (int)(width / preview->shape) + USUAL_LINE,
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
    for (int i = 0; ok && i <= ANNOTATED; i++) {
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

/* White, with the letters in its alpha. */
static SDL_Texture *texture_of(SDL_Renderer *renderer, const Stencil *letters)
{
    SDL_Surface *surface = SDL_CreateRGBSurfaceWithFormat(0, letters->width, letters->height, 32,
                                                          SDL_PIXELFORMAT_ARGB8888);
    if (!surface)
        return NULL;
    uint32_t *pixels = surface->pixels;
    for (int i = 0; i < letters->width * letters->height; i++)
        pixels[i] = (uint32_t)letters->cover[i] << 24 | 0xffffff;
    SDL_Texture *texture = SDL_CreateTextureFromSurface(renderer, surface);
    SDL_FreeSurface(surface);
    return texture;
}

/* Light text on a dark plate of at least this width. */
static void draw_line(Preview *preview, int x, int y, int width, const char *text)
{
    const Stencil *letters = font_set(preview->font, text, preview->line);
    SDL_Texture *texture = letters ? texture_of(preview->renderer, letters) : NULL;
    if (!texture)
        return;
    const SDL_Rect place = {x, y, letters->width, letters->height};
    SDL_SetRenderDrawColor(preview->renderer, 24, 24, 28, 215);
    SDL_RenderFillRect(preview->renderer, &(SDL_Rect){x, y, FFMAX(width, place.w), place.h});
    SDL_RenderCopy(preview->renderer, texture, NULL, &place);
    SDL_DestroyTexture(texture);
}

/* In a row, a square or a column, whichever makes them largest. */
static void draw_panes(Preview *preview, int width, int height)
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
        const int texture = layer == LAYER_INPUT && !preview->bare ? ANNOTATED : (int)layer;
        if (preview->filled)
            SDL_RenderCopy(preview->renderer, preview->textures[texture], NULL, &place);
        draw_line(preview, place.x, place.y, 0, layer_name(layer));
    }
}

static void draw_help(Preview *preview, int width, int height)
{
    const int lines = FF_ARRAY_ELEMS(bindings), line = preview->line;
    const int left = (width - (KEY_COLUMN + HELP_COLUMN) * line) / 2;
    for (int i = 0; i < lines; i++) {
        const int top = (height + (2 * i - lines) * line) / 2;
        draw_line(preview, left, top, KEY_COLUMN * line, bindings[i].name);
        draw_line(preview, left + KEY_COLUMN * line, top, HELP_COLUMN * line, bindings[i].help);
    }
}

/* Returns the size of the picture. */
static SDL_Point compose(Preview *preview)
{
    const PreviewStatus *status = &preview->status;
    SDL_Point size = {0};
    SDL_GetRendererOutputSize(preview->renderer, &size.x, &size.y);
    preview->line = FFMAX(FFMIN(size.x / LINES_ACROSS, size.y / LINES_DOWN), LEAST_LINE) & ~1;
    const int above = size.y - preview->line;
    SDL_SetRenderDrawColor(preview->renderer, 48, 48, 54, 255);
    SDL_RenderClear(preview->renderer);
    draw_panes(preview, size.x, above);
    if (preview->help)
        draw_help(preview, size.x, above);

    char pace[32] = "paused", line[256];
    if (!status->paused)
        snprintf(pace, sizeof pace, "%.1f fps", status->rate);
    snprintf(line, sizeof line, "%s    %s    rank %d    sensitivity %.2f    %s", status->time, pace,
             status->rank, status->sensitivity, *status->notice ? status->notice : "H: help");
    draw_line(preview, 0, above, size.x, line);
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

void preview_draw(Preview *preview, AVFrame *const *layers, const AVFrame *annotated,
                  const PreviewStatus *status)
{
    for (int i = 0; layers && i < PANES; i++)
        upload(preview->textures[i], layers[i]);
    if (layers)
        upload(preview->textures[ANNOTATED], annotated);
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
    else if (key->sym == SDLK_o)
        preview->bare = !preview->bare;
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
