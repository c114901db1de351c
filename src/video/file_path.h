/* Room for a file that is about to be written. */
#ifndef SUNDER_VIDEO_FILE_PATH_H
#define SUNDER_VIDEO_FILE_PATH_H

#include <limits.h>

/* Makes the folders that `path` lies in, if they are missing. Returns 0 or an AVERROR. */
int file_make_folders(const char *path);

/* The first of a.mp4, a-2.mp4, a-3.mp4 and so on that holds nothing to lose. */
void file_find_free_name(char name[PATH_MAX], const char *path);

#endif
