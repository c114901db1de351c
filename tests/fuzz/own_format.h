/* Reads bytes as an input of one of our own formats, to its end, with a seek on the way. */
#ifndef SUNDER_TESTS_FUZZ_OWN_FORMAT_H
#define SUNDER_TESTS_FUZZ_OWN_FORMAT_H

#include <stdlib.h>
#include <string.h>

#include "video/read/own_format.h"

enum { BUFFER_BYTES = 256, MOST_PACKETS = 64 };

typedef struct Memory {
    const uint8_t *data;
    int64_t size, position;
} Memory;

static int read_memory(void *opaque, uint8_t *bytes, int size)
{
    Memory *memory = opaque;
    const int64_t count = FFMIN(size, memory->size - memory->position);
    if (count <= 0)
        return AVERROR_EOF;
    memcpy(bytes, memory->data + memory->position, (size_t)count);
    memory->position += count;
    return (int)count;
}

static int64_t seek_memory(void *opaque, int64_t offset, int whence)
{
    Memory *memory = opaque;
    return whence == AVSEEK_SIZE ? memory->size : (memory->position = offset);
}

static void read_all(const OwnFormat *format, OwnInput *input)
{
    AVPacket *packet = av_packet_alloc();
    for (int i = 0; i < MOST_PACKETS && format->read(input, packet) == 0; i++) {
        if (packet->size <= 0 || (unsigned)packet->stream_index >= input->context->nb_streams)
            abort();
        if (i == 2)
            format->seek(input, packet->pts);
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
}

static void fuzz_own_format(const OwnFormat *format, const uint8_t *data, size_t size)
{
    static const Address address = {ADDRESS_FILE, "", "", ""};
    static const SourceSettings settings;
    Memory memory = {data, (int64_t)size, 0};
    Damage damage = {0};
    Error error;
    AVIOContext *io = avio_alloc_context(av_malloc(BUFFER_BYTES), BUFFER_BYTES, 0, &memory,
                                         read_memory, NULL, seek_memory);
    OwnInput input = {&address, &settings, avformat_alloc_context(), io, .damage = &damage};
    av_log_set_level(AV_LOG_QUIET);
    if (size >= MAGIC_BYTES && format->recognises(io, data) && avio_seek(io, 0, SEEK_SET) == 0 &&
        format->open(&input, &error))
        read_all(format, &input);
    if (input.state)
        format->close(&input);
    av_free(input.state);
    avformat_free_context(input.context);
    av_free(io->buffer);
    avio_context_free(&io);
}

#endif
