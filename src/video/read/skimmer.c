#include "skimmer.h"

#include <math.h>
#include <stdlib.h>

#include "video/compat.h"

/* Key frames that follow more closely are passed over like other frames. */
#define LEAST_GAP_SECONDS 0.9
enum { LEAST_GAP_FRAMES = 3 };
#define GAP_SLACK 1.02 /* times the limit: 60 frames at 19.98 a second are meant as 3 s */

/* To wake after a glance is to decode two key frames again, which costs no more than passing over a
 * stretch saves. So the skimmer rests only on its savings, on a first allowance, or on this share
 * of the stretches that it has decoded. That bounds what it can lose to a full scan. */
#define AWAKE_SHARE 0.08
#define FIRST_ALLOWANCE 2.0
#define MOST_SAVINGS 20.0

/* From the first packet of the stretch to a later one. */
typedef struct Span {
    double seconds;
    int frames, shown;
    bool broken; /* by a new clock or new parameters */
} Span;

static void span_extend(Span *span, const Skimmer *skimmer, const Stretch *stretch)
{
    const HeldPacket *last = &stretch->held[span->frames++], *next = last + 1;
    const double step = skimmer->counts_frames ? NAN : next->stamp - last->stamp;
    span->seconds += step > 0 ? step : skimmer->frame_seconds;
    span->shown += last->shown;
    span->broken |= step < -LEAST_GAP_SECONDS ||
                    av_packet_get_side_data(next->packet, AV_PKT_DATA_NEW_EXTRADATA, NULL);
}

static bool is_key(const Stretch *stretch, int index)
{
    return stretch->held[index].packet->flags & AV_PKT_FLAG_KEY;
}

static bool is_due(const Span *span, const Stretch *stretch)
{
    return span->frames >= LEAST_GAP_FRAMES &&
           (span->seconds >= LEAST_GAP_SECONDS || stretch->bytes > STRETCH_BYTES / 2);
}

static bool is_too_long(const Span *span, const Decoder *decoder)
{
    return span->seconds > GAP_SLACK * decoder->demuxer.settings->quick_gap;
}

/* Containers also flag the start of a gradual refresh, or every packet. */
static bool is_whole_picture(const AVFrame *frame)
{
    return frame_is_key(frame) && frame->pict_type <= AV_PICTURE_TYPE_I &&
           !frame->decode_error_flags && !(frame->flags & AV_FRAME_FLAG_CORRUPT);
}

static void explain(Skimmer *skimmer, const Decoder *decoder, const char *reason)
{
    const Demuxer *demuxer = &decoder->demuxer;
    if (!skimmer->explained && demuxer->settings->note)
        demuxer->settings->note("%s: --quick decodes every frame %s", demuxer->address->name,
                                reason);
    skimmer->explained = true;
}

static void explain_gap(Skimmer *skimmer, const Decoder *decoder)
{
    char reason[128];
    snprintf(reason, sizeof reason,
             "where key frames are more than %g s apart; --quick-gap accepts more",
             decoder->demuxer.settings->quick_gap);
    explain(skimmer, decoder, reason);
}

/* Why frames can never be passed over in such a stretch, or NULL. */
static const char *obstacle(const Skimmer *skimmer, const Span *span, const Decoder *decoder)
{
    /* Animations build on earlier frames, whatever their flags say. */
    const AVCodecDescriptor *codec = avcodec_descriptor_get(decoder->codec->codec_id);
    if (!codec || !(codec->props & (AV_CODEC_PROP_LOSSY | AV_CODEC_PROP_INTRA_ONLY)))
        return "of this codec";
    if (4 * span->shown < 3 * span->frames)
        return "where packets and frames don't match";
    /* Their order is then unknown: that of a clip's frames, and which lie before a key frame. */
    if ((decoder->demuxer.settings->history || skimmer->open_gop) && decoder->codec->has_b_frames &&
        decoder->stretch.held[span->frames].packet->pts == AV_NOPTS_VALUE)
        return "here, since its B-frames have no timestamps";
    return NULL;
}

/* Makes the key frame at this index the first of the stretch. */
static void start_at(Stretch *stretch, int key)
{
    while (key + 1 < stretch->count && stretch_leads(stretch, key, key + 1))
        stretch_drop(stretch, key + 1, 1);
    stretch_drop(stretch, 0, key);
}

/* Whether a frame that has just been decoded in its turn is up for a glance. */
static bool take_frame(Skimmer *skimmer, Decoder *decoder, const AVFrame *frame)
{
    Stretch *stretch = &decoder->stretch;
    const int index = stretch_find(stretch, frame_packet_number(frame));
    if (index < 0)
        return false;
    Span span = {0};
    while (span.frames < index)
        span_extend(&span, skimmer, stretch);
    if (!is_key(stretch, index) || !is_whole_picture(frame)) {
        if (is_too_long(&span, decoder) && span.frames >= LEAST_GAP_FRAMES)
            explain_gap(skimmer, decoder);
        return false;
    }
    const bool whole = is_key(stretch, 0);
    if (whole && !is_due(&span, stretch))
        return false;
    skimmer->open_gop |= index + 1 < stretch->count && stretch->held[index + 1].shown;
    const char *reason = whole ? obstacle(skimmer, &span, decoder) : NULL;
    if (reason)
        explain(skimmer, decoder, reason);
    skimmer->may_rest = whole && !reason && !span.broken && !is_too_long(&span, decoder);
    skimmer->spent = fmax(skimmer->spent - AWAKE_SHARE, -MOST_SAVINGS);
    swell_weigh(&skimmer->weights, stretch, whole ? index : 0);
    start_at(stretch, index);
    return true;
}

static bool has_packet(Decoder *decoder, int index)
{
    return index < decoder->stretch.count || decoder_hold(decoder);
}

/* Reads up to the next key frame for a glance, and returns its index. 0 is a reason to wake. */
static int find_key(const Skimmer *skimmer, Decoder *decoder)
{
    const Stretch *stretch = &decoder->stretch;
    for (Span span = {0}; has_packet(decoder, span.frames + 1);) {
        span_extend(&span, skimmer, stretch);
        const int index = span.frames;
        if (span.broken || is_too_long(&span, decoder))
            break;
        if (is_key(stretch, index) && is_due(&span, stretch))
            return index;
        if (swell_shows(&skimmer->swell, stretch, index))
            break;
    }
    return 0;
}

static PassedFrame passed_frame(const Decoder *decoder, int index)
{
    const HeldPacket *held = &decoder->stretch.held[index];
    const AVPacket *packet = held->packet;
    const bool by_dts = packet->pts == AV_NOPTS_VALUE && !decoder->codec->has_b_frames;
    return (PassedFrame){by_dts ? packet->dts : packet->pts, packet->duration, held->number};
}

static int compare_passed(const void *a, const void *b)
{
    return FFDIFFSIGN(((const PassedFrame *)a)->stamp, ((const PassedFrame *)b)->stamp);
}

/* Lists the frames up to the key frame, with those that are decoded after it but shown before. */
static void list_passed(Skimmer *skimmer, Decoder *decoder, int key)
{
    const Stretch *stretch = &decoder->stretch;
    const bool reordered = decoder->codec->has_b_frames;
    int count = 0;
    bool stamped = true;
    for (int i = 0;
         i <= key || (reordered && has_packet(decoder, i) && stretch_leads(stretch, key, i)); i++) {
        if (i == key || stretch->held[i].shown)
            continue;
        skimmer->passed[count] = passed_frame(decoder, i);
        stamped &= skimmer->passed[count++].stamp != AV_NOPTS_VALUE;
    }
    if (reordered && stamped)
        qsort(skimmer->passed, (size_t)count, sizeof *skimmer->passed, compare_passed);
    for (int i = 0; reordered && !stamped && i < count; i++)
        skimmer->passed[i].stamp = AV_NOPTS_VALUE;
    skimmer->passed[count] = passed_frame(decoder, key);
    skimmer->passed_count = count + 1;
}

static bool look_ahead(Skimmer *skimmer, Decoder *decoder, AVFrame *frame)
{
    const int key = skimmer->key = find_key(skimmer, decoder);
    if (!key)
        return false;
    list_passed(skimmer, decoder, key);
    swell_weigh(&skimmer->weights, &decoder->stretch, key);
    const long long damaged = decoder->demuxer.damage->count;
    if (decoder_decode_alone(decoder, key, frame) && is_whole_picture(frame))
        return true;
    decoder->demuxer.damage->count = damaged; /* it is counted in its turn */
    skimmer->spent++;
    return false;
}

int skimmer_read(Skimmer *skimmer, Decoder *decoder, AVFrame *frame)
{
    if (decoder->demuxer.settings->quick_gap > 0 && !decoder->keeps_packets)
        explain(skimmer, decoder, "of images");
    if (skimmer->idle && look_ahead(skimmer, decoder, frame))
        return SKIMMER_AHEAD;
    skimmer->idle = false;
    const int status = decoder_read(decoder, frame);
    return status == 0 && take_frame(skimmer, decoder, frame) ? SKIMMER_NEXT : status;
}

void skimmer_answer(Skimmer *skimmer, Decoder *decoder, bool calm)
{
    Stretch *stretch = &decoder->stretch;
    if (calm)
        swell_learn(&skimmer->swell, &skimmer->weights);
    if (!skimmer->idle) {
        skimmer->idle = calm && skimmer->may_rest && skimmer->spent < FIRST_ALLOWANCE;
        return;
    }
    stretch->held[skimmer->key].shown = skimmer->idle = calm;
    skimmer->spent = fmax(skimmer->spent + (calm ? -1 : 1), -MOST_SAVINGS);
    if (calm)
        start_at(stretch, skimmer->key);
}
