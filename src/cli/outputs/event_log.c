#include "event_log.h"

#include <fcntl.h>
#include <unistd.h>

#include "cli/events/event_text.h"

void event_log_init(EventLog *log, const Arguments *arguments)
{
    *log = (EventLog){.arguments = arguments, .table = true};
    for (int i = 0; i <= PATH_CLIPS; i++)
        log->table &= !arguments->paths[i];
}

bool event_log_close(EventLog *log, Error *error)
{
    Error later;
    const bool ok = line_file_close(&log->events, error);
    return line_file_close(&log->tracks, ok ? error : &later) && ok;
}

static bool begin_file(LineFile *file, const Arguments *arguments, const Paths *paths, int index,
                       Error *error)
{
    const bool of_tracks = index == PATH_TRACKS;
    const LineFormat format = of_tracks ? arguments->tracks_format : arguments->events_format;
    const int flags = arguments->append && path_is_log(arguments, index) ? O_APPEND
                      : arguments->sink.overwrite                        ? O_TRUNC
                                                                         : O_EXCL;
    return line_file_open(file, paths->of[index], flags, event_text_heading(format, of_tracks),
                          error);
}

bool event_log_begin(EventLog *log, const Paths *paths, Error *error)
{
    log->input = paths->input.name;
    return begin_file(&log->events, log->arguments, paths, PATH_EVENTS, error) &&
           begin_file(&log->tracks, log->arguments, paths, PATH_TRACKS, error);
}

static bool print_line(AVBPrint *line, Error *error)
{
    av_bprintf(line, "\n");
    return line_file_write(&(LineFile){"-", STDOUT_FILENO, ""}, line, error);
}

static bool print_row(EventLog *log, const Event *event, AVBPrint *line, Error *error)
{
    const Arguments *arguments = log->arguments;
    const bool with_input = arguments->inputs.count > 1;
    event_to_row(line, event, with_input ? log->input : NULL, arguments->tracking);
    if (!line->len)
        return true;
    make_printable(line->str);
    if (!log->heading_printed) {
        AVBPrint heading;
        av_bprint_init(&heading, 0, AV_BPRINT_SIZE_AUTOMATIC);
        event_table_heading(&heading, event->epoch != 0, with_input, arguments->tracking);
        if (!print_line(&heading, error))
            return false;
        log->heading_printed = true;
    }
    return print_line(line, error);
}

bool event_log_record(EventLog *log, const Event *event, Error *error)
{
    const Arguments *arguments = log->arguments;
    if (event_is_of_life(event) && !arguments->objects && !arguments->for_merge)
        return true;
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool ok = log->table
                        ? print_row(log, event, &line, error)
                        : (event_text_add(&line, arguments->events_format, event, log->input) ||
                           fail_memory(error)) &&
                              line_file_write(&log->events, &line, error);
    av_bprint_finalize(&line, NULL);
    return ok;
}

bool event_log_record_tracks(EventLog *log, const Tracks *tracks, Error *error)
{
    const Arguments *arguments = log->arguments;
    const LineFormat format = arguments->for_merge ? FORMAT_JSON : arguments->tracks_format;
    AVBPrint lines;
    av_bprint_init(&lines, 0, AV_BPRINT_SIZE_UNLIMITED);
    bool ok = true;
    for (int i = 0; ok && i < tracks->count; i++) {
        const Event event = tracks_event(tracks, i);
        ok = event_text_add(&lines, format, &event, log->input) || fail_memory(error);
    }
    ok = ok && line_file_write(arguments->for_merge ? &log->events : &log->tracks, &lines, error);
    av_bprint_finalize(&lines, NULL);
    return ok;
}
