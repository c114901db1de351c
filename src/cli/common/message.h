/* Everything that goes to standard error, from any thread. Passwords in URLs and control
 * characters are taken out on the way. */
#ifndef SUNDER_CLI_COMMON_MESSAGE_H
#define SUNDER_CLI_COMMON_MESSAGE_H

#include <stdbool.h>

typedef enum ExitStatus {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,
    STATUS_INCOMPLETE =
        3, /* finished, but with damaged or skipped input, or short of a tolerance */
} ExitStatus;

typedef enum Verbosity {
    VERBOSITY_QUIET, /* only message_error() and message_report() */
    VERBOSITY_NORMAL,
    VERBOSITY_FFMPEG, /* FFmpeg's log too */
} Verbosity;

/* Before any thread starts. */
void message_set_verbosity(Verbosity verbosity);

/* While this is set, a line is left out if standard error has no room for it. */
void message_set_impatient(bool never_waits);

/* Each prints one line; the first two start it with "sunder: ". */
__attribute__((format(printf, 1, 2))) void message_error(const char *format, ...);
__attribute__((format(printf, 1, 2))) void message_note(const char *format, ...);
__attribute__((format(printf, 1, 2))) void message_report(const char *format, ...);
void message_ffmpeg(const char *line);

/* The columns of the line for progress, or 0 if there is none: no terminal, or --quiet. */
int message_status_width(void);

/* Replaces that line; "" clears it. */
void message_status(const char *line);

/* Replaces the characters that would steer a terminal by question marks. */
void make_printable(char *text);

#endif
