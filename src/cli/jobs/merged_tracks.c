#include "merged_tracks.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/arguments/paths.h"
#include "cli/events/event_text.h"

enum { WRITE_BYTES = 1 << 16 };

bool merged_tracks_begin(MergedTracks *tracks, const char *pattern, const char *input, bool force,
                         Error *error)
{
    const Arguments arguments = {.inputs = {&input, 1}, .paths[PATH_TRACKS] = pattern};
    Paths paths;
    const char *path = paths.of[PATH_TRACKS];
    av_bprint_init(&tracks->lines, 0, AV_BPRINT_SIZE_UNLIMITED);
    if ((pattern && !tracks_format_of(pattern, &tracks->format, error)) ||
        !paths_expand(&paths, &arguments, 0, time(NULL), error) ||
        !paths_make_folders(&paths, &arguments, error))
        return false;
    if (!force && strcmp(path, tracks->file.path) != 0 && access(path, F_OK) == 0 &&
        !path_is_stream(path))
        return fail(error, "%s: exists; --force overwrites it", path);
    return line_file_open(&tracks->file, path, force ? O_TRUNC : O_EXCL,
                          event_text_heading(tracks->format, true), error);
}

static void write_lines(MergedTracks *tracks)
{
    if (!tracks->failed && tracks->lines.len)
        tracks->failed = !line_file_write(&tracks->file, &tracks->lines, &tracks->error);
    av_bprint_clear(&tracks->lines);
}

void merged_tracks_add(MergedTracks *tracks, const Event *box, const char *input)
{
    if (*tracks->file.path && !event_text_add(&tracks->lines, tracks->format, box, input))
        tracks->failed = !fail_memory(&tracks->error);
    if (tracks->lines.len >= WRITE_BYTES)
        write_lines(tracks);
}

bool merged_tracks_end(MergedTracks *tracks, Error *error)
{
    write_lines(tracks);
    av_bprint_finalize(&tracks->lines, NULL);
    return !tracks->failed || fail(error, "%s", tracks->error.text);
}

bool merged_tracks_close(MergedTracks *tracks, Error *error)
{
    return line_file_close(&tracks->file, error);
}
