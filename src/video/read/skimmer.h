/* Decodes only the key frames while the caller finds them calm. It is in one of two states:
 *
 *   awake   Every frame is decoded. About once a second a key frame is put up for a glance, and if
 *           that is calm, the skimmer falls idle.
 *   idle    Packets are kept, and only the next such key frame is decoded. If it is calm too, the
 *           frames before it are passed over. If not, or if the packets swell or go on for too
 *           long, it wakes and decodes what it has kept. */
#ifndef SUNDER_VIDEO_READ_SKIMMER_H
#define SUNDER_VIDEO_READ_SKIMMER_H

#include "decoder.h"
#include "swell.h"

/* From skimmer_read(), beside 0 and errors. Both ask for skimmer_answer(). */
enum {
    SKIMMER_NEXT = 1, /* the frame is the next one, whatever the answer */
    SKIMMER_AHEAD,    /* it is the last of `passed`, and the next one only if it is calm */
};

/* What the frame of a packet would say of its time. */
typedef struct PassedFrame {
    int64_t stamp, duration; /* in the decoder's time base */
    int64_t number;          /* of the packet */
} PassedFrame;

/* Starts as zeros, but for the first two, and lasts from connection to connection. */
typedef struct Skimmer {
    double frame_seconds; /* where timestamps don't tell */
    bool counts_frames;   /* or are not to be used */

    PassedFrame passed[STRETCH_PACKETS]; /* in the order of showing */
    int passed_count;

    bool idle;
    bool may_rest; /* the stretch before the latest glance could have been passed over */
    bool open_gop; /* a frame has been decoded after a key frame, but shown before it */
    int key;       /* the index in the stretch of the frame that is ahead */
    double spent;  /* on waking, in stretches; negative while there are savings */
    Swell swell;
    Weights weights; /* of that stretch */
    bool explained;  /* why it decodes more */
} Skimmer;

/* In place of decoder_read(). */
int skimmer_read(Skimmer *skimmer, Decoder *decoder, AVFrame *frame);
void skimmer_answer(Skimmer *skimmer, Decoder *decoder, bool calm);

#endif
