/* Times as people read them. */
#ifndef SUNDER_CLI_COMMON_TIME_TEXT_H
#define SUNDER_CLI_COMMON_TIME_TEXT_H

#include <libavutil/bprint.h>

/* 1:02:03.4 or 2:03.4. */
typedef struct TimeText {
    char text[32];
} TimeText;

TimeText time_text(double seconds);

/* UTC to the millisecond: `format` is strftime's, up to the seconds. */
void print_clock(AVBPrint *out, const char *format, double since_1970);

#endif
