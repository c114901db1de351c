/* Where the live page listens, and whom it lets in. */
#ifndef SUNDER_CLI_PAGES_LIVE_ACCESS_H
#define SUNDER_CLI_PAGES_LIVE_ACCESS_H

#include <limits.h>
#include <netinet/in.h>

#include "cli/arguments/arguments.h"

#define PASSWORD_VARIABLE "SUNDER_SERVE_PASSWORD"

enum { MAX_PASSWORD_BYTES = 255, URL_BYTES = INET6_ADDRSTRLEN + sizeof "http://[]:65535/" };

typedef struct Access {
    const ServeSettings *settings;
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
    char password[MAX_PASSWORD_BYTES + 1]; /* "" if none is needed; padded with zeros */
    char machine[HOST_NAME_MAX + 1];       /* its name; "" on 127.0.0.1 */
} Access;

ExitStatus access_read(Access *access, const ServeSettings *settings, Error *error);

/* Returns a listening socket and where to find it, or -1. */
int access_listen(Access *access, char url[URL_BYTES], Error *error);

/* `host` is the header's value, or NULL. A page elsewhere can point a name of its own at this
 * machine, and then read from it; so only numbers, and names that are known to be ours, pass. */
bool access_allows_host(const Access *access, const char *host);

/* `password` may be NULL. */
bool access_allows_password(const Access *access, const char *password);

#endif
