/* A text file that grows by whole lines. One that is deleted or renamed, as logrotate does, is
 * begun anew at the next write. */
#ifndef SUNDER_CLI_OUTPUTS_LINE_FILE_H
#define SUNDER_CLI_OUTPUTS_LINE_FILE_H

#include <libavutil/bprint.h>
#include <limits.h>

#include "video/error.h"

/* Starts as zeros. */
typedef struct LineFile {
    char path[PATH_MAX]; /* "" while no file is open */
    int descriptor;      /* negative after a failure */
    const char *heading;
} LineFile;

/* Goes on with the file that is open if it has this path, and otherwise closes that. `flags` are
 * those of file_open_output(). An empty file first gets `heading`, which must last. */
bool line_file_open(LineFile *file, const char *path, int flags, const char *heading, Error *error);

/* In one write, so that no kill can cut a line; what a full disk leaves of them is taken back. */
bool line_file_write(LineFile *file, const AVBPrint *lines, Error *error);
bool line_file_close(LineFile *file, Error *error);

#endif
