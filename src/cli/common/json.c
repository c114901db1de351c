#include "json.h"

#include <json-c/json_tokener.h>
#include <json-c/printbuf.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

enum {
    BYTE_SURROGATES = 0xdc00, /* plus a byte from 0x80 on, as in Python's surrogateescape */
    ESCAPE_LENGTH = 6,        /* \uXXXX */
};

static void add_quoted(AVBPrint *out, const char *text)
{
    av_bprintf(out, "\"");
    for (int length; *text; text += length ? length : 1) {
        const unsigned byte = (unsigned char)*text;
        length = utf8_length(text);
        if (!length || byte < ' ')
            av_bprintf(out, "\\u%04x", length ? byte : BYTE_SURROGATES + byte);
        else
            av_bprintf(out, "%s%.*s", byte == '"' || byte == '\\' ? "\\" : "", length, text);
    }
    av_bprintf(out, "\"");
}

void json_add_text(AVBPrint *out, const char *key, const char *text)
{
    av_bprintf(out, ",\"%s\":", key);
    add_quoted(out, text);
}

static int serialize_text(json_object *text, struct printbuf *out, int level, int flags)
{
    (void)level, (void)flags;
    AVBPrint quoted;
    av_bprint_init(&quoted, 0, AV_BPRINT_SIZE_UNLIMITED);
    add_quoted(&quoted, json_object_get_string(text));
    const int status =
        av_bprint_is_complete(&quoted) ? printbuf_memappend(out, quoted.str, (int)quoted.len) : -1;
    av_bprint_finalize(&quoted, NULL);
    return status;
}

Json json_new_object(void)
{
    return (Json){.root = json_object_new_object()};
}

Json json_new_array(void)
{
    return (Json){.root = json_object_new_array()};
}

void json_put_child(Json *json, const char *key, Json child)
{
    if (json->root && child.root && !child.failed &&
        (key ? json_object_object_add(json->root, key, child.root)
             : json_object_array_add(json->root, child.root)) == 0)
        return;
    json_object_put(child.root);
    json->failed = true;
}

void json_put_text(Json *json, const char *key, const char *text)
{
    json_object *value = json_object_new_string(text);
    if (value)
        json_object_set_serializer(value, serialize_text, NULL, NULL);
    json_put_child(json, key, (Json){.root = value});
}

void json_put_int(Json *json, const char *key, int64_t number)
{
    json_put_child(json, key, (Json){.root = json_object_new_int64(number)});
}

void json_put_bool(Json *json, const char *key, bool flag)
{
    json_put_child(json, key, (Json){.root = json_object_new_boolean(flag)});
}

void json_put_seconds(Json *json, const char *key, double seconds)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.3f", seconds);
    json_put_child(json, key, (Json){.root = json_object_new_double_s(seconds, digits)});
}

bool json_print(AVBPrint *out, Json json)
{
    const char *text = json.root && !json.failed
                           ? json_object_to_json_string_ext(json.root, JSON_C_TO_STRING_PLAIN)
                           : NULL;
    if (text)
        av_bprintf(out, "%s", text);
    json_object_put(json.root);
    return text && av_bprint_is_complete(out);
}

/* The code of the \uXXXX that `text` starts with, or 0. */
static long escape_at(const char *text)
{
    char digits[5] = "";
    if (text[0] == '\\' && text[1] == 'u' && strnlen(text, ESCAPE_LENGTH) == ESCAPE_LENGTH)
        memcpy(digits, text + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : 0;
}

/* json-c replaces a lone surrogate, but passes any byte: so those become bytes beforehand. */
static void restore_bytes(char *text)
{
    char *out = text;
    for (bool paired = false; *text;) {
        const long code = escape_at(text), byte = code - BYTE_SURROGATES;
        const size_t length = code ? ESCAPE_LENGTH : text[0] == '\\' && text[1] ? 2 : 1;
        if (!paired && byte >= 0x80 && byte <= 0xff)
            *out++ = (char)byte;
        else
            out = (char *)memmove(out, text, length) + length;
        paired = code >= 0xd800 && code < BYTE_SURROGATES;
        text += length;
    }
    *out = '\0';
}

json_object *json_parse_object(const char *line)
{
    char *text = strlen(line) < INT_MAX ? strdup(line) : NULL;
    json_tokener *tokener = text ? json_tokener_new() : NULL;
    json_object *root = NULL;
    if (tokener) {
        restore_bytes(text);
        json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
        root = json_tokener_parse_ex(tokener, text, (int)strlen(text) + 1);
        json_tokener_free(tokener);
    }
    free(text);
    if (json_object_is_type(root, json_type_object))
        return root;
    json_object_put(root);
    return NULL;
}

const char *json_get_text(const json_object *object, const char *key)
{
    json_object *value = json_object_object_get(object, key);
    return json_object_is_type(value, json_type_string) ? json_object_get_string(value) : NULL;
}
