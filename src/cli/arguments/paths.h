/* Where the outputs of each input go. */
#ifndef SUNDER_CLI_ARGUMENTS_PATHS_H
#define SUNDER_CLI_ARGUMENTS_PATHS_H

#include <time.h>

#include "arguments.h"
#include "cli/common/file_name.h"

/* Of one input. */
typedef struct Paths {
    Address input;
    char of[PATH_COUNT][PATH_MAX]; /* "" if not asked for */
    bool still;                    /* the background is one image */
} Paths;

/* Fills in {name}, {parent}, {index} and {time}. `started` is when the run began. */
bool paths_expand(Paths *paths, const Arguments *arguments, int index, time_t started,
                  Error *error);

bool paths_is_sequence(const Paths *paths, int index);

/* The folders of clips and image sequences, and those named by placeholders, are made. All others
 * have to exist. */
bool paths_check_folders(const Paths *paths, const Arguments *arguments, Error *error);
bool paths_make_folders(const Paths *paths, const Arguments *arguments, Error *error);

#endif
