#include "event_log.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "video/file.h"

void journal_init(Journal *journal, const Arguments *arguments)
{
    *journal = (Journal){.arguments = arguments, .table = true};
    for (int i = 0; i <= PATH_CLIPS; i++)
        journal->table &= !arguments->paths[i];
}

bool journal_close(Journal *journal, Error *error)
{
    const bool ok = !*journal->path || close(journal->descriptor) == 0 ||
                    fail_av(error, file_output_name(journal->path), "cannot write", AVERROR(errno));
    *journal->path = '\0';
    return ok;
}

bool journal_begin(Journal *journal, const Paths *paths, Error *error)
{
    const char *path = paths->of[PATH_EVENTS];
    journal->input = paths->input.name;
    if (!strcmp(path, journal->path))
        return true;
    if (!journal_close(journal, error))
        return false;
    const Arguments *arguments = journal->arguments;
    journal->descriptor = file_open_output(path, arguments->append           ? O_APPEND
                                                 : arguments->sink.overwrite ? O_TRUNC
                                                                             : O_EXCL);
    if (journal->descriptor < 0)
        return fail_av(error, path, "cannot write", journal->descriptor);
    av_strlcpy(journal->path, path, sizeof journal->path);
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

static bool print_row(Journal *journal, const Event *event, AVBPrint *line, Error *error)
{
    const bool with_input = journal->arguments->inputs.count > 1;
    event_to_row(line, event, with_input ? journal->input : NULL);
    if (!line->len)
        return true;
    make_printable(line->str);
    if (!journal->heading_printed) {
        AVBPrint heading;
        av_bprint_init(&heading, 0, AV_BPRINT_SIZE_AUTOMATIC);
        event_table_heading(&heading, event->epoch != 0, with_input);
        journal->heading_printed = true;
        if (!write_line(STDOUT_FILENO, "-", &heading, error))
            return false;
    }
    return write_line(STDOUT_FILENO, "-", line, error);
}

bool journal_record(Journal *journal, const Event *event, Error *error)
{
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    mqtt_record(journal->mqtt, event, journal->input);
    bool ok = !journal->table || print_row(journal, event, &line, error);
    if (ok && *journal->path) {
        event_to_json(&line, event, journal->input);
        ok = write_line(journal->descriptor, journal->path, &line, error);
    }
    av_bprint_finalize(&line, NULL);
    return ok;
}
