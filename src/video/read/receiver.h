/* Reads a camera's packets on a thread of their own. A backlog then builds up here, where its age
 * is known, instead of in the buffers of the network or the driver. */
#ifndef SUNDER_VIDEO_READ_RECEIVER_H
#define SUNDER_VIDEO_READ_RECEIVER_H

#include "demuxer.h"

typedef struct Feed Feed;

/* The demuxer belongs to the feed until feed_stop(). NULL on failure. */
Feed *feed_start(Demuxer *demuxer);
void feed_stop(Feed **feed);

/* As demuxer_read(); `arrival` is clock_now() when the packet was read. */
int feed_read(Feed *feed, AVPacket *packet, double *arrival);

bool feed_has_more(Feed *feed);

#endif
