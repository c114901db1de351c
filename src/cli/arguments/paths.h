/* Where the outputs of each input go. */
#ifndef SUNDER_CLI_ARGUMENTS_PATHS_H
#define SUNDER_CLI_ARGUMENTS_PATHS_H

#include <time.h>

#include "arguments.h"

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

/* A layer's path that ends in a slash stands for numbered PNG files in that folder. */
bool path_is_folder(const char *path);

/* Standard output, a FIFO or a device. */
bool path_is_stream(const char *path);

/* The key is the same for every spelling of a file and every link to it. It need not exist. */
enum { PATH_KEY_BYTES = PATH_MAX + 64 };
void path_identify(char key[PATH_KEY_BYTES], const char *path);
bool path_is_same(const char *a, const char *b);

#endif
