/* Opens an input, with its guards, and picks its video stream. */
#include "demuxer.h"

#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "hxvs.h"
#include "images.h"
#include "tiff_stack.h"
#include "video/clock.h"
#include "video/compat.h"

#define BROADCAST_GAP_SECONDS 10.0         /* where formats allow clock resets; as in ffmpeg */
#define RECORDED_GAP_SECONDS (30 * 3600.0) /* elsewhere a gap is a recorder that paused */
#define GOODBYE_SECONDS 0.5                /* for RTSP's TEARDOWN */

/* Formats that open further files or sockets, and those that draw any text file as a video. */
#define PLAYLIST_FORMATS "concat,hls,dash,imf,sdp,rtp,vobsub,avisynth,vapoursynth"
#define TEXT_FORMATS "tty,bin,xbin,adf,idf"

bool check_picture_size(const char *name, int width, int height, Error *error)
{
    return (width <= SUNDER_MAX_SIDE && height <= SUNDER_MAX_SIDE &&
            (int64_t)width * height <= SUNDER_MAX_PIXELS) ||
           fail(error, "%s: %dx%d is too large: the limit is %d pixels a side and %d in all", name,
                width, height, SUNDER_MAX_SIDE, SUNDER_MAX_PIXELS);
}

static void find_own_format(Demuxer *demuxer, AVIOContext *io)
{
    static const OwnFormat *const formats[] = {&hxvs_format, &tiff_stack_format};
    uint8_t magic[MAGIC_BYTES] = {0};
    avio_read(io, magic, sizeof magic);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(formats) && !demuxer->own_format; i++)
        if (formats[i]->recognises(io, magic))
            demuxer->own_format = formats[i];
    avio_seek(io, 0, SEEK_SET); /* within its buffer, if it is a pipe */
    demuxer->own.io = io;
    log_forget();
}

/* Cameras offer their cards over HTTP. A look costs a request, so the name has to suggest it. */
static void look_at_download(Demuxer *demuxer)
{
    const char *url = demuxer->address->location;
    if (!av_stristart(url, "http", NULL) || !av_match_ext(url, "264,265,tif,tiff"))
        return;
    AVDictionary *options = NULL;
    av_dict_copy(&options, demuxer->settings->options, 0);
    if (avio_open2(&demuxer->download, url, AVIO_FLAG_READ, &demuxer->context->interrupt_callback,
                   &options) >= 0)
        find_own_format(demuxer, demuxer->download);
    if (demuxer->own_format)
        av_dict_copy(&demuxer->unused, options, 0);
    else
        avio_closep(&demuxer->download);
    av_dict_free(&options);
}

static bool open_own_format(Demuxer *demuxer, Error *error)
{
    demuxer->own = (OwnInput){demuxer->address, demuxer->settings, demuxer->context,
                              demuxer->own.io, .damage = demuxer->damage};
    if (!demuxer->download && av_dict_copy(&demuxer->unused, demuxer->settings->options, 0) < 0)
        return fail_memory(error);
    return demuxer->own_format->open(&demuxer->own, error);
}

/* Opens the file ourselves and, unless the user named its format, lets FFmpeg open nothing. */
static bool open_local(Demuxer *demuxer, const AVInputFormat **format, AVDictionary **options,
                       Error *error)
{
    const Address *address = demuxer->address;
    int status = file_open(&demuxer->file, address->location, demuxer->settings->stop);
    if (status < 0)
        return fail_av(error, address->name, "cannot open", status);
    if (isatty(demuxer->file.descriptor))
        return fail(error, "%s: is a terminal, not a video", address->name);
    AVIOContext *io = demuxer->context->pb = demuxer->file.io;
    av_dict_set(options, "protocol_whitelist", *format ? "file,crypto,data" : "none", 0);
    av_dict_set(options, "pattern_type", "none", 0);
    if (*format)
        return true;

    find_own_format(demuxer, io);
    if (demuxer->own_format)
        return true;
    status = av_probe_input_buffer2(io, format, address->location, NULL, 0, 0);
    if (demuxer->file.error)
        return fail_av(error, address->name, "cannot read", demuxer->file.error);
    if (io->bytes_read == 0)
        return fail(error, "%s: is empty", address->name);
    if (status < 0 || av_match_name((*format)->name, TEXT_FORMATS))
        return fail(error, "%s: not a video in any known format", address->name);
    if (av_match_name((*format)->name, PLAYLIST_FORMATS))
        return fail(error, "%s: refers to other files or streams; --input-format %s allows that",
                    address->name, (*format)->name);
    return true;
}

/* Each goes only to the protocols and demuxers that know it. */
static void add_default_options(const Demuxer *demuxer, AVDictionary **options)
{
    const SourceSettings *settings = demuxer->settings;
    av_dict_set(options, "video_size", settings->size, 0);
    av_dict_set(options, "input_format", settings->pixels, 0);
    if (settings->pixels && av_get_pix_fmt(settings->pixels) != AV_PIX_FMT_NONE)
        av_dict_set(options, "pixel_format", settings->pixels, 0);
    if (settings->rate.num)
        av_dict_set(options, "framerate",
                    av_asprintf("%d/%d", settings->rate.num, settings->rate.den),
                    AV_DICT_DONT_STRDUP_VAL);
    if (demuxer->address->kind == ADDRESS_URL) {
        av_dict_set(options, "protocol_blacklist", "file,pipe,fd", 0);
        av_dict_set(options, "rtsp_flags", "prefer_tcp", 0);
        av_dict_set(options, "allowed_media_types", settings->history ? "video+audio" : "video", 0);
    }
    /* Frames wait while FFmpeg studies the stream, so a short look at the rate has to do. */
    if (demuxer_is_remote(demuxer) || settings->low_delay)
        av_dict_set(options, "fpsprobesize", "3", 0);
    if (av_stristart(demuxer->address->location, "rtsp", NULL) && demuxer_is_remote(demuxer))
        av_dict_set(options, "probesize", "32", 0); /* one packet: its SDP has named the codec */
}

static bool open_container(Demuxer *demuxer, Error *error)
{
    const Address *address = demuxer->address;
    const SourceSettings *settings = demuxer->settings;
    const char *named = settings->format                  ? settings->format
                        : address->kind == ADDRESS_DEVICE ? "v4l2"
                                                          : NULL;
    const AVInputFormat *format = named ? av_find_input_format(named) : NULL;
    if (named && !format)
        return fail(error, "%s: FFmpeg has no input format '%s'", address->name, named);
    if (address->kind == ADDRESS_DEVICE)
        demuxer->context->flags |= AVFMT_FLAG_NONBLOCK;

    AVDictionary *options = NULL;
    add_default_options(demuxer, &options);
    if (!format && address->kind == ADDRESS_URL)
        look_at_download(demuxer);
    const bool ok = demuxer_is_remote(demuxer) || open_local(demuxer, &format, &options, error);
    if (!ok || demuxer->own_format) {
        av_dict_free(&options);
        return ok;
    }
    av_dict_copy(&options, settings->options, 0);
    char url[sizeof "file:" + PATH_MAX];
    snprintf(url, sizeof url, "%s%s", demuxer_is_remote(demuxer) ? "" : "file:", address->location);
    const int status = avformat_open_input(&demuxer->context, url, format, &options);
    for (const AVDictionaryEntry *left = NULL;
         (left = av_dict_get(options, "", left, AV_DICT_IGNORE_SUFFIX)) != NULL;)
        if (av_dict_get(settings->options, left->key, NULL, 0))
            av_dict_set(&demuxer->unused, left->key, left->value, 0);
    av_dict_free(&options);
    return status >= 0 ||
           fail_av(error, address->name, "cannot open", demuxer_cause(demuxer, status));
}

static bool study_streams(Demuxer *demuxer, Error *error)
{
    AVFormatContext *context = demuxer->context;
    const char *name = demuxer->address->name;
    const unsigned count = context->nb_streams;
    for (unsigned i = 0; i < count; i++) {
        const AVCodecParameters *codec = context->streams[i]->codecpar;
        if (!check_picture_size(name, codec->width, codec->height, error))
            return false;
    }
    AVDictionary **options = av_calloc(count + 1, sizeof(AVDictionary *));
    if (!options)
        return fail_memory(error);
    for (unsigned i = 0; i < count; i++)
        av_dict_set_int(&options[i], "max_pixels", DECODER_MAX_PIXELS, 0);
    demuxer_start_waiting(demuxer);
    const int status = avformat_find_stream_info(context, options);
    for (unsigned i = 0; i < count; i++)
        av_dict_free(&options[i]);
    av_free(options);
    return (status >= 0 && !demuxer_should_give_up(demuxer)) ||
           fail_av(error, name, "cannot read", demuxer_cause(demuxer, status));
}

/* The largest video that is not cover art. */
static AVStream *pick_stream(const AVFormatContext *context)
{
    AVStream *best = NULL;
    int64_t best_area = -1;
    for (unsigned i = 0; i < context->nb_streams; i++) {
        AVStream *stream = context->streams[i];
        const int64_t area = (int64_t)stream->codecpar->width * stream->codecpar->height;
        stream->discard = AVDISCARD_ALL;
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) && area > best_area) {
            best = stream;
            best_area = area;
        }
    }
    if (best)
        best->discard = AVDISCARD_DEFAULT;
    return best;
}

/* The best that goes with this video. */
static AVStream *pick_sound(AVFormatContext *context, const AVStream *video)
{
    const int index = av_find_best_stream(context, AVMEDIA_TYPE_AUDIO, -1, video->index, NULL, 0);
    if (index < 0)
        return NULL;
    context->streams[index]->discard = AVDISCARD_DEFAULT;
    return context->streams[index];
}

static void describe(Demuxer *demuxer)
{
    AVFormatContext *context = demuxer->context;
    const OwnInput *own = demuxer->own_format ? &demuxer->own : NULL;
    const AVRational rate = own ? own->rate : av_guess_frame_rate(context, demuxer->stream, NULL);
    demuxer->rate_assumed = !is_frame_rate(rate) && !demuxer->own.numbered;
    demuxer->rate = demuxer->rate_assumed ? DEFAULT_RATE : rate;
    demuxer->duration = own ? own->duration : fmax((double)context->duration / AV_TIME_BASE, 0);
    demuxer->segmented = !own && av_match_name(context->iformat->name, "hls,dash");
    AVIOContext *io = own ? own->io : context->pb;
    demuxer->unsized = demuxer->address->kind == ADDRESS_URL && demuxer->duration == 0 &&
                       (demuxer->segmented || !io || avio_size(io) <= 0);
    const SourceKind kind = demuxer->settings->kind;
    demuxer->camera = demuxer_is_remote(demuxer) && kind != SOURCE_KIND_AUTO
                          ? kind == SOURCE_KIND_CAMERA
                          : demuxer->address->kind == ADDRESS_DEVICE || (demuxer->unsized && !own);
    demuxer->stamped = own || !(context->iformat->flags & AVFMT_NOTIMESTAMPS);
    const bool clock_resets = own ? !own->numbered : context->iformat->flags & AVFMT_TS_DISCONT;
    demuxer->max_gap = demuxer->camera || clock_resets
                           ? fmax(BROADCAST_GAP_SECONDS, 2 / av_q2d(demuxer->rate))
                           : fmax(RECORDED_GAP_SECONDS, 2 / av_q2d(demuxer->rate));
}

static int close_io(AVFormatContext *context, AVIOContext *io)
{
    (void)context;
    io_free_blacklist(io);
    return avio_close(io);
}

bool demuxer_open(Demuxer *demuxer, const Address *address, const SourceSettings *settings,
                  Damage *damage, Error *error)
{
    *demuxer = (Demuxer){.address = address, .settings = settings, .damage = damage};
    demuxer->context = avformat_alloc_context();
    if (!demuxer->context)
        return fail_memory(error);
    demuxer->context->interrupt_callback = (AVIOInterruptCB){demuxer_should_give_up, demuxer};
    demuxer->context->io_close2 = close_io;
    demuxer_start_waiting(demuxer);
    if (address->kind == ADDRESS_IMAGES)
        demuxer->own_format = &images_format;
    else if (!open_container(demuxer, error))
        return false;
    demuxer->context->opaque = damage;
    if (!(demuxer->own_format ? open_own_format(demuxer, error) : study_streams(demuxer, error)))
        return false;
    demuxer->stream = pick_stream(demuxer->context);
    if (!demuxer->stream)
        return fail(error, "%s: has no video", address->name);
    describe(demuxer);
    /* Where a rate replaces the timestamps, sound would drift off. */
    if (settings->history && (demuxer->camera || !settings->rate.num))
        demuxer->sound = pick_sound(demuxer->context, demuxer->stream);
    AVCodecParameters *codec = demuxer->stream->codecpar;
    demuxer->unwraps = codec->codec_id == AV_CODEC_ID_WRAPPED_AVFRAME;
    if (demuxer->unwraps)
        codec->codec_id = AV_CODEC_ID_RAWVIDEO;
    return check_picture_size(address->name, codec->width, codec->height, error);
}

void demuxer_close(Demuxer *demuxer)
{
    static const SourceSettings unstoppable;
    demuxer->settings = &unstoppable;
    demuxer->cancelled = false;
    demuxer->deadline = clock_now() + GOODBYE_SECONDS;
    for (AVPacket *packet; demuxer->peeked && av_fifo_read(demuxer->peeked, &packet, 1) >= 0;)
        av_packet_free(&packet);
    av_fifo_freep2(&demuxer->peeked);
    if (demuxer->own.state)
        demuxer->own_format->close(&demuxer->own);
    av_freep(&demuxer->own.state);
    avio_closep(&demuxer->download);
    if (demuxer->context && !demuxer->context->iformat) /* never opened: the stream is ours */
        demuxer->context->pb = NULL;
    if (demuxer->context && demuxer->context->pb != demuxer->file.io)
        io_free_blacklist(demuxer->context->pb);
    avformat_close_input(&demuxer->context);
    file_close(&demuxer->file);
    av_dict_free(&demuxer->unused);
    demuxer->stream = demuxer->sound = NULL;
}
