#include "error.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "secrets.h"

static void (*log_printer)(const char *line);
static _Thread_local char cause[256];

void error_set(Error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(error->text, sizeof error->text, format, args);
    va_end(args);
}

void error_set_av(Error *error, const char *name, const char *action, int code)
{
    char text[AV_ERROR_MAX_STRING_SIZE];
    av_strerror(code, text, sizeof text);
    /* These codes say next to nothing by themselves. */
    const bool vague = code == AVERROR_INVALIDDATA || code == AVERROR(EINVAL) ||
                       code == AVERROR_EXTERNAL || code == AVERROR(EPERM) || code == AVERROR_EOF;
    error_set(error, "%s: %s: %s", name, action, vague && *cause ? cause : text);
}

static Damage *damage_of(void *context)
{
    if (!context)
        return NULL;
    const AVClass *class = *(const AVClass **)context;
    if (class == avcodec_get_class())
        return ((AVCodecContext *)context)->opaque;
    if (class == avformat_get_class())
        return ((AVFormatContext *)context)->opaque;
    return NULL;
}

/* Many cameras write faulty metadata around sound pictures. */
static bool is_about_metadata(const char *format)
{
    return strstr(format, "SEI") || strstr(format, "APP fields") || strstr(format, "overread");
}

static void on_log(void *context, int level, const char *format, va_list args)
{
    if (level > AV_LOG_INFO)
        return;
    Damage *damage = damage_of(context);
    if (damage && strstr(format, "concealing"))
        damage->count++;
    else if (damage && level <= AV_LOG_ERROR && !is_about_metadata(format) &&
             !(damage->skipping && strstr(format, "mmco: unref")))
        damage->logged = true;

    char line[1024];
    vsnprintf(line, sizeof line, format, args);
    line[strcspn(line, "\r\n")] = '\0';
    hide_secrets(line, sizeof line);
    if (level <= AV_LOG_ERROR && !*cause)
        snprintf(cause, sizeof cause, "%.255s", line);
    if (log_printer && *line)
        log_printer(line);
}

void log_capture(void (*print)(const char *line))
{
    log_printer = print;
    av_log_set_level(AV_LOG_ERROR); /* for encoders that read it and print by themselves */
    av_log_set_callback(on_log);
}

const char *log_cause(void)
{
    return cause;
}

void log_forget(void)
{
    *cause = '\0';
}
