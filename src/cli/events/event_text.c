#include "event_text.h"

#include <inttypes.h>
#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <string.h>

/* Fields of the JSON, and the parts of its box. New columns go at the end. */
#define EVENT_COLUMNS                                                                              \
    "type,input,id,object,zone,line,direction,time,start,end,since,x,y,width,height,peak_area,"    \
    "clip,clock,start_clock,end_clock,frames,damaged,dropped,skipped,status,error\n"
#define TRACK_COLUMNS "input,frame,time,object,x,y,width,height,hidden,clock\n"

const char *event_text_heading(LineFormat format, bool of_tracks)
{
    return format != FORMAT_CSV ? "" : of_tracks ? TRACK_COLUMNS : EVENT_COLUMNS;
}

static json_object *field_of(const json_object *fields, const char *column)
{
    static const char *const parts[] = {"x", "y", "width", "height"};
    const json_object *box = json_object_object_get(fields, "box");
    for (size_t i = 0; box && i < FF_ARRAY_ELEMS(parts); i++)
        if (!strcmp(column, parts[i]))
            return json_object_array_get_idx(box, i);
    return json_object_object_get(fields, column);
}

static bool add_row(AVBPrint *out, const char *columns, Json json)
{
    for (const char *p = columns; *p && json.root; p++) {
        char column[32];
        const size_t length = strcspn(p, ",\n");
        av_strlcpy(column, p, FFMIN(length + 1, sizeof column));
        av_bprint_chars(out, ',', p > columns);
        json_object *value = field_of(json.root, column);
        const char *text = json_object_get_string(value);
        if (json_object_is_type(value, json_type_string))
            text_add_cell(out, text, false);
        else if (text)
            av_bprintf(out, "%s", text);
        p += length;
    }
    json_object_put(json.root);
    return json.root && !json.failed;
}

bool event_text_add(AVBPrint *out, LineFormat format, const Event *event, const char *input)
{
    const SunderBox box = event->box;
    bool ok = true;
    if (format == FORMAT_MOT)
        av_bprintf(out, "%" PRId64 ",%" PRId64 ",%d,%d,%d,%d,1,-1,-1,-1", event->frame,
                   event->object, box.x, box.y, box.width, box.height);
    else if (format == FORMAT_CSV)
        ok = add_row(out, event_text_heading(format, event->type == EVENT_TRACK),
                     event_to_json(event, input));
    else
        ok = json_print(out, event_to_json(event, input));
    av_bprintf(out, "\n");
    return ok && av_bprint_is_complete(out);
}
