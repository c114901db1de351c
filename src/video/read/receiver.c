#include "receiver.h"

#include <pthread.h>
#include <stdlib.h>

#include "video/clock.h"
#include "video/queue.h"

enum {
    CODED_PACKETS = 256, /* seconds of video, yet a few megabytes */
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
    int status; /* why the queue was closed */
    int count;  /* of packets, used in turn: a full queue, and one in each side's hands */
    AVPacket *packets[CODED_PACKETS + 2];
};

static void *run(void *arg)
{
    Receiver *receiver = arg;
    for (int i = 0;; i = (i + 1) % receiver->count) {
        receiver->status = demuxer_read(receiver->demuxer, receiver->packets[i]);
        if (receiver->status < 0 ||
            !queue_push(receiver->queue, &(Delivery){receiver->packets[i], clock_now()}))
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
    const enum AVCodecID codec = demuxer->stream->codecpar->codec_id;
    const bool raw = codec == AV_CODEC_ID_RAWVIDEO || codec == AV_CODEC_ID_WRAPPED_AVFRAME;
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
    *arrival = delivery.arrival;
    return 0;
}

bool receiver_has_more(Receiver *receiver)
{
    return queue_length(receiver->queue) > 0;
}
