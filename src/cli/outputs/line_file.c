#include "line_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <libavutil/error.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/message.h"
#include "video/file.h"
#include "video/file_path.h"

bool line_file_close(LineFile *file, Error *error)
{
    const bool ok = !*file->path || file->descriptor < 0 || close(file->descriptor) == 0 ||
                    fail_av(error, file_output_name(file->path), "cannot write", AVERROR(errno));
    *file->path = '\0';
    return ok;
}

/* 0 unless it is a regular file. */
static off_t size_of(const LineFile *file)
{
    struct stat facts;
    return fstat(file->descriptor, &facts) == 0 && S_ISREG(facts.st_mode) ? facts.st_size : 0;
}

static bool write_whole(const LineFile *file, const char *text, size_t size, Error *error)
{
    const off_t before = size_of(file);
    message_status(""); /* it may share a terminal with these lines */
    const int status = file_write_all(file->descriptor, text, size);
    if (status < 0 && ftruncate(file->descriptor, before) == 0)
        lseek(file->descriptor, 0, SEEK_END);
    return status == 0 || fail_av(error, file_output_name(file->path), "cannot write", status);
}

/* A power cut can leave half a line, which would take the next one with it. */
static void end_last_line(const LineFile *file)
{
    const off_t size = strcmp(file->path, "-") ? size_of(file) : 0;
    const int reading = size ? open(file->path, O_RDONLY | O_CLOEXEC) : -1;
    if (reading < 0)
        return;
    char last;
    if (pread(reading, &last, 1, size - 1) == 1 && last != '\n')
        file_write_all(file->descriptor, "\n", 1);
    close(reading);
}

static bool begin(LineFile *file, int flags, Error *error)
{
    file->descriptor = file_open_output(file->path, flags);
    if (file->descriptor < 0)
        return fail_av(error, file->path, "cannot write", file->descriptor);
    end_last_line(file);
    if (!*file->heading || size_of(file) ||
        write_whole(file, file->heading, strlen(file->heading), error))
        return true;
    close(file->descriptor);
    file->descriptor = -1;
    return false;
}

bool line_file_open(LineFile *file, const char *path, int flags, const char *heading, Error *error)
{
    if (!strcmp(path, file->path))
        return true;
    if (!line_file_close(file, error))
        return false;
    av_strlcpy(file->path, path, sizeof file->path);
    file->heading = heading;
    return begin(file, flags, error);
}

static bool is_in_place(const LineFile *file)
{
    struct stat open, named;
    return !strcmp(file->path, "-") ||
           (fstat(file->descriptor, &open) == 0 && stat(file->path, &named) == 0 &&
            open.st_dev == named.st_dev && open.st_ino == named.st_ino);
}

static bool reopen(LineFile *file, Error *error)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file_make_folders(file->path);
    return begin(file, O_APPEND, error);
}

bool line_file_write(LineFile *file, const AVBPrint *lines, Error *error)
{
    return (av_bprint_is_complete(lines) || fail_memory(error)) &&
           (is_in_place(file) || reopen(file, error)) &&
           write_whole(file, lines->str, lines->len, error);
}
