#include "receiver.h"

#include <pthread.h>
#include <stdlib.h>

#include "video/clock.h"
#include "video/queue.h"

enum {
    CODED_PACKETS = 512, /* seconds of video and sound, yet a few megabytes */
    RAW_PACKETS = 16,    /* each is a whole picture */
};

typedef struct Delivery {
    AVPacket *packet;
    double arrival;
} Delivery;

struct Receiver {
    Demuxer *demuxer;
    Queue *queue;
    pthread_t thread;
    bool running;
    atomic_int frames, key_frames; /* in the queue */
    int status;                    /* why the queue was closed */
    int count; /* of packets, used in turn: a full queue, and one in each side's hands */
    AVPacket *packets[CODED_PACKETS + 2];
};

static void count_packet(Receiver *receiver, const AVPacket *packet, int change)
{
    if (!demuxer_is_video(receiver->demuxer, packet))
        return;
    receiver->frames += change;
    receiver->key_frames += packet->flags & AV_PKT_FLAG_KEY ? change : 0;
}

static void *run(void *arg)
{
    Receiver *receiver = arg;
    for (int i = 0;; i = (i + 1) % receiver->count) {
        AVPacket *packet = receiver->packets[i];
        receiver->status = demuxer_read(receiver->demuxer, packet);
        if (receiver->status < 0)
            break;
        count_packet(receiver, packet, 1);
        if (!queue_push(receiver->queue, &(Delivery){packet, clock_now()}))
            break;
    }
    queue_close(receiver->queue);
    return NULL;
}

Receiver *receiver_start(Demuxer *demuxer)
{
    Receiver *receiver = calloc(1, sizeof *receiver);
    if (!receiver)
        return NULL;
    const bool raw = demuxer->stream->codecpar->codec_id == AV_CODEC_ID_RAWVIDEO;
    const int capacity = raw ? RAW_PACKETS : CODED_PACKETS;
    receiver->demuxer = demuxer;
    receiver->queue = queue_new(capacity, sizeof(Delivery));
    while (receiver->count < capacity + 2 &&
           (receiver->packets[receiver->count] = av_packet_alloc()) != NULL)
        receiver->count++;
    receiver->running = receiver->queue && receiver->count == capacity + 2 &&
                        pthread_create(&receiver->thread, NULL, run, receiver) == 0;
    if (!receiver->running)
        receiver_stop(&receiver);
    return receiver;
}

void receiver_stop(Receiver **handle)
{
    Receiver *receiver = *handle;
    if (!receiver)
        return;
    if (receiver->running) {
        receiver->demuxer->cancelled = true;
        queue_close(receiver->queue);
        pthread_join(receiver->thread, NULL);
    }
    for (int i = 0; i < receiver->count; i++)
        av_packet_free(&receiver->packets[i]);
    queue_free(&receiver->queue);
    free(receiver);
    *handle = NULL;
}

int receiver_read(Receiver *receiver, AVPacket *packet, double *arrival)
{
    Delivery delivery;
    if (queue_pop(receiver->queue, &delivery, QUEUE_FOREVER) != QUEUE_ITEM)
        return receiver->status;
    av_packet_move_ref(packet, delivery.packet);
    count_packet(receiver, packet, -1);
    *arrival = delivery.arrival;
    return 0;
}

bool receiver_has_frame(const Receiver *receiver)
{
    return receiver->frames > 0;
}

bool receiver_has_key_frame(const Receiver *receiver)
{
    return receiver->key_frames > 0;
}
