#include "part.h"

#include <libavutil/mem.h>
#include <string.h>

#include "video/file.h"

#define MAX_FILE_BYTES (8 * REPORT_PICTURE_BYTES)

enum { FORMAT = 1 };

static bool add_line(AVBPrint *out, Json json)
{
    const bool ok = json_print(out, json);
    av_bprint_chars(out, '\n', 1);
    return ok && av_bprint_is_complete(out);
}

static bool print_part(AVBPrint *out, const Summary *summary, const Album *portraits)
{
    av_bprintf(out, "{\"type\":\"part\",\"format\":%d}\n", FORMAT);
    if (!summary->width)
        return true;
    Json head = summary_to_json(summary);
    json_put_child(&head, "map", motion_map_to_json(&summary->map));
    bool ok = add_line(out, head) && (!photo_jpeg(&summary->background) ||
                                      add_line(out, photo_to_json(&summary->background)));
    for (int i = 0; ok && i < portraits->count; i++)
        ok = add_line(out, photo_to_json(&portraits->photos[i]));
    return ok;
}

bool part_save(Report *report, Error *error)
{
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    album_trim(&report->portraits, REPORT_PICTURE_BYTES);
    const bool ok = print_part(&out, &report->summary, &report->portraits) && !report->out_of_memory
                        ? file_replace(report->path, out.str, out.len, false, error)
                        : fail(error, "%s: out of memory", report->path);
    av_bprint_finalize(&out, NULL);
    return ok;
}

static bool add_photo(Report *report, json_object *json, Renumbering objects)
{
    Photo photo = {0}, *background = &report->summary.background;
    const json_object *caption = json_object_object_get(json, "caption");
    const char *of = json_get_text(caption, "of");
    json_object *id = json_object_object_get(caption, "object");
    if (id)
        json_object_set_int64(id, objects.apply(objects.user, json_object_get_int64(id)));
    const bool ok = of && photo_from_json(&photo, json);
    if (ok && strcmp(of, "background") != 0)
        report_add_portrait(report, &photo);
    else if (ok && (!background->caption || photo.weight > background->weight))
        FFSWAP(Photo, photo, *background);
    photo_free(&photo);
    return ok;
}

static bool add_record(Report *report, json_object *json, bool first, Renumbering objects)
{
    const char *type = json_get_text(json, "type");
    if (!type || first)
        return type && json_object_get_int(json_object_object_get(json, "format")) == FORMAT;
    if (!strcmp(type, "summary"))
        return summary_add_json(&report->summary, json);
    return strcmp(type, "photo") != 0 || add_photo(report, json, objects);
}

bool part_load(Report *report, const char *path, Renumbering objects, Error *error)
{
    uint8_t *bytes;
    size_t size;
    if (!file_load(path, MAX_FILE_BYTES, &bytes, &size, error))
        return false;
    char *rest = (char *)bytes;
    bool ok = true;
    for (int number = 1; ok && rest && (*rest || number == 1); number++) {
        json_object *json = json_parse_object(strsep(&rest, "\n"));
        ok = add_record(report, json, number == 1, objects) ||
             fail(error, "%s, line %d: is damaged, or of a later release", path, number);
        json_object_put(json);
    }
    av_free(bytes);
    return ok;
}
