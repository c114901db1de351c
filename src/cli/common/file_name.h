/* What a path names. */
#ifndef SUNDER_CLI_COMMON_FILE_NAME_H
#define SUNDER_CLI_COMMON_FILE_NAME_H

#include <limits.h>
#include <stdbool.h>

/* The folder that holds `path`; the result may lie in `folder`. */
const char *path_folder(char folder[PATH_MAX], const char *path);

/* A layer's path that ends in a slash stands for numbered PNG files in that folder. */
bool path_is_folder(const char *path);

/* Standard output, a FIFO or a device. */
bool path_is_stream(const char *path);

/* The key is the same for every spelling of a file and every link to it. It need not exist. */
enum { PATH_KEY_BYTES = PATH_MAX + 64 };
void path_identify(char key[PATH_KEY_BYTES], const char *path);
bool path_is_same(const char *a, const char *b);

#endif
