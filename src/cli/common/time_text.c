#include "time_text.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

TimeText time_text(double seconds)
{
    TimeText out;
    const long long tenths = llround(10 * seconds), minutes = tenths / 600;
    if (minutes < 60)
        snprintf(out.text, sizeof out.text, "%d:%04.1f", (int)minutes, (double)(tenths % 600) / 10);
    else
        snprintf(out.text, sizeof out.text, "%d:%02d:%04.1f", (int)(minutes / 60),
                 (int)(minutes % 60), (double)(tenths % 600) / 10);
    return out;
}

void print_clock(AVBPrint *out, const char *format, double since_1970)
{
    const long long milliseconds = llround(1000 * since_1970);
    const time_t seconds = (time_t)(milliseconds / 1000);
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    av_bprint_strftime(out, format, &utc);
    av_bprintf(out, ".%03dZ", (int)(milliseconds % 1000));
}
