#include "secrets.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <stdbool.h>
#include <string.h>

/* Shown if their value is a short number, since they tell a recorder's cameras apart. */
#define HARMLESS_KEYS "camera,ch,channel,chn,fps,profile,stream,subtype"

enum {
    HARMLESS_DIGITS = 3,
    TOKEN_CHARACTERS = 16,     /* the shortest that recorders put in a path; words are shorter */
    CHARACTERS_PER_CHANGE = 6, /* at most, in a token; 2 is usual */
};

typedef struct Url {
    const char *limit; /* of the buffer */
    bool in_text;
} Url;

/* Replaces [from, to); returns the end of the stars. */
static char *blank_out(const Url *url, char *from, const char *to)
{
    const size_t room = (size_t)(url->limit - from) - 1, stars = FFMIN(strlen(SECRET_STARS), room);
    const size_t rest = FFMIN(strlen(to), room - stars);
    memmove(from + stars, to, rest);
    memset(from, '*', stars);
    from[stars + rest] = '\0';
    return from + stars;
}

static bool at_end(const Url *url, const char *p)
{
    return !*p || (url->in_text && (*p == ' ' || (strchr("'\"", *p) && strchr(" ", p[1]))));
}

static char *find(const Url *url, char *p, const char *marks)
{
    while (!at_end(url, p) && !strchr(marks, *p))
        p++;
    return p;
}

/* Messages quote names that are hidden already, and their punctuation is no part of the value. */
static char *hide_value(const Url *url, char *from, char *to)
{
    const bool hidden = url->in_text && to - from == strlen(SECRET_STARS) + 1 &&
                        av_strstart(from, SECRET_STARS, NULL) && strchr(":,;", to[-1]);
    return from == to || hidden ? to : blank_out(url, from, to);
}

/* A password may hold any character, so everything up to the last @ goes. Returns what follows. */
static char *hide_login(const Url *url, char *authority)
{
    char *colon = strchr(authority, ':'), *at = strrchr(authority, '@');
    char *first_end = find(url, authority, "/?@");
    if (!colon || !at || at < colon || (first_end < colon && *first_end != '@'))
        return *first_end == '@' ? hide_value(url, authority, first_end) : authority;
    /* That @ may as well lie in a parameter after the host: then the rest of the value goes too. */
    const char *port_end = colon + 1 + strspn(colon + 1, "0123456789");
    const bool host_before = *authority == '[' || *port_end == '/' || *first_end == '@';
    const char *slash = strchr(first_end, '/'), *mark = slash ? strpbrk(slash, "?=") : NULL;
    return hide_value(url, colon + 1, host_before && mark && mark < at ? find(url, at, "&") : at);
}

/* Words rarely change between letters and digits, or to a capital. A dot makes it a file's name. */
static bool looks_random(const char *from, const char *to)
{
    int changes = 0;
    for (const unsigned char *p = (const unsigned char *)from + 1; (const char *)p < to; p++)
        changes += isalnum(p[-1]) && isalnum(*p) &&
                   (!isdigit(p[-1]) != !isdigit(*p) || (islower(p[-1]) && isupper(*p)));
    return to - from >= TOKEN_CHARACTERS && CHARACTERS_PER_CHANGE * changes >= to - from &&
           !memchr(from, '.', (size_t)(to - from));
}

static bool is_harmless(const char *key, const char *equals, const char *end)
{
    char name[16];
    av_strlcpy(name, key, FFMIN((size_t)(equals - key) + 1, sizeof name));
    const size_t digits = strspn(equals + 1, "0123456789");
    const char *rest = equals + 1 + digits;
    return av_match_name(name, HARMLESS_KEYS) && digits <= HARMLESS_DIGITS &&
           (rest == end || (rest + 1 == end && strchr(":,;", *rest)));
}

/* Some cameras take parameters in the path, so the first = starts them as a ? does. */
static char *hide_path(const Url *url, char *p)
{
    for (p = find(url, p, "/?&;"); *p == '/';) {
        char *end = find(url, p + 1, "/?&;=");
        if (*end == '=')
            break;
        p = looks_random(p + 1, end) ? blank_out(url, p + 1, end) : end;
    }
    while (!at_end(url, p)) {
        char *key = p + 1, *equals = find(url, key, "=&"), *end = find(url, key, "&");
        /* Base64 ends in =, so without a value the key itself may be the secret. */
        const bool bare = equals + strspn(equals, "=") >= end;
        p = bare                            ? hide_value(url, key, end)
            : is_harmless(key, equals, end) ? end
                                            : hide_value(url, equals + 1, end);
    }
    return p;
}

void hide_secrets(char *text, size_t size)
{
    const Url url = {text + size, .in_text = true};
    for (char *p = text; (p = strstr(p, "://")) != NULL;)
        p = hide_path(&url, hide_login(&url, p + strlen("://")));
}

void hide_secrets_in_address(char *address, size_t size)
{
    const Url url = {address + size, .in_text = false};
    char *colon = address + strcspn(address, ":/?");
    const bool has_scheme = colon[0] == ':' && colon[1] == '/';
    hide_path(&url, hide_login(&url, has_scheme ? colon + 1 + strspn(colon + 1, "/") : address));
}
