#include "address.h"

#include <ctype.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/bprint.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "secrets.h"
#include "sequence.h"

/* The text after "scheme://", or NULL. */
static const char *authority_of(const char *input)
{
    const char *p = input;
    while (isalnum((unsigned char)*p) || *p == '+' || *p == '-' || *p == '.')
        p++;
    return p > input && !strncmp(p, "://", 3) ? p + 3 : NULL;
}

/* The @ that ends "user:password", or NULL. */
static const char *credentials_end(const char *authority)
{
    const char *at = strchr(authority, '@');
    if (!at)
        return NULL;
    const char *slash = strchr(authority, '/');
    if (slash && slash < at) { /* either host:port/path@ or user:pass/word@ */
        const char *colon = memchr(authority, ':', (size_t)(slash - authority));
        if (!colon || *authority == '[' || colon + 1 + strspn(colon + 1, "0123456789") == slash)
            return NULL;
    }
    return memrchr(at, '@', strcspn(at, "/"));
}

/* People paste passwords as they are, while FFmpeg wants them percent-encoded. */
static void encode_url(Address *address, const char *input, const char *authority)
{
    const char *end = credentials_end(authority);
    AVBPrint url;
    av_bprint_init_for_buffer(&url, address->location, sizeof address->location);
    for (const char *p = input; *p; p++) {
        const unsigned char c = (unsigned char)*p;
        const bool escape =
            c == '%' && isxdigit((unsigned char)p[1]) && isxdigit((unsigned char)p[2]);
        const bool plain = !end || p < authority || p >= end || isalnum(c) || strchr(":-._~", c);
        av_bprintf(&url, plain || escape ? "%c" : "%%%02X", c);
    }
}

static void name_after_host(Address *address)
{
    const char *host = authority_of(address->name), *at = strstr(host, SECRET_STARS "@");
    if (!at)
        at = memchr(host, '@', strcspn(host, "/"));
    host = at ? strchr(at, '@') + 1 : host;
    av_strlcpy(address->stem, host, FFMIN(strcspn(host, ":/?#") + 1, sizeof address->stem));
}

static void name_after_path(Address *address)
{
    char path[PATH_MAX], real[PATH_MAX];
    av_strlcpy(path, address->name, sizeof path);
    const bool pattern = address->kind == ADDRESS_IMAGES && sequence_is_pattern(path);
    const char *named = pattern ? av_dirname(path) : path;
    if (address->kind == ADDRESS_IMAGES && realpath(named, real))
        named = real;
    av_strlcpy(address->stem, av_basename(named), sizeof address->stem);
    char *dot = strrchr(address->stem, '.');
    if (dot && dot > address->stem && address->kind != ADDRESS_IMAGES)
        *dot = '\0';
}

static bool is_device_format(const char *name)
{
    const AVInputFormat *format = name ? av_find_input_format(name) : NULL;
    return format && format->priv_class && AV_IS_INPUT_DEVICE(format->priv_class->category);
}

static AddressKind kind_of(const char *input, const char *format)
{
    struct stat file;
    if (!strcmp(input, "-"))
        return ADDRESS_PIPE;
    if (is_device_format(format))
        return ADDRESS_DEVICE;
    if (authority_of(input))
        return ADDRESS_URL;
    if (stat(input, &file) < 0)
        return sequence_is_pattern(input) ? ADDRESS_IMAGES : ADDRESS_FILE;
    return S_ISDIR(file.st_mode)                              ? ADDRESS_IMAGES
           : S_ISCHR(file.st_mode)                            ? ADDRESS_DEVICE
           : S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode) ? ADDRESS_PIPE
                                                              : ADDRESS_FILE;
}

bool address_may_hold_secrets(const char *input)
{
    const char *colon = strchr(input, ':'), *query = strchr(input, '?');
    const bool like_url =
        (colon && (colon[1] == '/' || strchr(colon, '@'))) || (query && strchr(query, '='));
    return authority_of(input) ||
           (like_url && !sequence_is_pattern(input) && access(input, F_OK) < 0);
}

void address_parse(Address *address, const char *input, const char *format)
{
    av_stristart(input, "file://", &input);
    address->kind = kind_of(input, format);
    av_strlcpy(address->location, input, sizeof address->location);
    av_strlcpy(address->name, input, sizeof address->name);
    if (address_may_hold_secrets(input))
        hide_secrets_in_address(address->name, sizeof address->name);

    if (address->kind == ADDRESS_URL) {
        encode_url(address, input, authority_of(input));
        name_after_host(address);
    } else if (!strcmp(input, "-")) {
        av_strlcpy(address->stem, "stdin", sizeof address->stem);
    } else if (address->kind == ADDRESS_DEVICE && access(input, F_OK) < 0) {
        av_strlcpy(address->stem, format, sizeof address->stem);
    } else {
        name_after_path(address);
    }
}
