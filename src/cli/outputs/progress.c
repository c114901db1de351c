#include "progress.h"

#include <inttypes.h>
#include <libavutil/avstring.h>
#include <libavutil/common.h>
#include <math.h>
#include <string.h>

#include "cli/common/message.h"
#include "cli/common/text.h"
#include "video/clock.h"

#define REDRAW_SECONDS 0.2

enum { MIN_BAR = 10, MAX_BAR = 40, LINE_BYTES = 256 };

void progress_update(Progress *progress, const Outcome *so_far)
{
    const double now = clock_now(), elapsed = now - progress->started;
    if (now < progress->next_draw || !so_far->frames)
        return;
    progress->next_draw = now + REDRAW_SECONDS;
    const int columns = message_status_width();
    if (!columns)
        return;

    char line[LINE_BYTES] = "", facts[LINE_BYTES];
    const double covered = so_far->last - progress->from;
    const double share = av_clipd(covered / (progress->to - progress->from), 0, 1);
    snprintf(facts, sizeof facts, "%s  %.0f fps (%.1fx)  %" PRId64 " event%s",
             time_text(so_far->last).text, (double)so_far->frames / elapsed, covered / elapsed,
             so_far->events, plural(so_far->events));
    if (progress->count > 1)
        av_strlcatf(line, sizeof line, "%d/%d ", progress->index + 1, progress->count);
    if (share > 0) {
        TimeText left = time_text(ceil(elapsed * (1 - share) / share));
        av_strlcatf(facts, sizeof facts, "  %.*s left", (int)strlen(left.text) - 2, left.text);
        const int room = columns - (int)(strlen(line) + strlen(facts) + sizeof "100% [] ");
        const int width = av_clip(room, MIN_BAR, MAX_BAR);
        av_strlcatf(line, sizeof line, "%3d%% [", (int)(100 * share));
        for (int i = 0; i < width; i++)
            av_strlcat(line, i < share * width ? "#" : "-", sizeof line);
        av_strlcat(line, "] ", sizeof line);
    }
    av_strlcat(line, facts, sizeof line);
    line[FFMIN(columns, LINE_BYTES) - 1] = '\0';
    message_status(line);
}

static void print_counts(const char *name, const Counts *counts)
{
    for (int i = 0; i < counts->zone_names->count; i++)
        message_note("%s: zone %s: %" PRId64 " entered, %" PRId64 " left", name,
                     counts->zone_names->items[i], counts->zones[i].entered, counts->zones[i].left);
    for (int i = 0; i < counts->line_names->count; i++)
        message_note("%s: line %s: %" PRId64 " to the left, %" PRId64 " to the right", name,
                     counts->line_names->items[i], counts->lines[i].left, counts->lines[i].right);
}

void progress_finish(const Progress *progress, const char *name, const Outcome *outcome)
{
    const double elapsed = clock_now() - progress->started;
    char more[LINE_BYTES] = "";
    const Counts *counts = &outcome->counts;
    if (counts->zone_names)
        av_strlcatf(more, sizeof more, ", %" PRId64 " object%s", counts->objects,
                    plural(counts->objects));
    if (outcome->skipped)
        av_strlcatf(more, sizeof more, ", %" PRId64 " skipped", outcome->skipped);
    if (outcome->damaged)
        av_strlcatf(more, sizeof more, ", %" PRId64 " damaged", outcome->damaged);
    if (outcome->dropped)
        av_strlcatf(more, sizeof more, ", %" PRId64 " dropped", outcome->dropped);
    if (outcome->stopped)
        av_strlcat(more, ", stopped on request", sizeof more);
    message_note("%s: %" PRId64 " frame%s in %.1f s (%.0f fps), %" PRId64 " motion event%s%s", name,
                 outcome->frames, plural(outcome->frames), elapsed,
                 (double)outcome->frames / elapsed, outcome->events, plural(outcome->events), more);
    if (counts->zone_names)
        print_counts(name, counts);
}
