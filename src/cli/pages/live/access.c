#include "access.h"

#include <arpa/inet.h>
#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/mem.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_ADDRESS "127.0.0.1"

enum {
    NAME_BYTES = 256,
    BACKLOG = 128,
    SEND_BYTES = 128 << 10, /* about a picture: a slow viewer gets fewer, and not old ones */
};

/* Takes NAME or [NAME], and returns what follows it, or NULL. */
static const char *split_name(char name[NAME_BYTES], const char *text)
{
    const bool bracketed = *text == '[';
    text += bracketed;
    const size_t length = strcspn(text, bracketed ? "]" : ":");
    if (length >= NAME_BYTES || (bracketed && !text[length]))
        return NULL;
    av_strlcpy(name, text, length + 1);
    return text + length + bracketed;
}

/* -1 unless all of it is one. */
static long parse_port(const char *text)
{
    const size_t digits = strspn(text, "0123456789");
    const long port = digits && !text[digits] ? strtol(text, NULL, 10) : -1;
    return port <= UINT16_MAX ? port : -1;
}

static bool parse_address(Access *access, const char *text)
{
    char name[NAME_BYTES] = "";
    if (strchr(text, ':') && (!(text = split_name(name, text)) || *text++ != ':'))
        return false;
    const long port = parse_port(text);
    const char *number = *name && av_strcasecmp(name, "localhost") ? name : DEFAULT_ADDRESS;
    struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = v4.sin_port};
    if (inet_pton(AF_INET, number, &v4.sin_addr) == 1)
        access->address.v4 = v4;
    else if (inet_pton(AF_INET6, number, &v6.sin6_addr) == 1)
        access->address.v6 = v6;
    return port >= 0 && access->address.any.sa_family != AF_UNSPEC;
}

static bool read_password(Access *access, const char *path, Error *error)
{
    if (path)
        return text_load_password(path, access->password, sizeof access->password, error);
    const char *password = getenv(PASSWORD_VARIABLE);
    return av_strlcpy(access->password, password ? password : "", sizeof access->password) <=
               MAX_PASSWORD_BYTES ||
           fail(error, PASSWORD_VARIABLE " is over %d bytes long", MAX_PASSWORD_BYTES);
}

ExitStatus access_read(Access *access, const ServeSettings *settings, Error *error)
{
    *access = (Access){.settings = settings};
    if (!parse_address(access, settings->address)) { /* unquoted: it may hold a password */
        error_set(error, "--serve takes [ADDRESS:]PORT, such as 8080, 0.0.0.0:8080 or [::]:8080");
        return STATUS_USAGE;
    }
    if (!read_password(access, settings->password_file, error))
        return STATUS_FAILED;
    if (access->address.any.sa_family == AF_INET &&
        access->address.v4.sin_addr.s_addr == htonl(INADDR_LOOPBACK))
        return STATUS_OK;
    gethostname(access->machine, sizeof access->machine - 1);
    if (*access->password)
        return STATUS_OK;
    error_set(error,
              "--serve %s: any address but " DEFAULT_ADDRESS " needs a password, from "
              "--serve-password-file or " PASSWORD_VARIABLE,
              settings->address);
    return STATUS_USAGE;
}

static void name_url(char url[URL_BYTES], const Access *access)
{
    const bool v6 = access->address.any.sa_family == AF_INET6;
    char number[INET6_ADDRSTRLEN] = "", port[sizeof "65535"] = "";
    getnameinfo(&access->address.any, sizeof access->address, number, sizeof number, port,
                sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(url, URL_BYTES, v6 ? "http://[%s]:%s/" : "http://%s:%s/", number, port);
}

int access_listen(Access *access, char url[URL_BYTES], Error *error)
{
    struct sockaddr *address = &access->address.any;
    socklen_t size = sizeof access->address;
    const int listener = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        setsockopt(listener, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BYTES}, sizeof(int)) == 0 &&
        bind(listener, address, size) == 0 && listen(listener, BACKLOG) == 0 &&
        getsockname(listener, address, &size) == 0) {
        name_url(url, access);
        return listener;
    }
    error_set(error, "--serve %s: cannot listen: %s", access->settings->address, strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}

static bool is_ours(const Access *access, const char *name)
{
    const TextList *hosts = &access->settings->hosts;
    for (int i = 0; i < hosts->count; i++)
        if (!av_strcasecmp(name, hosts->items[i]))
            return true;
    const char *rest;
    return !av_strcasecmp(name, "localhost") ||
           (*access->machine && av_stristart(name, access->machine, &rest) &&
            (!*rest || !av_strcasecmp(rest, ".local")));
}

/* The port is not compared, since a tunnel or a container changes it. */
bool access_allows_host(const Access *access, const char *host)
{
    char name[NAME_BYTES];
    const char *rest = host ? split_name(name, host) : NULL;
    if (!rest || (*rest && (*rest != ':' || parse_port(rest + 1) < 0)))
        return false;
    struct in6_addr number;
    return inet_pton(*host == '[' ? AF_INET6 : AF_INET, name, &number) == 1 ||
           is_ours(access, name);
}

/* Takes the same time however much of a guess is right. */
bool access_allows_password(const Access *access, const char *password)
{
    char given[sizeof access->password] = "";
    if (!*access->password)
        return true;
    if (!password || av_strlcpy(given, password, sizeof given) >= sizeof given)
        return false;
    volatile int difference = 0;
    for (size_t i = 0; i < sizeof given; i++)
        difference |= given[i] ^ access->password[i];
    return !difference;
}
