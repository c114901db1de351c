/* Reads a camera's packets on a thread of their own. A backlog then builds up here, where its age
 * is known, instead of in the buffers of the network or the driver. */
#ifndef SUNDER_VIDEO_READ_RECEIVER_H
#define SUNDER_VIDEO_READ_RECEIVER_H

#include "demuxer.h"

typedef struct Receiver Receiver;

/* The demuxer belongs to the receiver until receiver_stop(). NULL on failure. */
Receiver *receiver_start(Demuxer *demuxer);
void receiver_stop(Receiver **receiver);

/* As demuxer_read(); `arrival` is clock_now() when the packet was read. */
int receiver_read(Receiver *receiver, AVPacket *packet, double *arrival);

/* Whether one is waiting to be read. */
bool receiver_has_frame(const Receiver *receiver);
bool receiver_has_key_frame(const Receiver *receiver);

#endif
