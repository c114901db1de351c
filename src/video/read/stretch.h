/* The video packets since a recent key frame, kept so that their decoding can be put off, left out,
 * or begun again. */
#ifndef SUNDER_VIDEO_READ_STRETCH_H
#define SUNDER_VIDEO_READ_STRETCH_H

#include <libavcodec/packet.h>
#include <stdbool.h>

/* Ten seconds at 60 frames a second, and a second of raw 1080p. */
enum { STRETCH_PACKETS = 640, STRETCH_BYTES = 80 << 20 };

typedef struct HeldPacket {
    AVPacket *packet;
    int64_t number;
    double stamp; /* seconds of decoding time, or NAN */
    bool shown;   /* its frame has come out of the codec, or is never to */
} HeldPacket;

/* Starts as zeros. */
typedef struct Stretch {
    HeldPacket held[STRETCH_PACKETS]; /* in decoding order */
    int count;
    int fed;        /* the codec has had this many */
    bool restarted; /* the first packet is being decoded once more */
    int64_t bytes;
} Stretch;

static inline bool stretch_is_full(const Stretch *stretch)
{
    return stretch->count == STRETCH_PACKETS || stretch->bytes > STRETCH_BYTES;
}

/* Keeps a reference. The stretch is not full. False without memory. */
bool stretch_add(Stretch *stretch, const AVPacket *packet, int64_t number, double stamp);

/* Lets go of `count` packets from this index on. */
void stretch_drop(Stretch *stretch, int index, int count);

/* An index, or -1. */
int stretch_find(const Stretch *stretch, int64_t number);

typedef enum Showing {
    SHOWING_PLAIN,
    SHOWING_RARE_KEY, /* a key frame after others: the one chance to fall idle */
    SHOWING_AGAIN,
} Showing;

/* Notes that the frame of this packet has come out of the codec. */
Showing stretch_show(Stretch *stretch, int64_t number);

/* Whether packet `later` comes after the key frame at `key`, but is shown before it. */
bool stretch_leads(const Stretch *stretch, int key, int later);

#endif
