/* The videos in a folder and its subfolders. */
#ifndef SUNDER_VIDEO_READ_FOLDER_H
#define SUNDER_VIDEO_READ_FOLDER_H

#include "source_settings.h"
#include "video/sequence.h"

enum { FOLDER_MAX_DEPTH = 32 }; /* of subfolders; a deeper one is a stray */

/* Each in natural order. Hidden files, whose names start with a dot, are in neither. */
typedef struct Folder {
    Sequence videos, strays;
    bool is_sequence; /* it is one input, of images, and its videos are none */
} Folder;

/* A subfolder that cannot be listed is among the videos, to fail in its turn. `leave_out` is a
 * subfolder that holds no input, or NULL. False without memory; free in either case. */
bool folder_list(Folder *folder, const char *path, const char *leave_out,
                 const SourceSettings *settings);
void folder_free(Folder *folder);

#endif
