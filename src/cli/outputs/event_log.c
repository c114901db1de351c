#include "event_log.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "video/file.h"
#include "video/file_path.h"

void event_log_init(EventLog *log, const Arguments *arguments)
{
    *log = (EventLog){.arguments = arguments, .table = true};
    for (int i = 0; i <= PATH_CLIPS; i++)
        log->table &= !arguments->paths[i];
}

bool event_log_close(EventLog *log, Error *error)
{
    const bool ok = !*log->path || log->descriptor < 0 || close(log->descriptor) == 0 ||
                    fail_av(error, file_output_name(log->path), "cannot write", AVERROR(errno));
    *log->path = '\0';
    return ok;
}

/* A power cut can leave half a line, which would take the next one with it. */
static void end_last_line(const EventLog *log)
{
    struct stat facts;
    if (!strcmp(log->path, "-") || fstat(log->descriptor, &facts) < 0 || !S_ISREG(facts.st_mode) ||
        !facts.st_size)
        return;
    const int reading = open(log->path, O_RDONLY | O_CLOEXEC);
    if (reading < 0)
        return;
    char last;
    if (pread(reading, &last, 1, facts.st_size - 1) == 1 && last != '\n')
        file_write_all(log->descriptor, "\n", 1);
    close(reading);
}

static bool is_in_place(const EventLog *log)
{
    struct stat open, named;
    return !strcmp(log->path, "-") ||
           (fstat(log->descriptor, &open) == 0 && stat(log->path, &named) == 0 &&
            open.st_dev == named.st_dev && open.st_ino == named.st_ino);
}

static bool reopen(EventLog *log, Error *error)
{
    if (log->descriptor >= 0)
        close(log->descriptor);
    file_make_folders(log->path);
    log->descriptor = file_open_output(log->path, O_APPEND);
    return log->descriptor >= 0 || fail_av(error, log->path, "cannot write", log->descriptor);
}

bool event_log_begin(EventLog *log, const Paths *paths, Error *error)
{
    const char *path = paths->of[PATH_EVENTS];
    log->input = paths->input.name;
    if (!strcmp(path, log->path))
        return true;
    if (!event_log_close(log, error))
        return false;
    const Arguments *arguments = log->arguments;
    log->descriptor = file_open_output(path, arguments->append           ? O_APPEND
                                             : arguments->sink.overwrite ? O_TRUNC
                                                                         : O_EXCL);
    if (log->descriptor < 0)
        return fail_av(error, path, "cannot write", log->descriptor);
    av_strlcpy(log->path, path, sizeof log->path);
    end_last_line(log);
    return true;
}

/* One write per line, so that no kill can cut it; what a full disk leaves of it is taken back. */
static bool write_line(int descriptor, const char *name, AVBPrint *line, Error *error)
{
    av_bprintf(line, "\n");
    if (!av_bprint_is_complete(line))
        return fail_memory(error);
    struct stat before;
    const bool regular = fstat(descriptor, &before) == 0 && S_ISREG(before.st_mode);
    message_status(""); /* it may share a terminal with this line */
    const int status = file_write_all(descriptor, line->str, line->len);
    if (status < 0 && regular && ftruncate(descriptor, before.st_size) == 0)
        lseek(descriptor, 0, SEEK_END);
    av_bprint_clear(line);
    return status == 0 || fail_av(error, file_output_name(name), "cannot write", status);
}

static bool print_row(EventLog *log, const Event *event, AVBPrint *line, Error *error)
{
    const bool with_input = log->arguments->inputs.count > 1;
    event_to_row(line, event, with_input ? log->input : NULL);
    if (!line->len)
        return true;
    make_printable(line->str);
    if (!log->heading_printed) {
        AVBPrint heading;
        av_bprint_init(&heading, 0, AV_BPRINT_SIZE_AUTOMATIC);
        event_table_heading(&heading, event->epoch != 0, with_input);
        if (!write_line(STDOUT_FILENO, "-", &heading, error))
            return false;
        log->heading_printed = true;
    }
    return write_line(STDOUT_FILENO, "-", line, error);
}

bool event_log_record(EventLog *log, const Event *event, Error *error)
{
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    bool ok = !log->table || print_row(log, event, &line, error);
    if (ok && *log->path) {
        ok = (json_print(&line, event_to_json(event, log->input)) || fail_memory(error)) &&
             (is_in_place(log) || reopen(log, error)) &&
             write_line(log->descriptor, log->path, &line, error);
    }
    av_bprint_finalize(&line, NULL);
    return ok;
}
