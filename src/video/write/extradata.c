#include "extradata.h"

#include <libavcodec/defs.h>
#include <libavutil/mem.h>
#include <string.h>

static int adopt(AVCodecParameters *codec, const AVPacket *packet)
{
    size_t size;
    const uint8_t *found = av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, &size);
    if (!found)
        return 0;
    uint8_t *copy = av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!copy)
        return AVERROR(ENOMEM);
    av_free(codec->extradata);
    codec->extradata = memcpy(copy, found, size);
    codec->extradata_size = (int)size;
    return 0;
}

int extradata_extract(AVBSFContext **filter, const char *name, AVCodecParameters *codec,
                      const AVPacket *first)
{
    const AVBitStreamFilter *kind = av_bsf_get_by_name(name);
    AVPacket *packet = av_packet_clone(first);
    int status = !kind     ? AVERROR_BSF_NOT_FOUND
                 : !packet ? AVERROR(ENOMEM)
                           : av_bsf_alloc(kind, filter);
    if (status >= 0 && (status = avcodec_parameters_copy((*filter)->par_in, codec)) >= 0 &&
        (status = av_bsf_init(*filter)) >= 0 &&
        (status = av_bsf_send_packet(*filter, packet)) >= 0 &&
        (status = av_bsf_receive_packet(*filter, packet)) >= 0)
        status = adopt(codec, packet);
    av_packet_free(&packet);
    return status;
}
