/* Numbered image files. A pattern has %d or %0Nd in its last component; the last one counts, and
 * every other character stands for itself. */
#ifndef SUNDER_VIDEO_SEQUENCE_H
#define SUNDER_VIDEO_SEQUENCE_H

#include <libavcodec/codec_id.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Sequence {
    char **paths; /* in the order of their numbers: 2 comes before 10 */
    size_t count;
} Sequence;

/* The codec of an image file by its extension, or AV_CODEC_ID_NONE. */
enum AVCodecID image_codec(const char *path);

bool sequence_is_pattern(const char *path);
void sequence_path(char *path, size_t size, const char *pattern, int64_t number);

/* Lists the images in a folder, or the files that fit a pattern. Returns 0 or an AVERROR. */
int sequence_list(Sequence *sequence, const char *folder_or_pattern);
void sequence_free(Sequence *sequence);

/* To make a list of other files. Adding returns 0 or an AVERROR. */
int sequence_add(Sequence *sequence, const char *folder, const char *name);
void sequence_sort(Sequence *sequence);

#endif
