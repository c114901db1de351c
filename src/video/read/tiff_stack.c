#include "tiff_stack.h"

#include <libavutil/imgutils.h>
#include <libavutil/intreadwrite.h>
#include <string.h>

#include "tiff_layout.h"
#include "video/file.h"

#define MIN_INTERVAL 1e-4 /* seconds between frames; a stated one outside these is not believed */
#define MAX_INTERVAL 86400

typedef struct Stack {
    File copy; /* of an input that cannot seek */
    TIFF *tiff;
    TiffPage first;
    TiffLayout layout;
    uint64_t *directories; /* the offset of each page's */
    int directory_count;
    uint64_t plain_start; /* if pages outnumber directories, they follow each other from here */
    size_t plain_bytes;   /* each; 0 if they do not */
    size_t frames, next;
    bool cut_short;
} Stack;

static void log_error(const char *module, const char *format, va_list args)
{
    (void)module;
    av_vlog(NULL, AV_LOG_ERROR, format, args);
}

void tiff_start(void)
{
    TIFFSetErrorHandler(log_error);
    TIFFSetWarningHandler(NULL); /* every instrument has tags of its own */
}

static tmsize_t read_bytes(thandle_t io, void *bytes, tmsize_t size)
{
    const int count = avio_read(io, bytes, (int)FFMIN(size, INT_MAX));
    return FFMAX(count, 0);
}

static toff_t size_of(thandle_t io)
{
    const int64_t size = avio_size(io);
    return (toff_t)FFMAX(size, 0);
}

static toff_t seek_to(thandle_t io, toff_t offset, int whence)
{
    offset += whence == SEEK_END ? size_of(io) : whence == SEEK_CUR ? (toff_t)avio_tell(io) : 0;
    return offset > size_of(io) || avio_seek(io, (int64_t)offset, SEEK_SET) < 0 ? (toff_t)-1
                                                                                : offset;
}

static int leave_open(thandle_t io)
{
    (void)io;
    return 0;
}

static TIFF *open_tiff(AVIOContext *io)
{
    return avio_seek(io, 0, SEEK_SET) < 0
               ? NULL
               : TIFFClientOpen("TIFF", "rm", io, read_bytes, read_bytes, seek_to, leave_open,
                                size_of, NULL, NULL);
}

static bool is_thumbnail(TIFF *tiff)
{
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    return kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
}

/* Of the first one's size, since not every thumbnail is marked. A broken link to a further page
 * counts as one, so that the loss is reported. */
static bool has_more_pages(TIFF *tiff, const TiffPage *first)
{
    if (tiff_layout_read(tiff, first).pages > 1)
        return true;
    while (!TIFFLastDirectory(tiff)) {
        TiffPage page;
        if (!TIFFReadDirectory(tiff))
            return true;
        tiff_page_describe(tiff, &page);
        if (!is_thumbnail(tiff) && page.width == first->width && page.height == first->height)
            return true;
    }
    return false;
}

static bool is_tiff(const uint8_t magic[MAGIC_BYTES])
{
    const int version = !memcmp(magic, "II", 2)   ? AV_RL16(magic + 2)
                        : !memcmp(magic, "MM", 2) ? AV_RB16(magic + 2)
                                                  : 0;
    return version == TIFF_VERSION_CLASSIC || version == TIFF_VERSION_BIG;
}

/* With `unusual`, also a single page that FFmpeg cannot decode. */
static bool is_stack(AVIOContext *io, bool unusual)
{
    TIFF *tiff = open_tiff(io);
    if (!tiff)
        return false;
    TiffPage page;
    unusual &= tiff_page_describe(tiff, &page) && (TIFFIsBigTIFF(tiff) || page.bits > 16);
    const bool stack = unusual || has_more_pages(tiff, &page);
    TIFFClose(tiff);
    return stack;
}

static bool recognises(AVIOContext *io, const uint8_t magic[MAGIC_BYTES])
{
    return is_tiff(magic) && (!io->seekable || is_stack(io, true));
}

bool tiff_is_stack(const char *path)
{
    File file;
    if (!av_match_ext(path, "tif,tiff") || file_open(&file, path, NULL) < 0)
        return false;
    const bool stack = file.regular && is_stack(file.io, false);
    file_close(&file);
    return stack;
}

static bool list_pages(Stack *stack)
{
    TIFF *tiff = stack->tiff;
    for (bool last = false; !last && !stack->cut_short;) {
        const uint64_t offset = TIFFCurrentDirOffset(tiff);
        if (!is_thumbnail(tiff) &&
            !av_dynarray2_add((void **)&stack->directories, &stack->directory_count, sizeof offset,
                              (const uint8_t *)&offset))
            return false;
        last = TIFFLastDirectory(tiff);
        stack->cut_short =
            !last && (stack->directory_count == TIFF_MAX_PAGES || !TIFFReadDirectory(tiff));
    }
    return stack->directory_count && TIFFSetSubDirectory(tiff, stack->directories[0]);
}

/* ImageJ gives a stack above 4 GB one directory, and so does MetaMorph any stack. */
static size_t count_pages(Stack *stack, uint64_t file_size)
{
    const size_t listed = (size_t)stack->directory_count, declared = stack->layout.pages;
    if (declared <= listed)
        return listed;
    stack->plain_start = TIFFGetStrileOffset(stack->tiff, 0);
    if (stack->plain_start < file_size)
        stack->plain_bytes = tiff_page_plain_bytes(stack->tiff, &stack->first);
    const size_t held =
        stack->plain_bytes ? (file_size - stack->plain_start) / stack->plain_bytes : listed;
    stack->cut_short = FFMIN(held, TIFF_MAX_PAGES) < declared;
    return FFMIN3(held, declared, TIFF_MAX_PAGES);
}

static bool open_stack(OwnInput *input, Error *error)
{
    const char *name = input->address->name;
    Stack *stack = input->state = av_mallocz(sizeof *stack);
    if (!stack)
        return fail_memory(error);
    if (!input->io->seekable) { /* its directories may lie anywhere */
        const int status = file_spool(&stack->copy, input->io);
        if (status < 0)
            return fail_av(error, name, "cannot copy it to a temporary file", status);
        input->io = stack->copy.io;
    }
    if (!(stack->tiff = open_tiff(input->io)) || !list_pages(stack))
        return fail_av(error, name, "cannot read", AVERROR_INVALIDDATA);
    const TiffPage *page = &stack->first;
    if (!tiff_page_describe(stack->tiff, &stack->first))
        return fail(error, "%s: cannot read pages of %ux%u with %d samples of %d bits", name,
                    page->width, page->height, page->samples, page->bits);

    stack->layout = tiff_layout_read(stack->tiff, page);
    const size_t pages = count_pages(stack, size_of(input->io));
    if (stack->layout.channels >=
        pages) /* a writer that was not told the axes calls them all that */
        stack->layout.channels = 1;
    const TiffLayout layout = stack->layout;
    const size_t cycle = layout.run * layout.channels;
    stack->frames = pages / cycle * layout.run + FFMIN(pages % cycle, layout.run);
    if (layout.channels > 1)
        snprintf(input->remark, sizeof input->remark, "has %zu channels, and the first is read",
                 layout.channels);
    const bool timed = layout.interval >= MIN_INTERVAL && layout.interval <= MAX_INTERVAL;
    AVStream *stream = own_input_number_frames(
        input, stack->frames, timed ? av_d2q(1 / layout.interval, 1 << 20) : DEFAULT_RATE);
    if (!stream)
        return fail_memory(error);
    stream->codecpar->codec_id = AV_CODEC_ID_RAWVIDEO;
    stream->codecpar->format = page->pixel_format;
    stream->codecpar->width = (int)page->width;
    stream->codecpar->height = (int)page->height;
    return true;
}

static bool read_plain_page(OwnInput *input, size_t index, uint8_t *pixels)
{
    const Stack *stack = input->state;
    const size_t size = stack->plain_bytes;
    uint8_t *stored = av_malloc(size);
    const bool ok = stored &&
                    seek_to(input->io, stack->plain_start + index * size, SEEK_SET) != (toff_t)-1 &&
                    avio_read(input->io, stored, (int)size) == (int)size;
    if (ok)
        tiff_page_convert(stack->tiff, &stack->first, stored, pixels);
    av_free(stored);
    return ok;
}

static bool read_page(OwnInput *input, size_t frame, uint8_t *pixels)
{
    const Stack *stack = input->state;
    const size_t run = stack->layout.run;
    const size_t index = frame / run * run * stack->layout.channels + frame % run;
    if (stack->plain_bytes)
        return read_plain_page(input, index, pixels);
    TiffPage page;
    return TIFFSetSubDirectory(stack->tiff, stack->directories[index]) &&
           tiff_page_describe(stack->tiff, &page) && page.width == stack->first.width &&
           page.height == stack->first.height && page.pixel_format == stack->first.pixel_format &&
           tiff_page_read(stack->tiff, &page, pixels);
}

static int read_stack(OwnInput *input, AVPacket *packet)
{
    Stack *stack = input->state;
    const TiffPage *page = &stack->first;
    const int size =
        av_image_get_buffer_size(page->pixel_format, (int)page->width, (int)page->height, 1);
    if (av_new_packet(packet, size) < 0)
        return AVERROR(ENOMEM);
    for (; stack->next < stack->frames; input->damage->count++) {
        own_input_stamp(packet, stack->next);
        if (read_page(input, stack->next++, packet->data))
            return 0;
    }
    av_packet_unref(packet);
    input->damage->count += stack->cut_short;
    return AVERROR_EOF;
}

static bool seek_stack(OwnInput *input, int64_t stamp)
{
    Stack *stack = input->state;
    stack->next = FFMIN((size_t)FFMAX(stamp, 0), stack->frames - 1);
    return true;
}

static void close_stack(OwnInput *input)
{
    Stack *stack = input->state;
    if (stack->tiff)
        TIFFClose(stack->tiff);
    file_close(&stack->copy);
    av_free(stack->directories);
}

const OwnFormat tiff_stack_format = {recognises, open_stack, read_stack, seek_stack, close_stack};
