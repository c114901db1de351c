/* The masks that the C library gives for raw BGR or grey frames, from standard input to output.
 *
 *     masks FRAMES HEIGHT WIDTH CHANNELS FPS plain|look-ahead|survey
 */
#include <math.h>
#include <string.h>

#include "check.h"
#include "sunder/rgb.h"

typedef struct Recording {
    int count, height, width, channels;
    double fps;
    uint8_t *frames;
    SunderPicture picture;
} Recording;

static const SunderPicture *picture_at(Recording *r, int index)
{
    if (index >= r->count)
        return NULL;
    uint8_t *pixels = r->frames + (ptrdiff_t)index * r->height * r->width * r->channels;
    if (r->channels == 1)
        r->picture = (SunderPicture){.data = {pixels}, .stride = {r->width}};
    else
        REQUIRE(!sunder_from_rgb(&r->picture, pixels, 3 * r->width, SUNDER_PACKED_BGR, r->width,
                                 r->height));
    return &r->picture;
}

static void separate(Sunder *sunder, Recording *r, const char *start, uint8_t *mask)
{
    if (!strcmp(start, "survey"))
        REQUIRE(!sunder_survey(sunder, 0, r->count / r->fps));
    for (int i = 0; !strcmp(start, "look-ahead") && i < r->count; i++)
        if (sunder_look_ahead(sunder, picture_at(r, i), i / r->fps) != SUNDER_AGAIN)
            break;

    for (int i = 0; i < r->count; i++) {
        for (double earliest, latest; !sunder_next_sample(sunder, &earliest, &latest);) {
            const int index = (int)ceil(earliest * r->fps - 1e-3);
            REQUIRE(!sunder_add_sample(sunder, picture_at(r, index), index / r->fps));
        }
        const SunderResult *result;
        REQUIRE(!sunder_send(sunder, picture_at(r, i), i / r->fps));
        REQUIRE(!sunder_receive(sunder, &result) && !sunder_render_mask(sunder, mask, r->width));
        REQUIRE(fwrite(mask, (size_t)r->height * (size_t)r->width, 1, stdout));
        for (const SunderEvent *event; !sunder_next_event(sunder, &event);)
            continue;
    }
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 7);
    Recording r = {atoi(argv[1]), atoi(argv[2]), atoi(argv[3]), atoi(argv[4]),
                   .fps = atof(argv[5])};
    const size_t area = (size_t)r.height * (size_t)r.width;
    const size_t size = area * (size_t)r.channels * (size_t)r.count;
    uint8_t *planes = malloc(4 * area);
    r.frames = malloc(size);
    REQUIRE(planes && r.frames && fread(r.frames, size, 1, stdin));
    r.picture =
        (SunderPicture){{planes, planes + area, planes + 2 * area}, {r.width, r.width, r.width}};

    SunderSettings settings;
    sunder_default_settings(&settings, sizeof settings);
    Sunder *sunder;
    REQUIRE(!sunder_open(&sunder, &settings, r.width, r.height));
    separate(sunder, &r, argv[6], planes + 3 * area);
    sunder_close(&sunder);
    free(r.frames);
    free(planes);
    return 0;
}
