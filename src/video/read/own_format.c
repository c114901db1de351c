#include "own_format.h"

AVStream *own_input_number_frames(OwnInput *input, size_t count, AVRational stated_rate)
{
    AVStream *stream = avformat_new_stream(input->context, NULL);
    if (!stream)
        return NULL;
    input->numbered = true;
    input->rate = input->settings->rate.num ? input->settings->rate : stated_rate;
    input->duration = (double)count / av_q2d(input->rate);
    stream->time_base = av_inv_q(input->rate);
    stream->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
    return stream;
}

void own_input_stamp(AVPacket *packet, size_t index)
{
    packet->pts = packet->dts = (int64_t)index;
    packet->duration = 1;
    packet->flags = AV_PKT_FLAG_KEY;
}
