#include "hardware.h"

#include <libavutil/avstring.h>
#include <libavutil/hwcontext.h>
#include <string.h>

static bool is_auto(const char *wanted)
{
    return !av_strcasecmp(wanted, "auto");
}

static bool is_off(const char *wanted)
{
    return !av_strcasecmp(wanted, "off") || !av_strcasecmp(wanted, "none");
}

/* FFmpeg knows the name of every kind, even of those that it was built without. */
static enum AVHWDeviceType kind_of(const char *wanted)
{
    char name[32] = "";
    for (size_t i = 0; i < FFMIN(strcspn(wanted, ":"), sizeof name - 1); i++)
        name[i] = (char)av_tolower(wanted[i]);
    return av_hwdevice_find_type_by_name(name);
}

bool hardware_check(const char *wanted, Error *error)
{
    return is_auto(wanted) || is_off(wanted) || kind_of(wanted) != AV_HWDEVICE_TYPE_NONE ||
           fail(error, "FFmpeg has no '%s'; try auto, or a name from `ffmpeg -hwaccels`", wanted);
}

static void fall_back(Hardware *hardware, const char *reason, const AVCodecContext *codec)
{
    if (!hardware->said)
        hardware->note("--hwaccel %s: %s %s, so it is decoded in software", hardware->wanted,
                       reason, avcodec_get_name(codec->codec_id));
    hardware->said = true;
}

static bool open_device(Hardware *hardware, enum AVHWDeviceType kind)
{
    if (hardware->device && ((AVHWDeviceContext *)hardware->device->data)->type == kind)
        return true;
    const char *colon = strchr(hardware->wanted, ':');
    const uint64_t bit = UINT64_C(1) << (kind % 64);
    AVBufferRef *device = NULL;
    if (hardware->failed & bit ||
        av_hwdevice_ctx_create(&device, kind, colon && colon[1] ? colon + 1 : NULL, NULL, 0) < 0) {
        hardware->failed |= bit;
        log_forget();
        return false;
    }
    av_buffer_unref(&hardware->device);
    hardware->device = device;
    return true;
}

/* Given a device, FFmpeg picks its pixel format, and software if the device refuses the stream. */
void hardware_attach(Hardware *hardware, AVCodecContext *codec)
{
    if (!hardware || is_off(hardware->wanted))
        return;
    const char *reason = "FFmpeg has no such decoder for";
    const AVCodecHWConfig *config;
    for (int i = 0; (config = avcodec_get_hw_config(codec->codec, i)); i++) {
        if (!(config->methods & AV_CODEC_HW_CONFIG_METHOD_HW_DEVICE_CTX) ||
            !(is_auto(hardware->wanted) || config->device_type == kind_of(hardware->wanted)))
            continue;
        if (open_device(hardware, config->device_type) &&
            (codec->hw_device_ctx = av_buffer_ref(hardware->device)))
            return;
        reason = "no device can be opened for";
    }
    fall_back(hardware, reason, codec);
}

int hardware_fetch(Hardware *hardware, const AVCodecContext *codec, AVFrame *frame)
{
    if (!frame->hw_frames_ctx) {
        if (hardware && codec->hw_device_ctx)
            fall_back(hardware, "the device refuses this size or profile of", codec);
        return 0;
    }
    AVFrame *copy = av_frame_alloc();
    int status = copy ? av_hwframe_transfer_data(copy, frame, 0) : AVERROR(ENOMEM);
    if (status >= 0)
        status = av_frame_copy_props(copy, frame);
    av_frame_unref(frame);
    if (status >= 0)
        av_frame_move_ref(frame, copy);
    av_frame_free(&copy);
    return status;
}

void hardware_free(Hardware *hardware)
{
    av_buffer_unref(&hardware->device);
}
