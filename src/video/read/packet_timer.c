#include "packet_timer.h"

#include <math.h>

#include "video/compat.h"

#define NUDGE_SECONDS 0.001 /* keeps packets without any time in their order */

enum { MAX_OVERTAKING = 96 }; /* frames: threads and reordering together hold back fewer */

static void free_coding(void *opaque, uint8_t *data)
{
    (void)opaque;
    Coding *coding = (Coding *)data;
    for (Track track = 0; track < TRACK_COUNT; track++)
        avcodec_parameters_free(&coding->codecs[track]);
    av_free(coding);
}

/* `model` only lends its codecs. */
static bool set_coding(PacketTimer *timer, const Coding *model)
{
    Coding *coding = av_memdup(model, sizeof *model);
    if (!coding)
        return false;
    bool ok = true;
    for (Track track = 0; track < TRACK_COUNT; track++) {
        AVCodecParameters **codec = &coding->codecs[track];
        if (model->codecs[track])
            ok &= (*codec = avcodec_parameters_alloc()) &&
                  avcodec_parameters_copy(*codec, model->codecs[track]) >= 0;
    }
    AVBufferRef *shared =
        ok ? av_buffer_create((uint8_t *)coding, sizeof *coding, free_coding, NULL, 0) : NULL;
    if (!shared) {
        free_coding(NULL, (uint8_t *)coding);
        return false;
    }
    av_buffer_unref(&timer->coding);
    timer->coding = shared;
    return true;
}

bool packet_timer_describe(PacketTimer *timer, const AVStream *video, const AVStream *sound,
                           double max_gap)
{
    const int32_t *matrix = stream_display_matrix(video);
    Coding coding = {{video->codecpar, sound ? sound->codecpar : NULL}, .turned = matrix != NULL};
    if (sound)
        coding.sound_time_base = sound->time_base;
    if (matrix)
        memcpy(coding.display_matrix, matrix, sizeof coding.display_matrix);
    timer->max_gap = max_gap;
    return !timer->history || set_coding(timer, &coding);
}

static WaitingPacket *waiting_at(PacketTimer *timer, int64_t number)
{
    return number >= timer->first && number < timer->end ? &timer->waiting[number % TIMER_PACKETS]
                                                         : NULL;
}

static void release_oldest(PacketTimer *timer)
{
    WaitingPacket *oldest = &timer->waiting[timer->first++ % TIMER_PACKETS];
    KeptPacket *kept = &oldest->kept;
    const double distance = oldest->stamp - timer->anchor.stamp;
    const bool on_clock = fabs(distance) <= timer->max_gap;
    if (!kept->packet || !timer->anchored || (oldest->track == TRACK_SOUND && !on_clock)) {
        kept_packet_free(kept);
        return;
    }
    if (!oldest->placed) {
        kept->time =
            on_clock ? timer->anchor.kept.time + distance : timer->last_time + NUDGE_SECONDS;
        kept->levels = timer->anchor.kept.levels;
        kept->reordering = timer->anchor.kept.reordering;
    }
    if (oldest->track == TRACK_VIDEO)
        timer->last_time = kept->time;
    packet_history_add(timer->history, oldest->track, kept);
}

static void release_settled(PacketTimer *timer)
{
    for (const WaitingPacket *oldest;
         timer->anchored && (oldest = waiting_at(timer, timer->first));) {
        const bool overtaken = timer->anchor_number > timer->first &&
                               timer->frames - oldest->frames_before >= MAX_OVERTAKING;
        if (!oldest->placed && !oldest->unshown && !overtaken)
            return;
        release_oldest(timer);
    }
}

/* A decoder that starts after this packet has to be told what it brought. */
static void take_new_extradata(PacketTimer *timer, const AVPacket *packet)
{
    size_t size;
    uint8_t *bytes = av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, &size);
    if (!bytes)
        return;
    Coding coding = *(const Coding *)timer->coding->data;
    AVCodecParameters video = *coding.codecs[TRACK_VIDEO];
    video.extradata = bytes;
    video.extradata_size = (int)size;
    coding.codecs[TRACK_VIDEO] = &video;
    set_coding(timer, &coding);
}

int64_t packet_timer_add(PacketTimer *timer, Track track, const AVPacket *packet, double stamp)
{
    if (!timer->history) {
        timer->first++;
        return timer->end++;
    }
    if (timer->end - timer->first == TIMER_PACKETS)
        release_oldest(timer);
    if (track == TRACK_VIDEO)
        take_new_extradata(timer, packet);
    WaitingPacket *fresh = &timer->waiting[timer->end % TIMER_PACKETS];
    *fresh = (WaitingPacket){
        .kept = {.packet = av_packet_clone(packet), .coding = av_buffer_ref(timer->coding)},
        .track = track,
        .stamp = stamp,
        .unshown = track == TRACK_SOUND || (packet->flags & AV_PKT_FLAG_DISCARD),
        .frames_before = timer->frames,
    };
    if (!fresh->kept.packet || !fresh->kept.coding) /* as if the network had lost it */
        kept_packet_free(&fresh->kept);
    return timer->end++;
}

/* Decoding has started here, so it can again, though the container may not have said so or even
 * have known the picture's size. Nothing of this coding has reached the history yet. */
static void note_first_frame(PacketTimer *timer, int64_t number, const AVCodecContext *decoder)
{
    const KeptPacket *own = &waiting_at(timer, number)->kept;
    AVCodecParameters *video = kept_packet_coding(own)->codecs[TRACK_VIDEO];
    if (!video->width) {
        video->width = decoder->width;
        video->height = decoder->height;
    }
    for (int64_t n = timer->first; n < number; n++) {
        const WaitingPacket *earlier = waiting_at(timer, n);
        if (earlier->track == TRACK_VIDEO && earlier->kept.packet &&
            (earlier->kept.packet->flags & AV_PKT_FLAG_KEY))
            return;
    }
    own->packet->flags |= AV_PKT_FLAG_KEY;
}

void packet_timer_place(PacketTimer *timer, int64_t number, double time, Levels levels,
                        const AVCodecContext *decoder)
{
    WaitingPacket *own = waiting_at(timer, number);
    timer->frames++;
    if (own && own->kept.packet && !own->placed) {
        if (!timer->anchored)
            note_first_frame(timer, number, decoder);
        own->placed = timer->anchored = true;
        own->kept.time = time;
        own->kept.levels = levels;
        own->kept.reordering = decoder->has_b_frames;
        timer->anchor = *own;
        timer->anchor_number = number;
        timer->anchor.kept.packet = NULL;
        timer->anchor.kept.coding = NULL;
    }
    release_settled(timer);
}

void packet_timer_pass_over(PacketTimer *timer, int64_t number)
{
    WaitingPacket *own = waiting_at(timer, number);
    if (own)
        own->unshown = true;
}

void packet_timer_flush(PacketTimer *timer)
{
    while (timer->first < timer->end)
        release_oldest(timer);
    timer->anchored = false;
    if (timer->history)
        packet_history_pause(timer->history);
}

void packet_timer_reset(PacketTimer *timer)
{
    timer->anchored = false;
    packet_timer_flush(timer);
    if (timer->history)
        packet_history_clear(timer->history);
}

void packet_timer_free(PacketTimer *timer)
{
    timer->anchored = false;
    while (timer->first < timer->end)
        release_oldest(timer);
    av_buffer_unref(&timer->coding);
}
