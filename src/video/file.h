/* Local files and pipes. FFmpeg gets them as open streams, so no name is mistaken for a protocol
 * and a blocked pipe can be interrupted. The path "-" is standard input or output. */
#ifndef SUNDER_VIDEO_FILE_H
#define SUNDER_VIDEO_FILE_H

#include <libavformat/avio.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "error.h"

/* Must not move while open. All zeros is closed. */
typedef struct File {
    AVIOContext *io;
    int descriptor;
    bool regular;
    int error; /* the first failure of the system, as an AVERROR */
    int64_t reserved;
    const atomic_bool *stop;
} File;

/* These return 0 or an AVERROR. Reading ends when *stop, which may be NULL, turns true. */
int file_open(File *file, const char *path, const atomic_bool *stop);
int file_create(File *file, const char *path, bool overwrite);

/* Opens a nameless copy of all that is left to read of `from`, in $TMPDIR. */
int file_spool(File *file, AVIOContext *from);

/* Claims disk space for the file to grow to `size`, where the file system can. */
int file_reserve(File *file, int64_t size);

/* Whether the file that is being written has been deleted. */
bool file_is_deleted(const File *file);

/* If it has, writes what it holds to `path` again. For a file that is complete. */
int file_restore(File *file, const char *path);

int file_close(File *file);

/* From now on, a pipe that takes nothing keeps this thread only until *give_up turns true, and a
 * FIFO without a reader is an error. */
void file_limit_waits(const atomic_bool *give_up);

/* Returns a descriptor to write to, or an AVERROR. `flags` says what becomes of a regular file
 * that exists: O_EXCL, O_TRUNC or O_APPEND. */
int file_open_output(const char *path, int flags);
int file_write_all(int descriptor, const void *bytes, size_t size);

/* How to name an output in a message. */
const char *file_output_name(const char *path);

/* Reads a whole file of at most `limit` bytes; zeros follow them. Free with av_free(). */
bool file_load(const char *path, size_t limit, uint8_t **bytes, size_t *size, Error *error);

/* Writes a whole file so that readers see the old one or the new one, never a part. With
 * `durable`, that also holds after a power cut. */
bool file_replace(const char *path, const void *bytes, size_t size, bool durable, Error *error);

#endif
