#include "stream/camera/outliers.h"

/* By chance, a quarter of all gradients point within 45 degrees of a landmark's. */
static const float CHANCE = 0.25f;
/* A frame is foreign if it keeps less than this share of the usual inliers above chance, and at
 * least BROAD of the picture has changed. */
static const float LOST = 0.3f;
static const float BROAD = 0.3f;
/* A frame is doubtful if this much more of the picture changes at once. Between frames further
 * apart than QUICK seconds, a large moving thing could do that, so it takes twice as much. */
static const float ABRUPT = 0.25f;
static const float QUICK = 0.25f;

static const double FLASH_TIME = 0.3; /* seconds after which a doubtful change is accepted */
static const double CUT_TIME = 0.9;   /* seconds after which a foreign picture is the new view */
/* Seconds over which the usual share of inliers is averaged. It follows a lorry that slowly fills
 * the view, but not a cut. */
static const float INLIER_TIME = 0.5f;

static const float BEST_TIME = 80; /* seconds over which the best share of inliers fades */
/* Once foreground covers this share of the picture, it explains any change and any loss of view. */
static const float COVERING = 0.2f;

void sdr_outliers_reset(Outliers *outliers)
{
    *outliers = (Outliers){.usual_inliers = 0.8f, .patience = outliers->patience};
}

bool sdr_is_foreign(const Outliers *outliers, const Alignment *alignment)
{
    return alignment->inliers >= 0 && alignment->changed > BROAD &&
           outliers->usual_inliers > 2 * CHANCE &&
           alignment->inliers - CHANCE < LOST * (outliers->usual_inliers - CHANCE);
}

/* Water loses landmarks without anything in the way, so much of the picture has to differ too. */
float sdr_visible_share(const Outliers *outliers, const Alignment *alignment)
{
    static const float USUAL = 0.9f, LEAST = 0.05f, HARMLESS = 0.15f;
    if (alignment->inliers < 0)
        return 1;
    const float shown =
        (alignment->inliers - CHANCE) / maxf(USUAL * outliers->best_inliers - CHANCE, 0.1f);
    return clampf(maxf(shown, 1 - 2 * (alignment->changed - HARMLESS)), LEAST, 1);
}

static void report(Outliers *outliers, EventQueue *events)
{
    if (!outliers->reported)
        sdr_note_event(events, SUNDER_EVENT_OUTLIER_FRAME, outliers->since, outliers->until);
    outliers->reported = true;
}

static void hold(Outliers *outliers, double time)
{
    if (!outliers->held) {
        outliers->since = time;
        outliers->textured = 0;
        outliers->reported = false;
    }
    outliers->held = imin(outliers->held + 1, 2);
    outliers->until = time;
}

/* A blank picture is a covered lens or a dark room. It is no view to learn, so the model waits. */
static FrameKind classify_foreign(Outliers *outliers, EventQueue *events, bool blank, double time,
                                  float seconds)
{
    outliers->textured = blank || !outliers->held ? 0 : outliers->textured + seconds;
    hold(outliers, time);
    const double lasted = time - outliers->since;
    if (outliers->textured >= CUT_TIME || (lasted >= CUT_TIME && lasted >= outliers->patience)) {
        const double start = blank ? outliers->since : time - outliers->textured;
        sdr_note_event(events, SUNDER_EVENT_SCENE_CHANGE, start, start);
        outliers->held = 0;
        outliers->usual_inliers = 0; /* a frozen model stays, and must not report this again */
        outliers->last_changed = 1;
        return FRAME_NEW_VIEW;
    }
    if (blank && lasted >= CUT_TIME)
        report(outliers, events);
    return FRAME_FOREIGN;
}

FrameKind sdr_classify_frame(Outliers *outliers, EventQueue *events, const Alignment *alignment,
                             double time, float seconds, float covered)
{
    outliers->best_inliers =
        maxf(outliers->best_inliers * BEST_TIME / (BEST_TIME + seconds), alignment->inliers);
    if (covered > COVERING && !outliers->held) {
        outliers->last_changed = alignment->changed;
        return FRAME_NORMAL;
    }
    if (sdr_is_foreign(outliers, alignment))
        return classify_foreign(outliers, events, alignment->blank, time, seconds);

    const bool abrupt =
        alignment->changed - outliers->last_changed > (seconds > QUICK ? 2 * ABRUPT : ABRUPT);
    if (abrupt && (!outliers->held || time - outliers->since < FLASH_TIME)) {
        hold(outliers, time);
        return FRAME_DOUBTFUL;
    }
    if (outliers->held && !abrupt)
        report(outliers, events);
    outliers->held = 0;
    outliers->last_changed = alignment->changed;
    if (alignment->inliers >= 0)
        outliers->usual_inliers +=
            (alignment->inliers - outliers->usual_inliers) * seconds / (seconds + INLIER_TIME);
    return FRAME_NORMAL;
}

void sdr_outliers_flush(Outliers *outliers, EventQueue *events)
{
    if (outliers->held)
        report(outliers, events);
    outliers->held = 0;
}
