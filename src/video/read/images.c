#include "images.h"

#include "tiff_stack.h"
#include "video/file.h"
#include "video/sequence.h"

#define MAX_IMAGE_BYTES ((size_t)1 << 30)

typedef struct Images {
    Sequence files;
    size_t next;
} Images;

static bool open_images(OwnInput *input, Error *error)
{
    const char *name = input->address->name;
    Images *images = input->state = av_mallocz(sizeof *images);
    const int status =
        images ? sequence_list(&images->files, input->address->location) : AVERROR(ENOMEM);
    if (status < 0)
        return fail_av(error, name, "cannot open", status);
    if (!images->files.count)
        return fail(error, "%s: no images there, and no videos", name);
    if (tiff_is_stack(images->files.paths[0]))
        return fail(error, "%s: has several pages, so it is an input of its own",
                    images->files.paths[0]);
    AVStream *stream = own_input_number_frames(input, images->files.count, DEFAULT_RATE);
    if (!stream)
        return fail_memory(error);
    stream->codecpar->codec_id = image_codec(images->files.paths[0]);
    return true;
}

static int read_image(OwnInput *input, AVPacket *packet)
{
    Images *images = input->state;
    while (images->next < images->files.count) {
        const char *path = images->files.paths[images->next++];
        uint8_t *bytes;
        size_t size;
        Error ignored;
        if (file_load(path, MAX_IMAGE_BYTES, &bytes, &size, &ignored) && size &&
            av_packet_from_data(packet, bytes, (int)size) == 0) {
            input->context->streams[0]->codecpar->codec_id = image_codec(path);
            own_input_stamp(packet, images->next - 1);
            return 0;
        }
        av_free(bytes);
        input->damage->count++;
    }
    return AVERROR_EOF;
}

static bool seek_image(OwnInput *input, int64_t stamp)
{
    Images *images = input->state;
    images->next = FFMIN((size_t)FFMAX(stamp, 0), images->files.count - 1);
    return true;
}

static void close_images(OwnInput *input)
{
    sequence_free(&((Images *)input->state)->files);
}

const OwnFormat images_format = {NULL, open_images, read_image, seek_image, close_images};
