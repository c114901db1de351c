#include "fingerprint.h"

#include <fcntl.h>
#include <libavutil/avstring.h>
#include <libavutil/md5.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/arguments/paths.h"
#include "cli/common/json.h"
#include "video/file.h"
#include "video/file_path.h"
#include "video/sequence.h"

/* Planning must not read a whole archive. New footage differs from old all through, so samples
 * from end to end tell them apart. */
enum {
    BLOCK_BYTES = 16384,
    FOOTAGE_BLOCKS = 16,
    SAMPLED_IMAGES = 16,
    OTHER_BLOCKS = 4096, /* all of any config, image or model in common use */
    CONTENT_BYTES = 8,
    MAX_RECORD_BYTES = 16 << 20,
};

typedef struct Content {
    char hex[2 * CONTENT_BYTES + 1]; /* "" if there is nothing to read */
} Content;

static void add_number(struct AVMD5 *hash, intmax_t number)
{
    char text[32];
    av_md5_update(hash, (const uint8_t *)text, (size_t)snprintf(text, sizeof text, "%jd ", number));
}

/* Adds the file's samples to one hash, and the time of its last change to the other. */
static bool add_file(struct AVMD5 *content, struct AVMD5 *times, const char *path, int64_t blocks)
{
    struct stat facts;
    if (stat(path, &facts) < 0 || !S_ISREG(facts.st_mode))
        return false;
    add_number(content, facts.st_size);
    if (times) {
        add_number(times, facts.st_mtim.tv_sec);
        add_number(times, facts.st_mtim.tv_nsec);
    }
    blocks = FFMIN(blocks, (facts.st_size + BLOCK_BYTES - 1) / BLOCK_BYTES);
    const int descriptor = blocks ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return !blocks;
    for (int64_t i = 0; i < blocks; i++) {
        uint8_t bytes[BLOCK_BYTES];
        const ssize_t count = pread(descriptor, bytes, sizeof bytes,
                                    i ? av_rescale(facts.st_size - BLOCK_BYTES, i, blocks - 1) : 0);
        av_md5_update(content, bytes, (size_t)FFMAX(count, 0));
    }
    close(descriptor);
    return true;
}

static bool add_footage(struct AVMD5 *content, struct AVMD5 *times, const char *input)
{
    Address address;
    address_parse(&address, input, NULL);
    if (address.kind != ADDRESS_IMAGES)
        return add_file(content, times, address.location, FOOTAGE_BLOCKS);
    Sequence images;
    sequence_list(&images, address.location);
    const size_t count = images.count, every = count / SAMPLED_IMAGES + 1;
    for (size_t i = 0; i < count; i++)
        add_file(content, times, images.paths[i], i % every ? 0 : FOOTAGE_BLOCKS);
    sequence_free(&images);
    return count > 0;
}

static Content content_of(const char *path, bool is_footage, struct AVMD5 *times)
{
    Content content = {""};
    struct AVMD5 *hash = av_md5_alloc();
    if (!hash)
        return content;
    uint8_t sum[16];
    av_md5_init(hash);
    const bool read =
        is_footage ? add_footage(hash, times, path) : add_file(hash, NULL, path, OTHER_BLOCKS);
    av_md5_final(hash, sum);
    av_free(hash);
    for (int i = 0; read && i < CONTENT_BYTES; i++)
        av_strlcatf(content.hex, sizeof content.hex, "%02x", sum[i]);
    return content;
}

static void put_file(Json *files, const char *path, struct AVMD5 *footage_times)
{
    const Content content = content_of(path, footage_times != NULL, footage_times);
    if (!*content.hex && !footage_times) /* polygons, say */
        return;
    Json file = json_new_object();
    json_put_text(&file, "path", path);
    json_put_text(&file, "content", content.hex);
    json_put_child(files, NULL, file);
}

bool fingerprints_take(Fingerprints *prints, const Arguments *arguments, int index)
{
    av_bprint_init(&prints->record, 0, AV_BPRINT_SIZE_UNLIMITED);
    struct AVMD5 *hash = av_md5_alloc();
    if (!hash)
        return false;
    av_md5_init(hash);
    Json record = json_new_object(), files = json_new_array();
    put_file(&files, arguments->inputs.items[index], hash);
    for (int i = 0; i < arguments->configs.count; i++)
        put_file(&files, arguments->configs.items[i], NULL);
    for (int i = 0; i < arguments->ignore.count; i++)
        put_file(&files, arguments->ignore.items[i], NULL);
    for (int i = 0; i < arguments->zones.shapes.count; i++)
        put_file(&files, arguments->zones.shapes.items[i], NULL);
    Paths paths;
    Error checked_before;
    if (paths_expand(&paths, arguments, index, time(NULL), &checked_before))
        put_file(&files, paths.of[PATH_LOAD_MODEL], NULL);
    json_put_child(&record, "files", files);

    const bool ok = json_print(&prints->record, record);
    av_md5_update(hash, (const uint8_t *)prints->record.str, strlen(prints->record.str));
    av_md5_final(hash, prints->digest);
    av_free(hash);
    return ok;
}

void fingerprints_free(Fingerprints *prints)
{
    av_bprint_finalize(&prints->record, NULL);
}

static void name_record(char path[PATH_MAX], const char *events)
{
    const char *name = av_basename(events);
    snprintf(path, PATH_MAX, "%.*s.inputs/%s", (int)(name - events), events, name);
}

bool fingerprints_save(const Fingerprints *prints, const char *events, Error *error)
{
    char path[PATH_MAX];
    name_record(path, events);
    file_make_folders(path);
    return file_replace(path, prints->record.str, prints->record.len, false, error);
}

static bool check_files(const json_object *files, const char *record, Error *error)
{
    if (!json_object_is_type(files, json_type_array))
        return fail(error, "%s: is damaged", record);
    for (size_t i = 0; i < json_object_array_length(files); i++) {
        const json_object *file = json_object_array_get_idx(files, i);
        const char *path = json_get_text(file, "path"), *then = json_get_text(file, "content");
        if (!path || !then)
            return fail(error, "%s: is damaged", record);
        const Content now = content_of(path, i == 0, NULL);
        if (*then && *now.hex && strcmp(now.hex, then) != 0)
            return fail(error, "%s: has changed since the plan was made", path);
    }
    return true;
}

bool fingerprints_still_hold(const char *events, Error *error)
{
    char path[PATH_MAX];
    name_record(path, events);
    uint8_t *bytes;
    size_t size;
    if (access(path, F_OK) < 0)
        return true;
    if (!file_load(path, MAX_RECORD_BYTES, &bytes, &size, error))
        return false;
    json_object *record = json_parse_object((const char *)bytes);
    const bool ok = check_files(json_object_object_get(record, "files"), path, error);
    json_object_put(record);
    av_free(bytes);
    return ok;
}
