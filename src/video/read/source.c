#include "source.h"

#include <libavdevice/avdevice.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder.h"
#include "timeline.h"
#include "video/clock.h"
#include "video/compat.h"
#include "video/convert.h"

#define CAMERA_TIME_BASE ((AVRational){1, 90000}) /* RTP's; holds across connections */
#define JITTER_SECONDS 0.5      /* timestamps that are out of order by less are not a new clock */
#define FIRST_RETRY_SECONDS 0.5 /* doubles with every failure */
#define LAST_RETRY_SECONDS 10.0
#define STOP_POLL_SECONDS 0.1
#define END_SLACK_SECONDS 2.0 /* between the last frame and the declared length */

struct Source {
    SourceSettings settings;
    SourceInfo info;
    VideoFormat native, format;
    Decoder decoder;
    Damage damage;
    Timeline timeline;
    Converter converter;
    AVFrame *frame; /* as decoded, with its pts on the timeline */
    bool pending;   /* the frame has yet to be handed out */
    bool lost;
    double first_wanted; /* seconds */
};

void video_start(void (*print)(const char *line))
{
    log_capture(print);
    avdevice_register_all();
    avformat_network_init();
}

static bool stopped(const Source *source)
{
    return source->settings.stop && *source->settings.stop;
}

static int64_t ticks(const Source *source, double seconds)
{
    return llround(fmin(seconds / av_q2d(source->format.time_base), 0x1p60));
}

static bool counts_frames(const Source *source)
{
    return source->settings.rate.num && !source->info.camera &&
           source->info.address.kind != ADDRESS_IMAGES;
}

static int turn_of_frame(const Source *source)
{
    const AVFrameSideData *own = av_frame_get_side_data(source->frame, AV_FRAME_DATA_DISPLAYMATRIX);
    return own && own->size >= 9 * sizeof(int32_t) ? turn_of_matrix((const int32_t *)own->data)
                                                   : source->decoder.turn;
}

static void place_frame(Source *source)
{
    const Decoder *decoder = &source->decoder;
    const AVRational base = source->format.time_base;
    AVFrame *frame = source->frame;
    int64_t stamp = av_rescale_q_rnd(frame->best_effort_timestamp, decoder->time_base, base,
                                     AV_ROUND_NEAR_INF | AV_ROUND_PASS_MINMAX);
    int64_t duration = av_rescale_q(frame_duration(frame), decoder->time_base, base);
    if (!decoder->demuxer.stamped || counts_frames(source))
        stamp = source->info.camera ? ticks(source, decoder->arrival) : TIMELINE_NO_STAMP;
    if (duration <= 0 || duration > source->timeline.max_gap || counts_frames(source))
        duration = av_rescale_q(1, av_inv_q(source->format.rate), base);
    frame->pts = timeline_place(&source->timeline, stamp, FFMAX(duration, 1));
    source->info.time = video_seconds(&source->format, frame->pts);
    source->info.arrival = decoder->arrival;
    source->pending = true;
}

static void update_counts(Source *source)
{
    source->info.damaged = FFMAX(source->damage.count, source->damage.logged);
    source->info.dropped += source->decoder.dropped;
    source->decoder.dropped = 0;
}

void source_forget_damage(Source *source)
{
    source->damage.count = 0;
    source->damage.logged = false;
    source->info.damaged = 0;
}

/* Opens the input and decodes its first frame. */
static bool connect_input(Source *source, Error *error)
{
    const char *name = source->info.address.name;
    decoder_close(&source->decoder);
    const long long count = source->damage.count;
    const bool logged = source->damage.logged;
    const bool open = decoder_open(&source->decoder, &source->info.address, &source->settings,
                                   &source->damage, error);
    const bool too_large = strstr(log_cause(), "exceeds specified max pixel") != NULL;
    const int status = open && !too_large ? decoder_read(&source->decoder, source->frame) : -1;
    if (source->decoder.demuxer.camera || source->lost) { /* joined between key frames */
        source->damage.count = count;
        source->damage.logged = logged;
    }
    if (status == 0)
        return check_picture_size(name, source->frame->width, source->frame->height, error);
    if (too_large || strstr(log_cause(), "exceeds specified max pixel"))
        return fail(error, "%s: the picture is too large: the limit is %d pixels", name,
                    SUNDER_MAX_PIXELS);
    if (open && status == AVERROR_EOF)
        return fail(error, "%s: no frame could be decoded%s%s", name, *log_cause() ? ": " : "",
                    log_cause());
    return open && fail_av(error, name, "cannot read", status);
}

static AVRational nominal_rate(const Source *source)
{
    const Decoder *decoder = &source->decoder;
    if (source->settings.rate.num && source->info.address.kind != ADDRESS_DEVICE)
        return source->settings.rate;
    const bool coded = decoder->demuxer.rate_assumed && is_frame_rate(decoder->codec->framerate);
    return coded ? decoder->codec->framerate : decoder->demuxer.rate;
}

static void describe(Source *source)
{
    const Decoder *decoder = &source->decoder;
    const Demuxer *demuxer = &decoder->demuxer;
    const AddressKind kind = source->info.address.kind;
    source->info.camera = demuxer->camera;
    source->info.rewindable = kind == ADDRESS_FILE || kind == ADDRESS_IMAGES;
    source->info.duration = counts_frames(source) ? 0 : demuxer->duration;

    AVFrame *frame = source->frame;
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
    if (turn_of_frame(source) & TURN_TRANSPOSE) {
        FFSWAP(int, format->width, format->height);
        if (format->aspect.num)
            format->aspect = av_inv_q(format->aspect);
    }
    if (!counts_frames(source))
        format->time_base = demuxer->camera ? CAMERA_TIME_BASE : decoder->time_base;
    source_set_pixel_format(source, source->settings.pixel_format);
}

static void start_timeline(Source *source)
{
    timeline_init(&source->timeline, ticks(source, JITTER_SECONDS),
                  ticks(source, source->decoder.demuxer.max_gap));
    place_frame(source);
}

bool source_open(Source **handle, const char *input, const SourceSettings *settings, Error *error)
{
    Source *source = *handle = calloc(1, sizeof *source);
    if (!source)
        return fail_memory(error);
    source->settings = *settings;
    address_parse(&source->info.address, input, settings->format);
    source->frame = av_frame_alloc();
    if (!(source->frame ? connect_input(source, error) : fail_memory(error))) {
        source_close(handle);
        return false;
    }
    describe(source);
    start_timeline(source);
    return true;
}

void source_close(Source **handle)
{
    Source *source = *handle;
    if (!source)
        return;
    av_frame_free(&source->frame);
    decoder_close(&source->decoder);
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
    Decoder *decoder = &source->decoder;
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
    const AVIOContext *bytes = source->decoder.demuxer.context->pb;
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
    if (!connect_input(source, error))
        return false;
    start_timeline(source);
    return true;
}

static SourceStatus reconnect(Source *source, Error *error)
{
    const int retries = source->settings.retries;
    double pause = FIRST_RETRY_SECONDS;
    for (int64_t attempt = 0; retries == SOURCE_RETRY_FOREVER || attempt < retries; attempt++) {
        decoder_close(&source->decoder);
        for (const double until = clock_now() + pause; clock_now() < until && !stopped(source);)
            clock_sleep(STOP_POLL_SECONDS);
        if (stopped(source))
            break;
        if (connect_input(source, error)) {
            const double absence = source->decoder.arrival - source->info.arrival;
            timeline_resume(&source->timeline, ticks(source, absence));
            place_frame(source);
            source->lost = false;
            return SOURCE_BACK;
        }
        pause = fmin(2 * pause, LAST_RETRY_SECONDS);
    }
    return stopped(source) ? SOURCE_END : SOURCE_ERROR;
}

static SourceStatus run_dry(Source *source, int status, Error *error)
{
    const SourceInfo *info = &source->info;
    /* A stream from the network has no proper end: its camera is restarting. */
    const bool endless = source->decoder.continuous && info->address.kind == ADDRESS_URL &&
                         source->settings.retries != 0;
    /* RTSP ends a recording and a broken connection alike. */
    const bool cut_short = !source->decoder.demuxer.context->pb && !info->camera &&
                           info->address.kind == ADDRESS_URL &&
                           info->time + END_SLACK_SECONDS < info->duration;
    if (cut_short && !stopped(source))
        source->info.damaged++;
    if (stopped(source) || (status == AVERROR_EOF && !endless))
        return SOURCE_END;
    log_forget();
    error_set_av(error, info->address.name, "cannot read", status);
    source->lost = info->camera && source->settings.retries != 0;
    return source->lost ? SOURCE_LOST : SOURCE_ERROR;
}

SourceStatus source_read(Source *source, AVFrame *frame, Error *error)
{
    av_frame_unref(frame);
    if (source->lost)
        return reconnect(source, error);
    while (!source->pending || source->info.time < source->first_wanted) {
        const int status =
            stopped(source) ? AVERROR_EXIT : decoder_read(&source->decoder, source->frame);
        if (!stopped(source)) /* a read that was cut short looks like damage */
            update_counts(source);
        if (status < 0)
            return run_dry(source, status, error);
        place_frame(source);
    }
    source->pending = false;
    log_forget();
    const int64_t pts = source->frame->pts;
    const int status =
        convert(&source->converter, source->frame, turn_of_frame(source), &source->format);
    if (status < 0) {
        error_set_av(error, source->info.address.name, "cannot convert its frames", status);
        return SOURCE_ERROR;
    }
    av_frame_move_ref(frame, source->frame);
    frame->pts = pts;
    return SOURCE_FRAME;
}
