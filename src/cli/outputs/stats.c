#include "stats.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/message.h"
#include "video/clock.h"

#define LEAST_DELAY 1e-4 /* seconds: the top of the first bin */
#define BIN_RATIO 1.03

void stats_add_stream(Stats *stats, const Sunder *sunder)
{
    const char *name;
    double seconds;
    for (int i = 0; i < STATS_MAX_STEPS && (name = sunder_step_time(sunder, i, &seconds)); i++) {
        snprintf(stats->steps[i].name, sizeof stats->steps[i].name, "%s", name);
        stats->steps[i].seconds += seconds;
        stats->step_count = i + 1;
    }
}

void stats_add_delay(Stats *stats, double seconds)
{
    const double bin = ceil(log(fmax(seconds / LEAST_DELAY, 1)) / log(BIN_RATIO));
    stats->delays[(int)fmin(bin, STATS_DELAY_BINS - 1)]++;
    stats->delay_count++;
    stats->max_delay = fmax(stats->max_delay, seconds);
}

double stats_delay(const Stats *stats, double share)
{
    int64_t count = 0;
    for (int bin = 0; bin < STATS_DELAY_BINS - 1; bin++) {
        count += stats->delays[bin];
        if ((double)count >= share * (double)stats->delay_count)
            return fmin(LEAST_DELAY * pow(BIN_RATIO, bin), stats->max_delay);
    }
    return stats->max_delay;
}

static void print_time(const Stats *stats, const char *indent, const char *name, double seconds)
{
    char label[48];
    snprintf(label, sizeof label, "%s%s", indent, name);
    message_report("%-24s %9.3f s %9.3f ms a frame", label, seconds,
                   stats->frames ? 1000 * seconds / (double)stats->frames : 0);
}

/* Not from getrusage(), whose peak includes that of the process that started this one. */
static double peak_bytes(void)
{
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    double kilobytes = 0;
    for (char line[256]; fgets(line, sizeof line, status);)
        if (!strncmp(line, "VmHWM:", strlen("VmHWM:")))
            kilobytes = strtod(line + strlen("VmHWM:"), NULL);
    fclose(status);
    return 1024 * kilobytes;
}

void stats_print(const Stats *stats)
{
    const double cpu = clock_read(CLOCK_PROCESS_CPUTIME_ID);
    double separator = 0;
    for (int i = 0; i < stats->step_count; i++)
        separator += stats->steps[i].seconds;

    message_report("%-24s %9" PRId64, "frames", stats->frames);
    message_report("%-24s %9" PRId64, "dropped", stats->dropped);
    print_time(stats, "", "wall time", clock_now() - stats->started);
    print_time(stats, "", "CPU time", cpu);
    print_time(stats, "  ", "reading and writing", cpu - separator);
    print_time(stats, "  ", "separator", separator);
    for (int i = 0; i < stats->step_count; i++)
        print_time(stats, "    ", stats->steps[i].name, stats->steps[i].seconds);
    if (stats->delay_count) {
        message_report("%-24s %9.1f ms", "delay, median", 1000 * stats_delay(stats, 0.5));
        message_report("%-24s %9.1f ms", "delay, 99th percentile", 1000 * stats_delay(stats, 0.99));
        message_report("%-24s %9.1f ms", "delay, longest", 1000 * stats->max_delay);
    }
    const double peak = peak_bytes();
    if (peak > 0)
        message_report("%-24s %9.1f MB", "peak memory", peak / 1e6);
}
