/* Readies sound for a container: as it is where players expect that, and otherwise encoded anew,
 * as a camera's G.711 has to be for MP4. */
#ifndef SUNDER_VIDEO_WRITE_SOUND_H
#define SUNDER_VIDEO_WRITE_SOUND_H

#include <libavformat/avformat.h>

#include "sink_settings.h"

typedef struct Sound Sound;

/* NULL if FFmpeg cannot bring this sound into this format. */
Sound *sound_open(const SoundSource *source, const AVOutputFormat *format);
void sound_close(Sound **sound);

/* Of the packets that come out. Their timestamps count samples. */
const AVCodecParameters *sound_codec(const Sound *sound);

/* A packet that starts at `seconds`, or NULL at the end. What is damaged is left out. */
void sound_send(Sound *sound, const AVPacket *packet, double seconds);

/* After every send, until it is false. */
bool sound_receive(Sound *sound, AVPacket *packet);

#endif
