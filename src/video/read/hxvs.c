#include "hxvs.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

#define TAG_H264 MKTAG('H', 'X', 'V', 'S')
#define TAG_H265 MKTAG('H', 'X', 'V', 'T')
#define TAG_VIDEO MKTAG('H', 'X', 'V', 'F')
#define TAG_SOUND MKTAG('H', 'X', 'A', 'F')
#define TAG_INDEX MKTAG('H', 'X', 'F', 'I')

enum {
    VIDEO_STREAM,
    SOUND_STREAM,
    HEADER_BYTES = 16,
    SOUND_PREFIX_BYTES = 4,
    SOUND_RATE = 8000,
    MAX_STEP = 10000, /* milliseconds between pictures, beyond which the clock was set */
};

typedef struct Block {
    uint32_t tag, size, clock;
    int64_t position;
} Block;

typedef struct Hxvs {
    bool hevc;
    AVPacket *picture; /* being gathered */
    bool has_slice;
    int64_t stamp; /* the latest clock, unwrapped; AV_NOPTS_VALUE before the first */
    bool damaged;
} Hxvs;

/* What the NAL units of a block are. */
typedef struct Units {
    bool opens_picture; /* the first of them cannot belong to the picture before */
    bool has_slice, is_key;
} Units;

static bool recognises(AVIOContext *io, const uint8_t magic[MAGIC_BYTES])
{
    (void)io;
    return AV_RL32(magic) == TAG_H264 || AV_RL32(magic) == TAG_H265;
}

static bool is_header(const uint8_t *bytes)
{
    const uint32_t tag = AV_RL32(bytes);
    const bool sized = tag == TAG_VIDEO || tag == TAG_SOUND || tag == TAG_INDEX;
    return sized ? AV_RL32(bytes + 4) <= HXVS_MAX_PICTURE_BYTES : recognises(NULL, bytes);
}

/* Passes over whatever is no header. Zeros are no damage: cameras claim space ahead. */
static bool read_header(Hxvs *hxvs, AVIOContext *io, Block *block)
{
    uint8_t bytes[HEADER_BYTES] = {0};
    bool more = avio_read(io, bytes, HEADER_BYTES) == HEADER_BYTES;
    while (more && !is_header(bytes)) {
        hxvs->damaged |= bytes[0] != 0;
        memmove(bytes, bytes + 1, HEADER_BYTES - 1);
        bytes[HEADER_BYTES - 1] = (uint8_t)avio_r8(io);
        more = !avio_feof(io);
    }
    for (int i = 0; i < HEADER_BYTES && !more; i++)
        hxvs->damaged |= bytes[i] != 0;
    *block = (Block){AV_RL32(bytes), AV_RL32(bytes + 4), AV_RL32(bytes + 8),
                     avio_tell(io) - HEADER_BYTES};
    return more;
}

/* The clock has 32 bits, and runs from the camera's start. */
static int64_t unwrap(Hxvs *hxvs, uint32_t clock)
{
    return hxvs->stamp = hxvs->stamp == AV_NOPTS_VALUE
                             ? clock
                             : hxvs->stamp + (int32_t)(clock - (uint32_t)hxvs->stamp);
}

/* Packets are padded, so the few bytes after a start code can always be read. */
static Units survey(const AVPacket *block, bool hevc)
{
    Units units = {0};
    const uint8_t *end = block->data + block->size;
    for (const uint8_t *p = block->data;
         !units.has_slice && p < end && (p = memmem(p, (size_t)(end - p), "\0\0\1", 3)); p += 3) {
        const int type = hevc ? p[3] >> 1 & 63 : p[3] & 31;
        const bool is_prefix =
            hevc ? (type >= 32 && type <= 35) || type == 39 : type >= 6 && type <= 9;
        units.has_slice = hevc ? type < 32 : type >= 1 && type <= 5;
        units.is_key = hevc ? type >= 16 && type <= 21 : type == 5;
        if (p - block->data <= 1) /* the first bit of a slice says whether it is the first */
            units.opens_picture = is_prefix || (units.has_slice && (p[hevc ? 5 : 4] & 0x80));
    }
    return units;
}

/* Adds the block in `packet` to its picture. Returns 1 if that completes the picture before, which
 * is then in `packet`, or 0 or an AVERROR. */
static int gather(Hxvs *hxvs, const Block *block, AVPacket *packet)
{
    AVPacket *picture = hxvs->picture;
    const Units units = survey(packet, hxvs->hevc);
    const bool overlong = picture->size + packet->size > HXVS_MAX_PICTURE_BYTES;
    const bool complete = (hxvs->has_slice && units.opens_picture) || overlong;
    hxvs->damaged |= overlong;
    if (complete || !picture->size) {
        FFSWAP(AVPacket, *picture, *packet);
        picture->pos = block->position;
        hxvs->has_slice = false;
    } else {
        if (av_grow_packet(picture, packet->size) < 0)
            return AVERROR(ENOMEM);
        memcpy(picture->data + picture->size - packet->size, packet->data, (size_t)packet->size);
    }
    if (units.has_slice && !hxvs->has_slice) {
        picture->pts = picture->dts = unwrap(hxvs, block->clock);
        picture->flags |= units.is_key ? AV_PKT_FLAG_KEY : 0;
        hxvs->has_slice = true;
    }
    return complete;
}

static int next_packet(Hxvs *hxvs, AVIOContext *io, AVPacket *packet)
{
    for (Block block; read_header(hxvs, io, &block); av_packet_unref(packet)) {
        if (block.tag == TAG_H264 || block.tag == TAG_H265 || !block.size)
            continue; /* also where files were joined */
        const int size = av_get_packet(io, packet, (int)block.size);
        hxvs->damaged |= size != (int)block.size && block.tag != TAG_INDEX;
        if (block.tag == TAG_SOUND && size > SOUND_PREFIX_BYTES) {
            packet->data += SOUND_PREFIX_BYTES;
            packet->size -= SOUND_PREFIX_BYTES;
            packet->stream_index = SOUND_STREAM;
            packet->pts = packet->dts = unwrap(hxvs, block.clock);
            packet->duration = packet->size * 1000LL / SOUND_RATE;
            return 0;
        }
        const int status = block.tag == TAG_VIDEO && size > 0 ? gather(hxvs, &block, packet) : 0;
        if (status < 0)
            av_packet_unref(packet);
        if (status)
            return FFMIN(status, 0);
    }
    if (!hxvs->has_slice)
        return io->error ? io->error : AVERROR_EOF;
    hxvs->has_slice = false;
    av_packet_move_ref(packet, hxvs->picture);
    return 0;
}

static int read_hxvs(OwnInput *input, AVPacket *packet)
{
    Hxvs *hxvs = input->state;
    hxvs->damaged = false;
    const int status = next_packet(hxvs, input->io, packet);
    input->damage->count += hxvs->damaged;
    return status;
}

static bool go_to(OwnInput *input, int64_t position, int64_t stamp)
{
    Hxvs *hxvs = input->state;
    av_packet_unref(hxvs->picture);
    hxvs->has_slice = false;
    hxvs->stamp = stamp;
    return avio_seek(input->io, position, SEEK_SET) >= 0;
}

/* The camera's index is missing or stale after a power cut, and these files are short. So one pass
 * finds the length, the rate, and the key frames up to the first jump of the clock. */
static bool survey_file(OwnInput *input, AVPacket *packet, bool *has_sound)
{
    const atomic_bool *stop = input->settings->stop;
    int64_t last = AV_NOPTS_VALUE, length = 0, steps = 0;
    bool even = true;
    *has_sound = false;
    for (; !(stop && *stop) && next_packet(input->state, input->io, packet) == 0;
         av_packet_unref(packet)) {
        *has_sound |= packet->stream_index == SOUND_STREAM;
        if (packet->stream_index == SOUND_STREAM || packet->pts == AV_NOPTS_VALUE)
            continue;
        if (last != AV_NOPTS_VALUE) {
            const int64_t step = packet->pts - last;
            const bool regular = step > 0 && step <= MAX_STEP;
            even &= regular;
            length += regular ? step : 0;
            steps += regular;
        }
        last = packet->pts;
        if (even && (packet->flags & AV_PKT_FLAG_KEY))
            av_add_index_entry(input->context->streams[VIDEO_STREAM], packet->pos, last, 0, 0,
                               AVINDEX_KEYFRAME);
    }
    if (steps) {
        av_reduce(&input->rate.num, &input->rate.den, 1000 * steps, length, 1000);
        input->duration = (double)(steps + 1) / av_q2d(input->rate);
    }
    return go_to(input, 0, AV_NOPTS_VALUE);
}

static AVCodecParameters *add_stream(OwnInput *input, enum AVMediaType type, enum AVCodecID id)
{
    AVStream *stream = avformat_new_stream(input->context, NULL);
    if (!stream)
        return NULL;
    stream->time_base = (AVRational){1, 1000};
    stream->pts_wrap_bits = 64;
    stream->codecpar->codec_type = type;
    stream->codecpar->codec_id = id;
    return stream->codecpar;
}

static bool open_hxvs(OwnInput *input, Error *error)
{
    Hxvs *hxvs = input->state = av_mallocz(sizeof *hxvs);
    Block first;
    if (!hxvs || !(hxvs->picture = av_packet_alloc()))
        return fail_memory(error);
    hxvs->stamp = AV_NOPTS_VALUE;
    hxvs->hevc = read_header(hxvs, input->io, &first) && first.tag == TAG_H265;
    if (!add_stream(input, AVMEDIA_TYPE_VIDEO, hxvs->hevc ? AV_CODEC_ID_HEVC : AV_CODEC_ID_H264))
        return fail_memory(error);

    bool has_sound = true;
    if (input->address->kind == ADDRESS_FILE) {
        AVPacket *packet = av_packet_alloc();
        const bool surveyed = packet && survey_file(input, packet, &has_sound);
        av_packet_free(&packet);
        if (!surveyed)
            return fail(error, "%s: cannot read it through", input->address->name);
    }
    if (!has_sound)
        return true;
    AVCodecParameters *sound = add_stream(input, AVMEDIA_TYPE_AUDIO, AV_CODEC_ID_PCM_ALAW);
    if (!sound)
        return fail_memory(error);
    sound->sample_rate = SOUND_RATE;
    sound->bits_per_coded_sample = 8;
    sound->block_align = 1;
    av_channel_layout_default(&sound->ch_layout, 1);
    return true;
}

static bool seek_hxvs(OwnInput *input, int64_t stamp)
{
    const AVIndexEntry *key = avformat_index_get_entry_from_timestamp(
        input->context->streams[VIDEO_STREAM], stamp, AVSEEK_FLAG_BACKWARD);
    return key && go_to(input, key->pos, key->timestamp);
}

static void close_hxvs(OwnInput *input)
{
    av_packet_free(&((Hxvs *)input->state)->picture);
}

const OwnFormat hxvs_format = {recognises, open_hxvs, read_hxvs, seek_hxvs, close_hxvs};
