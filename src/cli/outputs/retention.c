#include "retention.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <libavutil/common.h>
#include <libavutil/crc.h>
#include <libavutil/mem.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/message.h"
#include "video/clock.h"

#define LOOK_SECONDS 60.0 /* between looks, unless the age limit is shorter still */

enum { MARK_REACH = 8192 }; /* bytes from a file's start or end; containers keep metadata there */

typedef struct ClipFile {
    char name[NAME_MAX + 1];
    ino_t inode;
    off_t size;
    double modified; /* seconds since 1970 */
    bool ours;
    bool stuck; /* it could not be deleted, which has been said */
} ClipFile;

ClipMark retention_mark(const char *path)
{
    const char *name = av_basename(path);
    ClipMark mark;
    snprintf(mark.text, sizeof mark.text, "sunder clip %08x",
             (unsigned)av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX,
                              (const uint8_t *)name, strlen(name)));
    return mark;
}

static bool has_mark(int folder, const ClipFile *file)
{
    const int descriptor =
        openat(folder, file->name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const ClipMark mark = retention_mark(file->name);
    const off_t places[] = {0, FFMAX(file->size - MARK_REACH, 0)};
    bool found = false;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(places) && !found; i++) {
        char bytes[MARK_REACH];
        const ssize_t count = pread(descriptor, bytes, sizeof bytes, places[i]);
        found = count > 0 && memmem(bytes, (size_t)count, mark.text, strlen(mark.text));
    }
    close(descriptor);
    return found;
}

static int by_inode(const void *a, const void *b)
{
    return FFDIFFSIGN(((const ClipFile *)a)->inode, ((const ClipFile *)b)->inode);
}

static int by_age(const void *left, const void *right)
{
    const ClipFile *a = left, *b = right;
    return a->modified == b->modified ? strcmp(a->name, b->name)
                                      : FFDIFFSIGN(a->modified, b->modified);
}

static void list_files(Retention *retention, DIR *folder)
{
    ClipFile *known = retention->files;
    const size_t known_count = (size_t)retention->count;
    retention->files = NULL;
    retention->count = 0;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        struct stat facts;
        if (fstatat(dirfd(folder), entry->d_name, &facts, AT_SYMLINK_NOFOLLOW) < 0 ||
            !S_ISREG(facts.st_mode))
            continue;
        ClipFile file = {.inode = facts.st_ino,
                         .size = facts.st_size,
                         .modified =
                             (double)facts.st_mtim.tv_sec + 1e-9 * (double)facts.st_mtim.tv_nsec};
        av_strlcpy(file.name, entry->d_name, sizeof file.name);
        const ClipFile *seen =
            known ? bsearch(&file, known, known_count, sizeof file, by_inode) : NULL;
        if (seen && seen->size == file.size && by_age(seen, &file) == 0)
            file = *seen;
        else
            file.ours = has_mark(dirfd(folder), &file);
        if (!av_dynarray2_add((void **)&retention->files, &retention->count, sizeof file,
                              (const uint8_t *)&file))
            break;
    }
    av_free(known);
}

static void delete_excess(Retention *retention, int folder)
{
    const double now = clock_read(CLOCK_REALTIME);
    double total = 0;
    for (int i = retention->count - 1; i >= 0; i--) {
        ClipFile *file = &retention->files[i];
        if (!file->ours)
            continue;
        const bool newest = total == 0;
        total += (double)file->size;
        const bool excess = (retention->max_age > 0 && now - file->modified > retention->max_age) ||
                            (retention->max_size > 0 && total > retention->max_size && !newest);
        if (!excess || unlinkat(folder, file->name, 0) == 0 || errno == ENOENT || file->stuck)
            continue;
        file->stuck = true;
        message_error("%s/%s: cannot delete: %s", retention->folder, file->name, strerror(errno));
    }
}

void retention_prune(Retention *retention)
{
    DIR *folder =
        retention->max_age > 0 || retention->max_size > 0 ? opendir(retention->folder) : NULL;
    retention->next_look =
        clock_now() +
        (retention->max_age > 0 ? fmin(LOOK_SECONDS, retention->max_age / 2) : LOOK_SECONDS);
    if (!folder)
        return;
    list_files(retention, folder);
    if (retention->files) {
        qsort(retention->files, (size_t)retention->count, sizeof(ClipFile), by_age);
        delete_excess(retention, dirfd(folder));
        qsort(retention->files, (size_t)retention->count, sizeof(ClipFile), by_inode);
    }
    closedir(folder);
}

void retention_prune_if_due(Retention *retention)
{
    if (clock_now() >= retention->next_look)
        retention_prune(retention);
}

void retention_free(Retention *retention)
{
    av_freep(&retention->files);
    retention->count = 0;
}
