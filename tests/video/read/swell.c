/* Which packets give motion away. */
#include "video/read/swell.h"

#include "base/random.h"
#include "check.h"

enum { GROUPS = 6, PACKETS = GROUPS * SWELL_GROUP + 1, CALM_STRETCHES = 40 };

static AVPacket packets[PACKETS];
static Stretch stretch;
static Random noise = {15};

/* Each packet has about the bytes of its group. */
static void fill(const int bytes[GROUPS])
{
    for (int i = 1; i < PACKETS; i++) {
        const int usual = bytes[(i - 1) / SWELL_GROUP];
        packets[i].size = (int)(usual * (0.9 + 0.2 * random_uniform(&noise)));
        stretch.held[i].packet = &packets[i];
    }
}

static bool shows(const Swell *swell, const int bytes[GROUPS])
{
    fill(bytes);
    bool shown = false;
    for (int i = 1; i < PACKETS; i++)
        shown |= swell_shows(swell, &stretch, i);
    return shown;
}

static Swell learn(const int bytes[GROUPS])
{
    Swell swell = {0};
    for (int i = 0; i < CALM_STRETCHES; i++) {
        CHECK(!shows(&swell, bytes));
        Weights weights;
        swell_weigh(&weights, &stretch, PACKETS);
        swell_learn(&swell, &weights);
    }
    return swell;
}

static void motion_in_any_group_shows_at_a_variable_rate(void)
{
    const Swell swell = learn((int[]){600, 600, 600, 600, 600, 600});
    for (int group = 0; group < GROUPS; group++) {
        int bytes[] = {600, 600, 600, 600, 600, 600};
        bytes[group] = 900;
        CHECKF(shows(&swell, bytes), "group %d", group);
    }
}

static void what_a_constant_rate_leaves_over_does_not(void)
{
    const Swell swell = learn((int[]){4000, 7000, 7000, 7000, 7000, 100});
    CHECK(!shows(&swell, (int[]){2200, 7000, 7000, 7000, 7000, 800}));
}

int main(void)
{
    RUN(motion_in_any_group_shows_at_a_variable_rate);
    RUN(what_a_constant_rate_leaves_over_does_not);
    return summary();
}
