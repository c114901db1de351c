/* Pictures within a budget of bytes. Each is kept in several sizes, so that making room needs no
 * encoding: the least weighty give up their largest size first, and none gives up its last while
 * another still has two. */
#ifndef SUNDER_CLI_PAGES_REPORT_ALBUM_H
#define SUNDER_CLI_PAGES_REPORT_ALBUM_H

#include <stddef.h>

#include "cli/common/json.h"
#include "video/write/jpeg.h"

enum { PHOTO_SIZES = 4, PORTRAIT_PIXELS = 640 * 360, BACKGROUND_PIXELS = 960 * 540 };

/* Starts as zeros. */
typedef struct Photo {
    char *jpegs[PHOTO_SIZES]; /* base64, from the largest; NULL where it lacks that size */
    char *caption;            /* a JSON object that says what it shows */
    double weight;
    double time; /* from which on it could be taken */
    int input;   /* its place in the report */
    int order;   /* in the album, which decides between equal weights */
} Photo;

/* Starts as zeros. */
typedef struct Album {
    Photo *photos;
    int count, room;
    size_t bytes; /* that they add to a page */
} Album;

/* The largest size has at most `pixels`, and each further one about a quarter. Uses up `frame` and
 * `caption`. False without memory; free the photo in either case. */
bool photo_develop(Photo *photo, AVFrame *frame, double pixels, Json caption);

/* With all its sizes, and back. False if the JSON is no photo; free the photo in either case. */
Json photo_to_json(const Photo *photo);
bool photo_from_json(Photo *photo, json_object *json);

/* The largest size that it has, or NULL; and what it adds to a page, at most. */
const char *photo_jpeg(const Photo *photo);
size_t photo_bytes(const Photo *photo);
void photo_free(Photo *photo);

/* Takes the photo over, leaving zeros, and keeps the album within twice the budget. */
bool album_add(Album *album, Photo *photo, size_t budget);
void album_trim(Album *album, size_t budget);

/* Frees the photos of an input up to this time. */
void album_forget(Album *album, int input, double time);
void album_free(Album *album);

#endif
