#include "excerpt.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>

#include "sink.h"
#include "stream_copy.h"
#include "video/kept_decoder.h"

/* Video waits for its sound until it is this far ahead, so that the order in the file does not
 * depend on how far the reading thread happens to be. */
#define SOUND_LAG_SECONDS 2.0
#define ROUNDING_SECONDS 1e-6 /* in sums of times */

struct Excerpt {
    char path[PATH_MAX];
    ExcerptSettings settings;
    ExcerptProgress progress;
    double from, until;
    int64_t next[TRACK_COUNT]; /* the numbers of packets; -1 until they are found */
    bool has_sound, failed;

    StreamCopy copy;

    KeptDecoder decoder;
    AVFrame *frame;
    Sink *sink;
    int64_t first_pts;
};

typedef enum Need { NEED_YES, NEED_NO, NEED_UNKNOWN } Need;

Excerpt *excerpt_new(const char *path, double from, const ExcerptSettings *settings)
{
    Excerpt *excerpt = calloc(1, sizeof *excerpt);
    if (!excerpt || !(excerpt->frame = av_frame_alloc())) {
        free(excerpt);
        return NULL;
    }
    av_strlcpy(excerpt->path, path, sizeof excerpt->path);
    excerpt->settings = *settings;
    excerpt->decoder.format = settings->format;
    excerpt->progress.position = excerpt->from = from;
    excerpt->next[TRACK_VIDEO] = excerpt->next[TRACK_SOUND] = -1;
    return excerpt;
}

const ExcerptProgress *excerpt_progress(const Excerpt *excerpt)
{
    return &excerpt->progress;
}

static bool check(Excerpt *excerpt, const char *action, int status, Error *error)
{
    return status >= 0 || fail_av(error, excerpt->path, action, status);
}

/* The next packet of a track. Where the history has lost it, the next that decoding can start at.
 */
static HistoryAnswer get_next(Excerpt *excerpt, Track track, double time, KeptPacket *kept)
{
    PacketHistory *history = excerpt->settings.history;
    int64_t *next = &excerpt->next[track];
    HistoryAnswer answer = packet_history_get(history, track, *next, kept);
    if (answer != HISTORY_GONE)
        return answer;
    excerpt->progress.has_hole |= track == TRACK_VIDEO && *next >= 0;
    *next = packet_history_find(history, track, time);
    answer = packet_history_get(history, track, *next, kept);
    return answer != HISTORY_GONE                       ? answer
           : packet_history_latest(history) == INFINITY ? HISTORY_PAUSED
                                                        : HISTORY_NOT_YET;
}

/* Whether all the sound up to this time has come, or is no longer worth the wait. */
static bool sound_has_come(const Excerpt *excerpt, double time)
{
    PacketHistory *history = excerpt->settings.history;
    if (packet_history_latest(history) >= time + SOUND_LAG_SECONDS)
        return true;
    KeptPacket after = {0};
    const int64_t last = packet_history_find(history, TRACK_SOUND, time);
    const bool come =
        last >= 0 && packet_history_get(history, TRACK_SOUND, last + 1, &after) == HISTORY_FOUND;
    kept_packet_free(&after);
    return come;
}

static bool write_sound(Excerpt *excerpt, Error *error)
{
    const double origin = excerpt->sink
                              ? video_seconds(excerpt->settings.format, excerpt->first_pts)
                              : excerpt->copy.origin;
    bool ok = true, due = excerpt->has_sound && excerpt->progress.frames;
    for (KeptPacket kept;
         ok && due && get_next(excerpt, TRACK_SOUND, origin, &kept) == HISTORY_FOUND;
         kept_packet_free(&kept)) {
        due = kept.time <= excerpt->progress.position;
        excerpt->next[TRACK_SOUND] += due;
        if (!due || kept.time < origin)
            continue;
        ok = excerpt->sink
                 ? sink_write_sound(excerpt->sink, kept.packet, kept.time - origin, error)
                 : check(excerpt, "cannot write",
                         muxer_write_sound(&excerpt->copy.muxer, kept.packet, kept.time - origin),
                         error);
    }
    return ok;
}

static bool open_file(Excerpt *excerpt, const KeptPacket *first, Error *error)
{
    const ExcerptSettings *own = &excerpt->settings;
    const Coding *coding = kept_packet_coding(first);
    SinkSettings settings = own->sink;
    KeptPacket sample = {0};
    SoundSource sound = {coding->codecs[TRACK_SOUND], coding->sound_time_base, NULL};
    excerpt->has_sound = sound.codec != NULL;
    if (sound.codec &&
        packet_history_get(own->history, TRACK_SOUND,
                           packet_history_find(own->history, TRACK_SOUND, first->time),
                           &sample) == HISTORY_FOUND)
        sound.first = sample.packet;
    settings.sound = sound.codec ? &sound : NULL;
    excerpt->progress.encoded =
        !own->copy || !stream_copy_is_possible(excerpt->path, coding->codecs[TRACK_VIDEO]);
    log_forget();
    const bool ok =
        excerpt->progress.encoded
            ? sink_open(&excerpt->sink, excerpt->path, own->format, &settings, error)
            : check(excerpt, "cannot write",
                    stream_copy_open(&excerpt->copy, excerpt->path, first, own->format, &settings),
                    error);
    kept_packet_free(&sample);
    return ok;
}

static void note_written(Excerpt *excerpt, double time)
{
    ExcerptProgress *progress = &excerpt->progress;
    if (!progress->frames++)
        progress->start = progress->position = time;
    progress->position = fmax(progress->position, time);
}

/* NULL drains the decoder. */
static bool encode(Excerpt *excerpt, KeptPacket *kept, Error *error)
{
    AVFrame *frame = excerpt->frame;
    bool ok = check(excerpt, "cannot decode", kept_decoder_send(&excerpt->decoder, kept), error);
    for (; ok && kept_decoder_receive(&excerpt->decoder, frame); av_frame_unref(frame)) {
        const int64_t pts = frame->pts;
        const double time = video_seconds(excerpt->settings.format, pts);
        if (time < excerpt->from - ROUNDING_SECONDS || time > excerpt->until)
            continue;
        if (!excerpt->progress.frames)
            excerpt->first_pts = pts;
        ok = check(excerpt, "cannot convert frames", kept_decoder_convert(&excerpt->decoder, frame),
                   error) &&
             sink_write(excerpt->sink, frame, pts - excerpt->first_pts, error);
        if (ok)
            note_written(excerpt, time);
    }
    return ok;
}

static bool write_video(Excerpt *excerpt, KeptPacket *kept, Error *error)
{
    if (!excerpt->sink && !excerpt->copy.muxer.context && !open_file(excerpt, kept, error))
        return false;
    if (excerpt->sink)
        return (!kept_decoder_must_drain(&excerpt->decoder, kept) ||
                encode(excerpt, NULL, error)) &&
               encode(excerpt, kept, error);
    if (!check(excerpt, "cannot write", stream_copy_write(&excerpt->copy, kept), error))
        return false;
    note_written(excerpt, kept->time);
    return true;
}

/* A packet past the end is still needed if frames before the end are decoded after it. */
static Need is_referred_to(const Excerpt *excerpt, const KeptPacket *kept)
{
    Need need = kept->reordering ? NEED_UNKNOWN : NEED_NO;
    for (int64_t number = excerpt->next[TRACK_VIDEO] + 1; need == NEED_UNKNOWN; number++) {
        KeptPacket later;
        const HistoryAnswer answer =
            packet_history_get(excerpt->settings.history, TRACK_VIDEO, number, &later);
        if (answer != HISTORY_FOUND)
            return answer == HISTORY_NOT_YET ? NEED_UNKNOWN : NEED_NO;
        need = later.time <= excerpt->until ? NEED_YES : later.time > kept->time ? NEED_NO : need;
        kept_packet_free(&later);
    }
    return need;
}

/* Writes one packet if it can. Returns what is known of the need for it. */
static Need step(Excerpt *excerpt, bool final, Error *error)
{
    KeptPacket kept;
    const HistoryAnswer answer =
        get_next(excerpt, TRACK_VIDEO, excerpt->progress.position + ROUNDING_SECONDS, &kept);
    if (answer != HISTORY_FOUND)
        return final && answer == HISTORY_PAUSED ? NEED_NO : NEED_UNKNOWN;
    Need need = kept.time <= excerpt->until ? NEED_YES
                : final                     ? is_referred_to(excerpt, &kept)
                                            : NEED_UNKNOWN;
    if (need == NEED_YES && kept_packet_coding(&kept)->codecs[TRACK_SOUND] &&
        !sound_has_come(excerpt, kept.time))
        need = NEED_UNKNOWN;
    if (need == NEED_YES) {
        excerpt->failed = !write_video(excerpt, &kept, error) || !write_sound(excerpt, error);
        excerpt->next[TRACK_VIDEO]++;
    }
    kept_packet_free(&kept);
    return need;
}

ExcerptStatus excerpt_write(Excerpt *excerpt, double until, bool final, Error *error)
{
    excerpt->until = until;
    Need need;
    do
        need = step(excerpt, final, error);
    while (need == NEED_YES && !excerpt->failed);
    if (need == NEED_NO && excerpt->sink)
        excerpt->failed = !encode(excerpt, NULL, error) || !write_sound(excerpt, error);
    return excerpt->failed ? EXCERPT_FAILED : need == NEED_NO ? EXCERPT_COMPLETE : EXCERPT_WAITING;
}

bool excerpt_close(Excerpt **handle, Error *error)
{
    Excerpt *excerpt = *handle;
    if (!excerpt)
        return true;
    const int status = muxer_close(&excerpt->copy.muxer);
    const bool ok =
        sink_close(&excerpt->sink, error) && check(excerpt, "cannot write", status, error);
    kept_decoder_free(&excerpt->decoder);
    av_frame_free(&excerpt->frame);
    free(excerpt);
    *handle = NULL;
    return ok;
}
