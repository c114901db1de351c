#include "album.h"

#include <libavutil/base64.h>
#include <libavutil/mem.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BASE64 "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="
#define STEP_DOWN 3.75 /* in pixels: from 640x360, the last size is then 88x50, of about 1 kB */

enum {
    QUANTISER = 6,
    LAST_QUANTISER = 9,
    WRAPPING_BYTES = 64, /* that a page puts around a caption and a picture */
};

static char *to_base64(AVBufferRef *bytes)
{
    const size_t size = bytes ? AV_BASE64_SIZE(bytes->size) : 0;
    char *text = size ? av_malloc(size) : NULL;
    if (text)
        av_base64_encode(text, (int)size, bytes->data, (int)bytes->size);
    av_buffer_unref(&bytes);
    return text;
}

static bool set_caption(Photo *photo, Json caption)
{
    AVBPrint text;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
    return json_print(&text, caption) && (photo->caption = av_strdup(text.str)) != NULL;
}

bool photo_develop(Photo *photo, AVFrame *frame, double pixels, Json caption)
{
    const int width = frame->width, height = frame->height;
    JpegEncoder encoder = {0}; /* keeping one for each size costs more in fresh memory */
    bool ok = set_caption(photo, caption);
    for (int i = 0; ok && i < PHOTO_SIZES; i++, pixels /= STEP_DOWN) {
        const bool last = i == PHOTO_SIZES - 1;
        if (!last && pixels / STEP_DOWN >= (double)width * height) /* the next has it whole too */
            continue;
        photo->jpegs[i] = to_base64(jpeg_encode(&encoder, frame, jpeg_fit(width, height, pixels),
                                                last ? LAST_QUANTISER : QUANTISER));
        ok = photo->jpegs[i] != NULL;
    }
    av_frame_unref(frame);
    jpeg_encoder_free(&encoder);
    return ok;
}

Json photo_to_json(const Photo *photo)
{
    Json json = json_new_object(), jpegs = json_new_array();
    json_put_text(&json, "type", "photo");
    json_put_child(&json, "caption", (Json){.root = json_parse_object(photo->caption)});
    json_put_seconds(&json, "weight", photo->weight);
    for (int i = 0; i < PHOTO_SIZES; i++) {
        const char *jpeg = photo->jpegs[i] ? photo->jpegs[i] : "";
        json_put_child(&jpegs, NULL, (Json){.root = json_object_new_string(jpeg)});
    }
    json_put_child(&json, "jpegs", jpegs);
    return json;
}

bool photo_from_json(Photo *photo, json_object *json)
{
    json_object *caption = json_object_object_get(json, "caption");
    const json_object *jpegs = json_object_object_get(json, "jpegs");
    if (!json_object_is_type(caption, json_type_object) ||
        !json_object_is_type(jpegs, json_type_array))
        return false;
    photo->weight = json_object_get_double(json_object_object_get(json, "weight"));
    for (size_t i = 0; i < PHOTO_SIZES; i++) {
        const char *jpeg = json_object_get_string(json_object_array_get_idx(jpegs, i));
        if (jpeg && *jpeg && (jpeg[strspn(jpeg, BASE64)] || !(photo->jpegs[i] = av_strdup(jpeg))))
            return false;
    }
    return photo_jpeg(photo) && isfinite(photo->weight) &&
           set_caption(photo, (Json){.root = json_object_get(caption)});
}

const char *photo_jpeg(const Photo *photo)
{
    for (int i = 0; i < PHOTO_SIZES; i++)
        if (photo->jpegs[i])
            return photo->jpegs[i];
    return NULL;
}

void photo_free(Photo *photo)
{
    for (int i = 0; i < PHOTO_SIZES; i++)
        av_free(photo->jpegs[i]);
    av_free(photo->caption);
    *photo = (Photo){0};
}

size_t photo_bytes(const Photo *photo)
{
    const char *jpeg = photo_jpeg(photo);
    return jpeg ? strlen(jpeg) + strlen(photo->caption) + WRAPPING_BYTES : 0;
}

bool album_add(Album *album, Photo *photo, size_t budget)
{
    if (album->count == album->room) {
        const int room = 2 * album->room + 16;
        Photo *photos = reallocarray(album->photos, (size_t)room, sizeof *photos);
        if (!photos) {
            photo_free(photo);
            return false;
        }
        album->photos = photos;
        album->room = room;
    }
    album->bytes += photo_bytes(photo);
    album->photos[album->count++] = *photo;
    *photo = (Photo){0};
    if (album->bytes > 2 * budget)
        album_trim(album, budget);
    return true;
}

static int by_weight(const void *a, const void *b)
{
    const Photo *first = a, *second = b;
    return first->weight != second->weight ? FFDIFFSIGN(first->weight, second->weight)
                                           : first->order - second->order;
}

static void drop_size(Album *album, Photo *photo, int size)
{
    album->bytes -= photo_bytes(photo);
    av_freep(&photo->jpegs[size]);
    album->bytes += photo_bytes(photo);
}

static void remove_blanks(Album *album)
{
    int kept = 0;
    for (int i = 0; i < album->count; i++) {
        if (photo_jpeg(&album->photos[i]))
            album->photos[kept++] = album->photos[i];
        else
            photo_free(&album->photos[i]);
    }
    album->count = kept;
}

void album_trim(Album *album, size_t budget)
{
    if (album->bytes <= budget)
        return;
    for (int i = 0; i < album->count; i++)
        album->photos[i].order = i;
    qsort(album->photos, (size_t)album->count, sizeof(Photo), by_weight);
    for (int size = 0; size < PHOTO_SIZES; size++)
        for (int i = 0; i < album->count && album->bytes > budget; i++)
            drop_size(album, &album->photos[i], size);
    remove_blanks(album);
}

void album_forget(Album *album, int input, double time)
{
    for (int i = 0; i < album->count; i++)
        for (int size = 0; size < PHOTO_SIZES; size++)
            if (album->photos[i].input == input && album->photos[i].time <= time)
                drop_size(album, &album->photos[i], size);
    remove_blanks(album);
}

void album_free(Album *album)
{
    for (int i = 0; i < album->count; i++)
        photo_free(&album->photos[i]);
    free(album->photos);
    *album = (Album){0};
}
