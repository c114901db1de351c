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

struct Feed {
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
    Feed *feed = arg;
    for (int i = 0;; i = (i + 1) % feed->count) {
        feed->status = demuxer_read(feed->demuxer, feed->packets[i]);
        if (feed->status < 0 ||
            !queue_push(feed->queue, &(Delivery){feed->packets[i], clock_now()}))
            break;
    }
    queue_close(feed->queue);
    return NULL;
}

Feed *feed_start(Demuxer *demuxer)
{
    Feed *feed = calloc(1, sizeof *feed);
    if (!feed)
        return NULL;
    const enum AVCodecID codec = demuxer->stream->codecpar->codec_id;
    const bool raw = codec == AV_CODEC_ID_RAWVIDEO || codec == AV_CODEC_ID_WRAPPED_AVFRAME;
    const int capacity = raw ? RAW_PACKETS : CODED_PACKETS;
    feed->demuxer = demuxer;
    feed->queue = queue_new(capacity, sizeof(Delivery));
    while (feed->count < capacity + 2 && (feed->packets[feed->count] = av_packet_alloc()) != NULL)
        feed->count++;
    feed->running = feed->queue && feed->count == capacity + 2 &&
                    pthread_create(&feed->thread, NULL, run, feed) == 0;
    if (!feed->running)
        feed_stop(&feed);
    return feed;
}

void feed_stop(Feed **handle)
{
    Feed *feed = *handle;
    if (!feed)
        return;
    if (feed->running) {
        feed->demuxer->cancelled = true;
        queue_close(feed->queue);
        pthread_join(feed->thread, NULL);
    }
    for (int i = 0; i < feed->count; i++)
        av_packet_free(&feed->packets[i]);
    queue_free(&feed->queue);
    free(feed);
    *handle = NULL;
}

int feed_read(Feed *feed, AVPacket *packet, double *arrival)
{
    Delivery delivery;
    if (queue_pop(feed->queue, &delivery, QUEUE_FOREVER) != QUEUE_ITEM)
        return feed->status;
    av_packet_move_ref(packet, delivery.packet);
    *arrival = delivery.arrival;
    return 0;
}

bool feed_has_more(Feed *feed)
{
    return queue_length(feed->queue) > 0;
}
