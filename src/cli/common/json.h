/* JSON through json-c, which this teaches file names: a byte that is not UTF-8 is written as a
 * lone surrogate, from which Python gets the name back, and is read as that byte again. */
#ifndef SUNDER_CLI_COMMON_JSON_H
#define SUNDER_CLI_COMMON_JSON_H

#include <json-c/json_object.h>
#include <libavutil/bprint.h>
#include <stdbool.h>

/* An object or an array that is being built. If memory runs out, only json_print() says so. */
typedef struct Json {
    json_object *root;
    bool failed;
} Json;

Json json_new_object(void);
Json json_new_array(void);

/* Each adds a member, or with a NULL key an element. Members keep their order. */
void json_put_text(Json *json, const char *key, const char *text);
void json_put_int(Json *json, const char *key, int64_t number);
void json_put_bool(Json *json, const char *key, bool flag);
void json_put_seconds(Json *json, const char *key, double seconds); /* to the millisecond */
void json_put_child(Json *json, const char *key, Json child);

/* Adds it to `out` as one line without an end, and frees it. False if memory ran out. */
bool json_print(AVBPrint *out, Json json);

/* Adds ,"key":"text" to an object that is laid out by hand. */
void json_add_text(AVBPrint *out, const char *key, const char *text);

/* NULL unless `line` is one whole object. Free with json_object_put(). */
json_object *json_parse_object(const char *line);

/* NULL if the member is absent or no text, or `object` is none. */
const char *json_get_text(const json_object *object, const char *key);

#endif
