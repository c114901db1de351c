#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "compat.h"
#include "file_path.h"

enum {
    BUFFER_BYTES = 1 << 16,
    RESERVE_STEP_BYTES = 1 << 20, /* claimed beyond the need, to make the call rare */
    POLL_MILLISECONDS = 100,      /* how soon a blocked read notices a stop */
};

static _Thread_local const atomic_bool *give_up_writing;

void file_limit_waits(const atomic_bool *give_up)
{
    give_up_writing = give_up;
}

static int note(File *file, int status)
{
    if (status < 0 && !file->error)
        file->error = status;
    return status;
}

static int read_bytes(void *opaque, uint8_t *bytes, int size)
{
    File *file = opaque;
    for (;;) {
        if (file->stop && *file->stop)
            return AVERROR_EXIT;
        struct pollfd ready = {.fd = file->descriptor, .events = POLLIN};
        if (!file->regular && poll(&ready, 1, POLL_MILLISECONDS) <= 0)
            continue;
        const ssize_t count = read(file->descriptor, bytes, (size_t)size);
        if (count >= 0)
            return count ? (int)count : AVERROR_EOF;
        if (errno != EINTR && errno != EAGAIN)
            return note(file, AVERROR(errno));
    }
}

static bool wait_for_room(int descriptor)
{
    struct pollfd ready = {.fd = descriptor, .events = POLLOUT};
    while (poll(&ready, 1, POLL_MILLISECONDS) <= 0)
        if (give_up_writing && *give_up_writing)
            return false;
    return true;
}

int file_write_all(int descriptor, const void *bytes, size_t size)
{
    /* Standard output is shared, so it has to stay blocking. A pipe with room takes PIPE_BUF. */
    struct stat facts;
    const bool careful =
        give_up_writing && fstat(descriptor, &facts) == 0 && !S_ISREG(facts.st_mode);
    bool full = false;
    for (size_t done = 0; done < size;) {
        if ((careful || full) && !wait_for_room(descriptor))
            return AVERROR(ETIMEDOUT);
        const ssize_t count = write(descriptor, (const char *)bytes + done,
                                    careful ? FFMIN(size - done, PIPE_BUF) : size - done);
        full = count < 0 && errno == EAGAIN;
        if (count >= 0)
            done += (size_t)count;
        else if (!full && errno != EINTR)
            return AVERROR(errno);
    }
    return 0;
}

static int write_bytes(void *opaque, WrittenByte *bytes, int size)
{
    File *file = opaque;
    const int status = note(file, file_write_all(file->descriptor, bytes, (size_t)size));
    return status < 0 ? status : size;
}

static int64_t seek(void *opaque, int64_t offset, int whence)
{
    const File *file = opaque;
    struct stat facts;
    if (whence == AVSEEK_SIZE)
        return fstat(file->descriptor, &facts) < 0 ? AVERROR(errno) : facts.st_size;
    const off_t position = lseek(file->descriptor, offset, whence & ~AVSEEK_FORCE);
    return position < 0 ? AVERROR(errno) : position;
}

static int wrap(File *file, int descriptor, bool writing, bool may_seek)
{
    struct stat facts;
    file->descriptor = descriptor;
    file->regular = may_seek && fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
    uint8_t *buffer = av_malloc(BUFFER_BYTES);
    if (buffer)
        file->io = avio_alloc_context(buffer, BUFFER_BYTES, writing, file, read_bytes, write_bytes,
                                      file->regular ? seek : NULL);
    if (file->io)
        return 0;
    av_free(buffer);
    close(descriptor);
    return AVERROR(ENOMEM);
}

int file_open(File *file, const char *path, const atomic_bool *stop)
{
    *file = (File){.stop = stop};
    const int descriptor =
        strcmp(path, "-") ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : dup(STDIN_FILENO);
    return descriptor < 0 ? AVERROR(errno) : wrap(file, descriptor, false, true);
}

int file_spool(File *file, AVIOContext *from)
{
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/sunder-XXXXXX", folder && *folder ? folder : P_tmpdir);
    *file = (File){0};
    const int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        return AVERROR(errno);
    unlink(path);
    uint8_t bytes[BUFFER_BYTES];
    int status = 0;
    for (int count; !status && (count = avio_read(from, bytes, sizeof bytes)) > 0;)
        status = file_write_all(descriptor, bytes, (size_t)count);
    if (!status && lseek(descriptor, 0, SEEK_SET) == 0)
        return wrap(file, descriptor, false, true);
    close(descriptor);
    return status ? status : AVERROR(EIO);
}

int file_open_output(const char *path, int flags)
{
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
        flags = give_up_writing ? O_NONBLOCK : 0; /* a FIFO or a device has nothing to lose */
    const int descriptor = strcmp(path, "-")
                               ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC | flags, 0666)
                               : dup(STDOUT_FILENO);
    return descriptor < 0 ? AVERROR(errno) : descriptor;
}

const char *file_output_name(const char *path)
{
    return strcmp(path, "-") ? path : "standard output";
}

int file_create(File *file, const char *path, bool overwrite)
{
    *file = (File){0};
    const int descriptor = file_open_output(path, overwrite ? O_TRUNC : O_EXCL);
    return descriptor < 0 ? descriptor : wrap(file, descriptor, true, strcmp(path, "-") != 0);
}

static int claim(File *file, int64_t size)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && (rlim_t)size > limit.rlim_cur)
        return AVERROR(EFBIG);
    const int status =
        fallocate(file->descriptor, FALLOC_FL_KEEP_SIZE, file->reserved, size - file->reserved);
    if (status < 0 && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))
        return AVERROR(errno);
    file->reserved = size;
    return 0;
}

int file_reserve(File *file, int64_t size)
{
    if (!file->regular || size <= file->reserved || claim(file, size + RESERVE_STEP_BYTES) == 0)
        return 0;
    return claim(file, size);
}

bool file_is_deleted(const File *file)
{
    struct stat facts;
    return file->regular && fstat(file->descriptor, &facts) == 0 && !facts.st_nlink;
}

static int copy_all(int from, int to)
{
    for (ssize_t count; (count = sendfile(to, from, NULL, INT_MAX)) != 0;)
        if (count < 0 && errno != EINTR)
            return AVERROR(errno);
    return 0;
}

int file_restore(File *file, const char *path)
{
    if (!file_is_deleted(file))
        return 0;
    avio_flush(file->io);
    char own[32];
    snprintf(own, sizeof own, "/proc/self/fd/%d", file->descriptor);
    const int from = open(own, O_RDONLY | O_CLOEXEC);
    if (from < 0)
        return AVERROR(errno);
    file_make_folders(path);
    const int to = file_open_output(path, O_EXCL);
    const int status = to < 0 ? to : copy_all(from, to);
    close(from);
    return to >= 0 && close(to) < 0 && status == 0 ? AVERROR(errno) : status;
}

int file_close(File *file)
{
    if (!file->io)
        return 0;
    if (file->io->write_flag)
        avio_flush(file->io);
    struct stat facts;
    if (file->reserved && fstat(file->descriptor, &facts) == 0 &&
        ftruncate(file->descriptor, facts.st_size) < 0) /* gives back the unused space */
        note(file, AVERROR(errno));
    if (close(file->descriptor) < 0)
        note(file, AVERROR(errno));
    av_freep(&file->io->buffer);
    avio_context_free(&file->io);
    return file->error;
}

/* Grows as it reads, since a pipe has no size. */
static int read_whole(int descriptor, size_t limit, uint8_t **bytes, size_t *size)
{
    struct stat facts;
    const size_t expected = fstat(descriptor, &facts) == 0 ? (size_t)facts.st_size : 0;
    if (expected > limit)
        return AVERROR(EFBIG);
    for (size_t room = 0;;) {
        if (*size == room) {
            room = FFMAX(2 * room, expected + 1);
            if (av_reallocp(bytes, room + AV_INPUT_BUFFER_PADDING_SIZE) < 0)
                return AVERROR(ENOMEM);
        }
        const ssize_t count = read(descriptor, *bytes + *size, room - *size);
        if (count < 0)
            return AVERROR(errno);
        if (count == 0)
            break;
        *size += (size_t)count;
        if (*size > limit)
            return AVERROR(EFBIG);
    }
    memset(*bytes + *size, 0, AV_INPUT_BUFFER_PADDING_SIZE);
    return 0;
}

bool file_load(const char *path, size_t limit, uint8_t **bytes, size_t *size, Error *error)
{
    *bytes = NULL;
    *size = 0;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return fail_av(error, path, "cannot open", AVERROR(errno));
    const int status = read_whole(descriptor, limit, bytes, size);
    close(descriptor);
    if (status == 0)
        return true;
    av_freep(bytes);
    return fail_av(error, path, "cannot read", status);
}

static int write_whole(const char *path, const void *bytes, size_t size, bool durable)
{
    const int descriptor = file_open_output(path, O_TRUNC);
    if (descriptor < 0)
        return descriptor;
    int status = file_write_all(descriptor, bytes, size);
    if (status == 0 && durable && fsync(descriptor) < 0)
        status = AVERROR(errno);
    return close(descriptor) < 0 && status == 0 ? AVERROR(errno) : status;
}

static int write_and_rename(const char *path, const void *bytes, size_t size, bool durable)
{
    char target[PATH_MAX], draft[PATH_MAX];
    if (!realpath(path, target)) /* a symbolic link stays one */
        av_strlcpy(target, path, sizeof target);
    av_strlcpy(draft, target, (size_t)(av_basename(target) - target) + 1);
    av_strlcatf(draft, sizeof draft, ".sunder-%d.part", (int)gettid());
    int status = write_whole(draft, bytes, size, durable);
    if (status == 0 && rename(draft, target) < 0)
        status = AVERROR(errno);
    if (status < 0)
        unlink(draft);
    return status;
}

bool file_replace(const char *path, const void *bytes, size_t size, bool durable, Error *error)
{
    struct stat facts;
    const bool special = !strcmp(path, "-") || (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode));
    const int status = special ? write_whole(path, bytes, size, false)
                               : write_and_rename(path, bytes, size, durable);
    return status == 0 || fail_av(error, file_output_name(path), "cannot write", status);
}
