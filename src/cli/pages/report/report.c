#include "report.h"

#include <libavutil/avstring.h>

#include "cli/pages/embedded.h"
#include "link.h"
#include "video/file.h"
#include "video/file_path.h"

#define DATA_TAG "<script id=\"data\" type=\"application/jsonl\">"
#define SCENE_BYTES (REPORT_PICTURE_BYTES / 4) /* the most for backgrounds and maps */

/* The page has no use for these: an end repeats its start. */
#define UNSHOWN_TYPES "motion_start,object_start,outlier_frame"

void report_open(Report *report, const char *path)
{
    av_strlcpy(report->path, path, sizeof report->path);
    av_bprint_init(&report->lines, 0, AV_BPRINT_SIZE_UNLIMITED);
}

void report_close(Report *report)
{
    if (*report->path)
        av_bprint_finalize(&report->lines, NULL);
    album_free(&report->scenes);
    album_free(&report->portraits);
    summary_free(&report->summary);
    memset(report, 0, sizeof *report);
}

/* JSON has a < only within text, where its escape cannot end the script that holds it. */
static void add_escaped(AVBPrint *out, const char *json)
{
    for (const char *mark; (mark = strchr(json, '<')) != NULL; json = mark + 1)
        av_bprintf(out, "%.*s\\u003c", (int)(mark - json), json);
    av_bprintf(out, "%s", json);
}

static bool add_line(AVBPrint *out, Json json)
{
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool ok = json_print(&line, json);
    add_escaped(out, line.str);
    av_bprintf(out, "\n");
    av_bprint_finalize(&line, NULL);
    return ok && av_bprint_is_complete(out);
}

void report_begin_input(Report *report, const char *name, bool live)
{
    Json json = json_new_object();
    json_put_text(&json, "type", "input");
    json_put_text(&json, "name", name);
    report->out_of_memory |= !add_line(&report->lines, json);
    report->live = live;
    report->events_start = report->lines.len;
    report->events = 0;
}

static void put_link(Json *links, const char *page, const char *clip)
{
    AVBPrint url;
    av_bprint_init(&url, 0, AV_BPRINT_SIZE_UNLIMITED);
    link_print(&url, page, clip ? clip : "");
    json_put_text(links, NULL, url.str);
    links->failed |= !av_bprint_is_complete(&url);
    av_bprint_finalize(&url, NULL);
}

/* In place of the paths of its clips, their URLs. */
static void link_clips(Json *event, const char *page)
{
    const json_object *all = json_object_object_get(event->root, "clips");
    const char *first = json_get_text(event->root, "clip");
    if (!first)
        return;
    Json links = json_new_array();
    put_link(&links, page, first);
    if (json_object_is_type(all, json_type_array))
        for (size_t i = 1; i < json_object_array_length(all); i++)
            put_link(&links, page, json_object_get_string(json_object_array_get_idx(all, i)));
    json_object_object_del(event->root, "clip");
    json_put_child(event, "clips", links);
}

static double end_of(const char *line)
{
    json_object *event = json_parse_object(line), *time = NULL;
    if (!json_object_object_get_ex(event, "end", &time))
        json_object_object_get_ex(event, "time", &time);
    const double seconds = json_object_get_double(time);
    json_object_put(event);
    return seconds;
}

static void forget_oldest(Report *report, int count)
{
    AVBPrint *lines = &report->lines;
    char *const first = lines->str + report->events_start, *rest = first;
    double *until = &report->summary.forgotten;
    for (int i = 0; i < count; i++) {
        const double end = end_of(strsep(&rest, "\n"));
        *until = FFMAX(*until, end);
    }
    memmove(first, rest, strlen(rest) + 1);
    lines->len -= (unsigned)(rest - first);
    report->events -= count;
    album_forget(&report->portraits, report->inputs, *until);
}

void report_add_event(Report *report, Json event)
{
    const char *type = json_get_text(event.root, "type");
    if (!type || av_match_name(type, UNSHOWN_TYPES)) {
        report->out_of_memory |= !type;
        json_object_put(event.root);
        return;
    }
    json_object_object_del(event.root, "input");
    link_clips(&event, report->path);
    report->out_of_memory |= !add_line(&report->lines, event);
    if (report->live && !report->out_of_memory && ++report->events >= REPORT_LIVE_EVENTS * 11 / 10)
        forget_oldest(report, report->events - REPORT_LIVE_EVENTS);
}

static void add_photo(Report *report, Album *album, Photo *photo, size_t budget)
{
    photo->input = report->inputs;
    if (photo_jpeg(photo))
        report->out_of_memory |= !album_add(album, photo, budget);
    photo_free(photo);
}

void report_add_portrait(Report *report, Photo *photo)
{
    add_photo(report, &report->portraits, photo, REPORT_PICTURE_BYTES);
}

void report_end_input(Report *report)
{
    Summary *summary = &report->summary;
    Photo map = {0};
    report->out_of_memory |=
        !summary_develop_map(summary, &map) ||
        (summary->width && !add_line(&report->lines, summary_to_json(summary)));
    add_photo(report, &report->scenes, &map, SCENE_BYTES);
    add_photo(report, &report->scenes, &summary->background, SCENE_BYTES);
    summary_free(summary);
    report->inputs++;
}

static void print_photo(AVBPrint *page, const Photo *photo, int input)
{
    if (!photo->caption || !photo_jpeg(photo))
        return;
    av_bprintf(page, "{\"type\":\"photo\",\"input\":%d,\"caption\":", input);
    add_escaped(page, photo->caption);
    av_bprintf(page, ",\"jpeg\":\"%s\"}\n", photo_jpeg(photo));
}

/* Returns what is left of the budget. */
static size_t print_album(AVBPrint *page, Album *album, size_t budget)
{
    album_trim(album, budget);
    for (int i = 0; i < album->count; i++)
        print_photo(page, &album->photos[i], album->photos[i].input);
    return budget - album->bytes;
}

static bool print_data(AVBPrint *page, Report *report)
{
    const Summary *unfinished = &report->summary;
    Photo map = {0};
    av_bprintf(page, "\n%s", report->lines.str);
    const bool ok = !unfinished->width || (add_line(page, summary_to_json(unfinished)) &&
                                           summary_develop_map(unfinished, &map));
    print_photo(page, &map, report->inputs);
    print_photo(page, &unfinished->background, report->inputs);
    const size_t taken = photo_bytes(&map) + photo_bytes(&unfinished->background);
    const size_t left = print_album(page, &report->scenes, SCENE_BYTES - FFMIN(taken, SCENE_BYTES));
    print_album(page, &report->portraits, REPORT_PICTURE_BYTES - SCENE_BYTES + left);
    photo_free(&map);
    return ok;
}

bool report_save(Report *report, Error *error)
{
    const char *html = embedded_text("report.html");
    const char *place = strstr(html, DATA_TAG) + strlen(DATA_TAG);
    AVBPrint page;
    av_bprint_init(&page, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprint_append_data(&page, html, (unsigned)(place - html));
    bool ok = print_data(&page, report) && !report->out_of_memory;
    av_bprintf(&page, "%s", place);
    file_make_folders(report->path);
    ok = ok && av_bprint_is_complete(&page)
             ? file_replace(report->path, page.str, page.len, false, error)
             : fail(error, "%s: out of memory", report->path);
    av_bprint_finalize(&page, NULL);
    return ok;
}
