#include "message.h"

#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "video/secrets.h"

#define CLEAR_LINE "\r\033[K"

enum { LINE_BYTES = 4096, DEFAULT_COLUMNS = 80 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Verbosity level = VERBOSITY_NORMAL;
static bool status_shown;
static atomic_bool impatient;

void message_set_verbosity(Verbosity verbosity)
{
    level = verbosity;
}

void message_set_impatient(bool never_waits)
{
    impatient = never_waits;
}

void make_printable(char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\177')
            *text = '?';
}

static void put(const char *prefix, char line[LINE_BYTES], bool is_status)
{
    hide_secrets(line, LINE_BYTES);
    make_printable(line);
    pthread_mutex_lock(&lock);
    if (impatient && poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, 0) == 0) {
        pthread_mutex_unlock(&lock);
        return;
    }
    fprintf(stderr, "%s%s%s%s", status_shown ? CLEAR_LINE : "", prefix, line,
            is_status ? "" : "\n");
    status_shown = is_status && *line;
    pthread_mutex_unlock(&lock);
}

__attribute__((format(printf, 2, 0))) static void print(const char *prefix, const char *format,
                                                        va_list args)
{
    char line[LINE_BYTES];
    vsnprintf(line, sizeof line, format, args);
    put(prefix, line, false);
}

void message_error(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    print("sunder: ", format, args);
    va_end(args);
}

void message_note(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (level > VERBOSITY_QUIET)
        print("sunder: ", format, args);
    va_end(args);
}

void message_report(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    print("", format, args);
    va_end(args);
}

void message_ffmpeg(const char *line)
{
    if (level == VERBOSITY_FFMPEG)
        message_report("ffmpeg: %s", line);
}

int message_status_width(void)
{
    const char *terminal = getenv("TERM");
    struct winsize size;
    if (level == VERBOSITY_QUIET || ioctl(STDERR_FILENO, TIOCGWINSZ, &size) < 0 ||
        (terminal && !strcmp(terminal, "dumb")))
        return 0;
    return size.ws_col ? size.ws_col : DEFAULT_COLUMNS;
}

void message_status(const char *line)
{
    char copy[LINE_BYTES];
    snprintf(copy, sizeof copy, "%s", line);
    put("", copy, true);
}
