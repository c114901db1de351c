#include "folder.h"

#include <dirent.h>
#include <errno.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>

#include "demuxer.h"
#include "tiff_stack.h"

/* A file of such a name is an input even if it is broken, so that its loss is reported. */
#define VIDEO_EXTENSIONS                                                                           \
    "264,265,3gp,asf,avi,dav,flv,h264,h265,hevc,m2ts,m4v,mjpeg,mjpg,mkv,mov,mp4,mpeg,mpg,mts,mxf," \
    "nut,ogv,ts,vob,webm,wmv,y4m"

typedef struct Walk {
    Folder *folder;
    const SourceSettings *settings;
    struct stat left_out, above[FOLDER_MAX_DEPTH];
    Sequence images; /* in the top folder */
} Walk;

static bool holds_video(const char *path, const SourceSettings *settings)
{
    Address address;
    Demuxer demuxer;
    Damage ignored = {0};
    Error unread;
    address_parse(&address, path, settings->format);
    const bool video = demuxer_open(&demuxer, &address, settings, &ignored, &unread) &&
                       (demuxer.own_format || (demuxer.stream->codecpar->width > 0 &&
                                               !strstr(demuxer.context->iformat->name, "_pipe")));
    demuxer_close(&demuxer);
    return video;
}

static bool is_video(const char *path, const SourceSettings *settings)
{
    if (av_match_ext(path, VIDEO_EXTENSIONS))
        return true;
    return image_codec(path) != AV_CODEC_ID_NONE ? tiff_is_stack(path)
                                                 : holds_video(path, settings);
}

static bool is_same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static int list_entries(Sequence *entries, const char *path)
{
    DIR *listing = opendir(path);
    if (!listing)
        return AVERROR(errno);
    int status = 0;
    for (const struct dirent *entry; !status && (entry = readdir(listing)) != NULL;)
        if (*entry->d_name != '.')
            status = sequence_add(entries, path, entry->d_name);
    closedir(listing);
    if (!status)
        sequence_sort(entries);
    return status;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most FOLDER_MAX_DEPTH deep */
static int visit(Walk *walk, const char *path, int depth)
{
    Folder *folder = walk->folder;
    struct stat facts = {0};
    const bool found = stat(path, &facts) == 0;
    if (!S_ISDIR(facts.st_mode)) {
        const bool video = (!found || S_ISREG(facts.st_mode)) && is_video(path, walk->settings);
        if (!video && depth == 1 && image_codec(path) != AV_CODEC_ID_NONE &&
            sequence_add(&walk->images, NULL, path) < 0)
            return AVERROR(ENOMEM);
        return sequence_add(video ? &folder->videos : &folder->strays, NULL, path);
    }
    bool stray = depth == FOLDER_MAX_DEPTH || (depth && is_same(&facts, &walk->left_out));
    for (int i = 0; i < depth; i++)
        stray |= is_same(&facts, &walk->above[i]); /* a link that leads in a circle */
    if (stray)
        return sequence_add(&folder->strays, NULL, path);

    walk->above[depth] = facts;
    Sequence entries = {0};
    int status = list_entries(&entries, path);
    if (status && status != AVERROR(ENOMEM) && depth)
        status = sequence_add(&folder->videos, NULL, path);
    for (size_t i = 0; i < entries.count && !status; i++)
        status = visit(walk, entries.paths[i], depth + 1);
    sequence_free(&entries);
    return status;
}

static size_t stem_length(const char *path)
{
    const char *dot = strrchr(av_basename(path), '.');
    return dot ? (size_t)(dot - path) : strlen(path);
}

/* Both lists are sorted, so *match is likely to be close to the last one. */
static bool is_thumbnail(const char *image, const Sequence *videos, size_t *match)
{
    for (size_t tried = 0; tried < videos->count; tried++, *match = (*match + 1) % videos->count) {
        const size_t stem = stem_length(videos->paths[*match]);
        if (!strncmp(image, videos->paths[*match], stem) && strchr("._-", image[stem]))
            return true;
    }
    return false;
}

/* Recorders put thumbnails beside their videos, named after them. Other numbered images are the
 * footage unless there are more videos, since those may have been made of them. */
static bool holds_frames(const Sequence *images, const Sequence *videos)
{
    const size_t enough = videos->count ? FFMAX(videos->count, 2) : 0;
    size_t frames = 0, match = 0;
    for (size_t i = 0; i < images->count && frames < enough; i++)
        frames += strpbrk(av_basename(images->paths[i]), "0123456789") &&
                  !is_thumbnail(images->paths[i], videos, &match);
    return frames >= enough;
}

bool folder_list(Folder *folder, const char *path, const char *leave_out,
                 const SourceSettings *settings)
{
    *folder = (Folder){.is_sequence = true};
    Walk walk = {.folder = folder, .settings = settings};
    struct stat facts;
    if (stat(path, &facts) < 0) /* a pattern */
        return true;
    if (leave_out)
        stat(leave_out, &walk.left_out);
    const int status = visit(&walk, path, 0);
    if (status < 0)
        folder_free(folder);
    folder->is_sequence = holds_frames(&walk.images, &folder->videos);
    sequence_free(&walk.images);
    return status != AVERROR(ENOMEM);
}

void folder_free(Folder *folder)
{
    sequence_free(&folder->videos);
    sequence_free(&folder->strays);
}
