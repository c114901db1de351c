#include "packet_history.h"

#include <libavutil/fifo.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { OVERHEAD_BYTES = 512 }; /* of a packet's structs and padding, so that tiny ones count */

/* A packet that decoding can start from. */
typedef struct Start {
    int64_t number;
    double time;
} Start;

typedef struct Row {
    AVFifo *packets; /* of KeptPacket */
    AVFifo *starts;  /* of Start, for those packets */
    int64_t first;   /* the number of the oldest */
} Row;

struct PacketHistory {
    pthread_mutex_t lock;
    Row rows[TRACK_COUNT];
    size_t bytes, limit;
    double horizon, latest;
    bool paused;
};

void kept_packet_free(KeptPacket *kept)
{
    av_packet_free(&kept->packet);
    av_buffer_unref(&kept->coding);
}

static AVFifo *new_fifo(size_t item_size)
{
    AVFifo *fifo = av_fifo_alloc2(64, item_size, AV_FIFO_FLAG_AUTO_GROW);
    if (fifo)
        av_fifo_auto_grow_limit(fifo, SIZE_MAX / item_size);
    return fifo;
}

PacketHistory *packet_history_new(void)
{
    PacketHistory *history = calloc(1, sizeof *history);
    if (!history)
        return NULL;
    pthread_mutex_init(&history->lock, NULL);
    history->limit = SIZE_MAX;
    history->horizon = history->latest = -INFINITY;
    bool ok = true;
    for (Track track = 0; track < TRACK_COUNT; track++) {
        Row *row = &history->rows[track];
        ok = ok && (row->packets = new_fifo(sizeof(KeptPacket))) &&
             (row->starts = new_fifo(sizeof(Start)));
    }
    if (!ok)
        packet_history_free(&history);
    return history;
}

static bool get_start(const Row *row, size_t index, Start *start)
{
    return av_fifo_peek(row->starts, start, 1, index) >= 0;
}

static bool drop_oldest(PacketHistory *history, Row *row)
{
    KeptPacket kept;
    Start start;
    if (!row->starts || av_fifo_read(row->packets, &kept, 1) < 0)
        return false;
    if (get_start(row, 0, &start) && start.number == row->first)
        av_fifo_drain2(row->starts, 1);
    row->first++;
    history->bytes -= (size_t)kept.packet->size + OVERHEAD_BYTES;
    kept_packet_free(&kept);
    return true;
}

static void drop_before(PacketHistory *history, Row *row, double time)
{
    for (Start next; get_start(row, 1, &next) && next.time <= time;)
        while (row->first < next.number)
            drop_oldest(history, row);
}

static void trim(PacketHistory *history)
{
    Row *video = &history->rows[TRACK_VIDEO], *sound = &history->rows[TRACK_SOUND];
    drop_before(history, video, history->horizon);
    while (history->bytes > history->limit &&
           (drop_oldest(history, video) || drop_oldest(history, sound)))
        continue;
    Start oldest;
    if (get_start(video, 0, &oldest))
        drop_before(history, sound, oldest.time);
}

void packet_history_clear(PacketHistory *history)
{
    pthread_mutex_lock(&history->lock);
    for (Track track = 0; track < TRACK_COUNT; track++)
        while (drop_oldest(history, &history->rows[track]))
            continue;
    history->latest = -INFINITY;
    pthread_mutex_unlock(&history->lock);
}

void packet_history_free(PacketHistory **handle)
{
    PacketHistory *history = *handle;
    if (!history)
        return;
    packet_history_clear(history);
    for (Track track = 0; track < TRACK_COUNT; track++) {
        av_fifo_freep2(&history->rows[track].packets);
        av_fifo_freep2(&history->rows[track].starts);
    }
    pthread_mutex_destroy(&history->lock);
    free(history);
    *handle = NULL;
}

void packet_history_set_limit(PacketHistory *history, size_t bytes)
{
    pthread_mutex_lock(&history->lock);
    history->limit = bytes;
    pthread_mutex_unlock(&history->lock);
}

double packet_history_fullness(PacketHistory *history)
{
    pthread_mutex_lock(&history->lock);
    const double share = (double)history->bytes / (double)history->limit;
    pthread_mutex_unlock(&history->lock);
    return share;
}

void packet_history_add(PacketHistory *history, Track track, KeptPacket *kept)
{
    pthread_mutex_lock(&history->lock);
    Row *row = &history->rows[track];
    const Start start = {row->first + (int64_t)av_fifo_can_read(row->packets), kept->time};
    if (av_fifo_write(row->packets, kept, 1) < 0) { /* as if the network had lost it */
        kept_packet_free(kept);
    } else {
        if (track == TRACK_SOUND || (kept->packet->flags & AV_PKT_FLAG_KEY))
            av_fifo_write(row->starts, (void *)&start, 1);
        if (track == TRACK_VIDEO)
            history->latest = fmax(history->latest, kept->time);
        history->bytes += (size_t)kept->packet->size + OVERHEAD_BYTES;
        history->paused = false;
        trim(history);
    }
    pthread_mutex_unlock(&history->lock);
    *kept = (KeptPacket){0};
}

void packet_history_pause(PacketHistory *history)
{
    pthread_mutex_lock(&history->lock);
    history->paused = true;
    pthread_mutex_unlock(&history->lock);
}

void packet_history_forget(PacketHistory *history, double time)
{
    pthread_mutex_lock(&history->lock);
    history->horizon = time;
    trim(history);
    pthread_mutex_unlock(&history->lock);
}

int64_t packet_history_find(PacketHistory *history, Track track, double time)
{
    pthread_mutex_lock(&history->lock);
    int64_t number = -1;
    Start start;
    for (size_t i = 0; get_start(&history->rows[track], i, &start) && (!i || start.time <= time);
         i++)
        number = start.number;
    pthread_mutex_unlock(&history->lock);
    return number;
}

HistoryAnswer packet_history_get(PacketHistory *history, Track track, int64_t number,
                                 KeptPacket *kept)
{
    pthread_mutex_lock(&history->lock);
    const Row *row = &history->rows[track];
    HistoryAnswer answer = HISTORY_FOUND;
    if (number < row->first) {
        answer = HISTORY_GONE;
    } else if (av_fifo_peek(row->packets, kept, 1, (size_t)(number - row->first)) < 0) {
        answer = history->paused ? HISTORY_PAUSED : HISTORY_NOT_YET;
    } else {
        kept->packet = av_packet_clone(kept->packet);
        kept->coding = av_buffer_ref(kept->coding);
        if (!kept->packet || !kept->coding) {
            kept_packet_free(kept);
            answer = HISTORY_GONE;
        }
    }
    pthread_mutex_unlock(&history->lock);
    return answer;
}

double packet_history_latest(PacketHistory *history)
{
    pthread_mutex_lock(&history->lock);
    const double latest = history->paused ? INFINITY : history->latest;
    pthread_mutex_unlock(&history->lock);
    return latest;
}
