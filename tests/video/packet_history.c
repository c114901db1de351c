#include "video/packet_history.h"

#include <math.h>

#include "base/random.h"
#include "check.h"

enum { PACKETS = 3000, PACKET_BYTES = 1000 };

/* Packet n has the time n. */
static void add(PacketHistory *history, int number, bool key)
{
    KeptPacket kept = {av_packet_alloc(), av_buffer_allocz(sizeof(Coding)), .time = number};
    REQUIRE(kept.packet && kept.coding && av_new_packet(kept.packet, PACKET_BYTES) == 0);
    kept.packet->flags = key ? AV_PKT_FLAG_KEY : 0;
    packet_history_add(history, TRACK_VIDEO, &kept);
}

static HistoryAnswer ask(PacketHistory *history, int64_t number)
{
    KeptPacket kept = {0};
    const HistoryAnswer answer = packet_history_get(history, TRACK_VIDEO, number, &kept);
    CHECK(answer != HISTORY_FOUND || kept.time == (double)number);
    kept_packet_free(&kept);
    return answer;
}

static void it_keeps_just_what_decoding_from_the_horizon_needs(void)
{
    PacketHistory *history = packet_history_new();
    REQUIRE(history);
    Random random = {1};
    int key_before[PACKETS], horizon = 0;
    for (int n = 0; n < PACKETS; n++) {
        const bool key = !n || !random_below(&random, 20);
        key_before[n] = key ? n : key_before[n - 1];
        add(history, n, key);
        if (!random_below(&random, 5))
            horizon += random_below(&random, n - horizon + 1);
        packet_history_forget(history, horizon);
        const int first = key_before[horizon];
        CHECK(packet_history_find(history, TRACK_VIDEO, horizon) == first);
        CHECK(packet_history_find(history, TRACK_VIDEO, INFINITY) == key_before[n]);
        CHECK(ask(history, first - 1) == HISTORY_GONE && ask(history, first) == HISTORY_FOUND);
        CHECK(ask(history, n) == HISTORY_FOUND && ask(history, n + 1) == HISTORY_NOT_YET);
    }
    packet_history_pause(history);
    CHECK(ask(history, PACKETS) == HISTORY_PAUSED);
    packet_history_free(&history);
}

static void the_limit_holds_even_without_key_frames(void)
{
    PacketHistory *history = packet_history_new();
    REQUIRE(history);
    packet_history_set_limit(history, 100 * (size_t)PACKET_BYTES);
    for (int n = 0; n < PACKETS; n++) {
        add(history, n, !n);
        CHECK(packet_history_fullness(history) <= 1 && ask(history, n - 100) == HISTORY_GONE);
    }
    CHECK(packet_history_find(history, TRACK_VIDEO, INFINITY) == -1);
    add(history, PACKETS, true);
    CHECK(packet_history_find(history, TRACK_VIDEO, 0) == PACKETS);
    packet_history_free(&history);
}

int main(void)
{
    RUN(it_keeps_just_what_decoding_from_the_horizon_needs);
    RUN(the_limit_holds_even_without_key_frames);
    return summary();
}
