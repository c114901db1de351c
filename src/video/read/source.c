#include "source.h"

#include <libavdevice/avdevice.h>
#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "connection.h"
#include "skimmer.h"
#include "tiff_stack.h"
#include "timeline.h"
#include "video/clock.h"
#include "video/compat.h"
#include "video/convert.h"

#define CAMERA_TIME_BASE ((AVRational){1, 90000}) /* RTP's; holds across connections */
#define JITTER_SECONDS 0.5    /* timestamps that are out of order by less are not a new clock */
#define END_SLACK_SECONDS 2.0 /* between the last frame and the declared length */
#define GAP_SECONDS 1.0       /* between a camera's frames, and... */
#define GAP_FRAMES 5          /* ...this many frames' worth, are worth a word... */
#define GAP_NOTE_SECONDS 60.0 /* ...at most this often */

struct Source {
    SourceInfo info;
    VideoFormat native, format;
    Connection connection;
    Skimmer skimmer;
    Timeline timeline;
    Converter converter;
    AVFrame *frame; /* as decoded, with its pts on the timeline */
    bool pending;   /* the frame has yet to be handed out */
    bool lost;
    Levels levels;
    bool follows_levels;
    double next_gap_note; /* clock_now() */
    double first_wanted;  /* seconds */
};

void video_start(void (*print)(const char *line))
{
    log_capture(print);
    tiff_start();
    avdevice_register_all();
    avformat_network_init();
}

static int64_t ticks(const Source *source, double seconds)
{
    return llround(fmin(seconds / av_q2d(source->format.time_base), 0x1p60));
}

static bool counts_frames(const Source *source)
{
    return source->connection.settings.rate.num && !source->info.camera &&
           !source->connection.decoder.demuxer.own.numbered;
}

/* Returns the pts of the next frame. */
static int64_t place_on(Timeline *timeline, const Source *source, const PassedFrame *frame)
{
    const Decoder *decoder = &source->connection.decoder;
    const AVRational base = source->format.time_base;
    int64_t stamp = av_rescale_q_rnd(frame->stamp, decoder->time_base, base,
                                     AV_ROUND_NEAR_INF | AV_ROUND_PASS_MINMAX);
    int64_t duration = av_rescale_q(frame->duration, decoder->time_base, base);
    if (!decoder->demuxer.stamped || counts_frames(source))
        stamp = source->info.camera ? ticks(source, decoder_arrival_of(decoder, frame->number))
                                    : TIMELINE_NO_STAMP;
    if (duration <= 0 || duration > source->timeline.max_gap || counts_frames(source))
        duration = av_rescale_q(1, av_inv_q(source->format.rate), base);
    return timeline_place(timeline, stamp, FFMAX(duration, 1));
}

/* The source's frame is the last that is placed. */
static void place(Source *source, const PassedFrame *frame)
{
    const Decoder *decoder = &source->connection.decoder;
    source->frame->pts = place_on(&source->timeline, source, frame);
    source->info.time = video_seconds(&source->format, source->frame->pts);
    source->info.arrival = decoder_arrival_of(decoder, frame->number);
    source->pending = true;
    packet_timer_place(&source->connection.timer, frame->number, source->info.time, source->levels,
                       decoder->codec);
}

static void place_frame(Source *source)
{
    const AVFrame *frame = source->frame;
    if (source->follows_levels)
        levels_follow(&source->levels, frame);
    source->info.skipped = 0;
    place(source, &(PassedFrame){frame->best_effort_timestamp, frame_duration(frame),
                                 frame_packet_number(frame)});
}

static void update_counts(Source *source)
{
    source->info.damaged = FFMAX(source->connection.damage.count, source->connection.damage.logged);
    source->info.dropped += source->connection.decoder.dropped;
    source->connection.decoder.dropped = 0;
}

void source_forget_damage(Source *source)
{
    source->connection.damage.count = 0;
    source->connection.damage.logged = false;
    source->info.damaged = 0;
}

static AVRational nominal_rate(const Source *source)
{
    const Decoder *decoder = &source->connection.decoder;
    if (source->connection.settings.rate.num && source->info.address.kind != ADDRESS_DEVICE)
        return source->connection.settings.rate;
    const bool coded = decoder->demuxer.rate_assumed && is_frame_rate(decoder->codec->framerate);
    return coded ? decoder->codec->framerate : decoder->demuxer.rate;
}

static void describe(Source *source)
{
    const Decoder *decoder = &source->connection.decoder;
    const Demuxer *demuxer = &decoder->demuxer;
    source->info.camera = demuxer->camera;
    source->info.rewindable = address_is_rewindable(&source->info.address);
    source->info.duration = counts_frames(source) ? 0 : demuxer->duration;
    source->info.raw = demuxer->stream->codecpar->codec_id == AV_CODEC_ID_RAWVIDEO;
    av_strlcpy(source->info.remark, demuxer->own.remark, sizeof source->info.remark);

    AVFrame *frame = source->frame;
    source->levels = source->connection.settings.levels;
    source->follows_levels = source->levels.white == source->levels.black &&
                             !source->connection.settings.full_levels && levels_are_needed(frame);
    frame_normalise(frame);
    VideoFormat *format = &source->native;
    *format = video_format(frame->width, frame->height, frame->format, nominal_rate(source));
    format->range = frame->color_range;
    format->matrix = frame->colorspace;
    format->primaries = frame->color_primaries;
    format->transfer = frame->color_trc;
    format->aspect = decoder->aspect.num > 0 ? decoder->aspect : frame->sample_aspect_ratio;
    if (format->aspect.num <= 0 || format->aspect.den <= 0)
        format->aspect = (AVRational){0, 1};
    if (turn_of_frame(source->frame, source->connection.decoder.turn) & TURN_TRANSPOSE) {
        FFSWAP(int, format->width, format->height);
        if (format->aspect.num)
            format->aspect = av_inv_q(format->aspect);
    }
    if (!counts_frames(source))
        format->time_base = demuxer->camera ? CAMERA_TIME_BASE : decoder->time_base;
    source_set_pixel_format(source, source->connection.settings.pixel_format);
}

static void start_timeline(Source *source)
{
    timeline_init(&source->timeline, ticks(source, JITTER_SECONDS),
                  ticks(source, source->connection.decoder.demuxer.max_gap));
    place_frame(source);
}

bool source_open(Source **handle, const char *input, const SourceSettings *settings, Error *error)
{
    Source *source = *handle = calloc(1, sizeof *source);
    if (!source)
        return fail_memory(error);
    source->connection.settings = *settings;
    source->connection.address = &source->info.address;
    source->connection.timer.history = settings->history;
    address_parse(&source->info.address, input, settings->format);
    source->frame = av_frame_alloc();
    if (!(source->frame ? connection_open(&source->connection, source->frame, error)
                        : fail_memory(error))) {
        source_close(handle);
        return false;
    }
    describe(source);
    source->skimmer.frame_seconds = 1 / av_q2d(source->format.rate);
    source->skimmer.counts_frames = counts_frames(source);
    start_timeline(source);
    return true;
}

void source_close(Source **handle)
{
    Source *source = *handle;
    if (!source)
        return;
    av_frame_free(&source->frame);
    connection_close(&source->connection);
    converter_free(&source->converter);
    free(source);
    *handle = NULL;
}

const VideoFormat *source_format(const Source *source)
{
    return &source->format;
}

const SourceInfo *source_info(const Source *source)
{
    return &source->info;
}

void source_set_pixel_format(Source *source, enum AVPixelFormat pixel_format)
{
    source->format = pixel_format == AV_PIX_FMT_NONE
                         ? source->native
                         : video_format_as(&source->native, pixel_format);
}

/* Whether the seek ended at a frame of a known time that is not past the first one wanted. */
static bool try_seek(Source *source, double seconds)
{
    Decoder *decoder = &source->connection.decoder;
    const int64_t stamp = av_rescale_q(ticks(source, seconds) - source->timeline.offset,
                                       source->format.time_base, decoder->time_base);
    if (!decoder_seek(decoder, stamp) || decoder_read(decoder, source->frame) < 0 ||
        source->frame->best_effort_timestamp == AV_NOPTS_VALUE ||
        source->frame->pict_type > AV_PICTURE_TYPE_I)
        return false;
    timeline_seek(&source->timeline);
    place_frame(source);
    return source->info.time <= source->first_wanted;
}

bool source_skip_to(Source *source, double seconds, Error *error)
{
    source->first_wanted = seconds;
    const AVIOContext *bytes = source->connection.decoder.demuxer.context->pb;
    const bool seekable =
        source->info.rewindable || (source->info.address.kind == ADDRESS_URL &&
                                    !source->info.camera && bytes && bytes->seekable);
    if (seconds <= 0 || !seekable || !source->timeline.anchored)
        return true;
    /* An index may be of decoding times, or wrong; then aim earlier, and at last start over. */
    static const double margins[] = {0, 2, 30};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(margins) && margins[i] < seconds; i++)
        if (try_seek(source, seconds - margins[i]))
            return true;
    if (!connection_open(&source->connection, source->frame, error))
        return false;
    start_timeline(source);
    return true;
}

static SourceStatus reconnect(Source *source, Error *error)
{
    const ConnectionStatus status = connection_regain(&source->connection, source->frame, error);
    if (status != CONNECTION_OPEN)
        return status == CONNECTION_ENDED ? SOURCE_END : SOURCE_ERROR;
    const double absence = source->connection.decoder.arrival - source->info.arrival;
    timeline_resume(&source->timeline, ticks(source, absence));
    place_frame(source);
    source->lost = false;
    return SOURCE_BACK;
}

static SourceStatus run_dry(Source *source, int cause, Error *error)
{
    const SourceInfo *info = &source->info;
    const Demuxer *demuxer = &source->connection.decoder.demuxer;
    /* RTSP ends a recording and a broken connection alike. */
    const bool cut_short = !demuxer->context->pb && !info->camera && !demuxer->own_format &&
                           info->address.kind == ADDRESS_URL &&
                           info->time + END_SLACK_SECONDS < info->duration;
    if (cut_short && !connection_is_stopped(&source->connection))
        source->info.damaged++;
    const ConnectionStatus status = connection_explain(&source->connection, cause, error);
    source->lost = status == CONNECTION_LOST;
    source->info.blind = source->connection.blind;
    return source->lost ? SOURCE_LOST : status == CONNECTION_ENDED ? SOURCE_END : SOURCE_ERROR;
}

/* A stall too short to be a loss, or packets skipped to catch up. */
static void note_gap(Source *source, double gap)
{
    if (!source->info.camera || !source->connection.settings.note ||
        clock_now() < source->next_gap_note ||
        gap < fmax(GAP_SECONDS, GAP_FRAMES / av_q2d(source->format.rate)))
        return;
    source->connection.settings.note("%s: saw nothing of the %.1f s before this frame",
                                     source->info.address.name, gap);
    source->next_gap_note = clock_now() + GAP_NOTE_SECONDS;
}

/* Brings a decoded frame to the source's format. */
static bool finish_frame(Source *source, AVFrame *frame, Error *error)
{
    log_forget();
    const int64_t pts = frame->pts;
    const int turn = turn_of_frame(frame, source->connection.decoder.turn);
    int status = levels_stretch(&source->levels, frame, &source->format);
    if (status >= 0)
        status = convert(&source->converter, frame, turn, &source->format);
    frame->pts = pts;
    return status >= 0 ||
           fail_av(error, source->info.address.name, "cannot convert its frames", status);
}

static SourceStatus offer_glance(Source *source, AVFrame *frame, Error *error)
{
    const Skimmer *skimmer = &source->skimmer;
    Timeline trial = source->timeline;
    for (int i = 0; skimmer->idle && i < skimmer->passed_count; i++)
        place_on(&trial, source, &skimmer->passed[i]);
    source->info.glance = video_seconds(&source->format, trial.last);
    const bool ok = av_frame_ref(frame, source->frame) >= 0 ? finish_frame(source, frame, error)
                                                            : fail_memory(error);
    return ok ? SOURCE_GLANCE : SOURCE_ERROR;
}

/* Frames that are passed over get their times like any other, so that later times, and the packets
 * in the history, are as without --quick. */
void source_answer(Source *source, bool calm)
{
    Skimmer *skimmer = &source->skimmer;
    if (skimmer->idle && calm) {
        for (int i = 0; i < skimmer->passed_count; i++)
            place(source, &skimmer->passed[i]);
        source->info.skipped = skimmer->passed_count - 1;
    }
    skimmer_answer(skimmer, &source->connection.decoder, calm);
}

SourceStatus source_read(Source *source, AVFrame *frame, Error *error)
{
    Connection *connection = &source->connection;
    av_frame_unref(frame);
    if (source->lost)
        return reconnect(source, error);
    while (!source->pending || source->info.time < source->first_wanted) {
        const double before = source->info.time;
        const int status =
            connection_is_stopped(connection)
                ? AVERROR_EXIT
                : skimmer_read(&source->skimmer, &connection->decoder, source->frame);
        if (!connection_is_stopped(connection)) /* a read that was cut short looks like damage */
            update_counts(source);
        if (status < 0)
            return run_dry(source, status, error);
        if (status != SKIMMER_AHEAD) {
            place_frame(source);
            note_gap(source, source->info.time - before);
        }
        if (status && source->info.time >= source->first_wanted)
            return offer_glance(source, frame, error);
    }
    source->pending = false;
    av_frame_move_ref(frame, source->frame);
    return finish_frame(source, frame, error) ? SOURCE_FRAME : SOURCE_ERROR;
}

void source_flush_packets(Source *source)
{
    packet_timer_flush(&source->connection.timer);
}
