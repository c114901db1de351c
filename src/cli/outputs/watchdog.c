/* The protocol is one datagram of text, which sd_notify(3) promises to keep. Speaking it here
 * spares a library, and a build without that library whose unit would be killed as hung. */
#include "watchdog.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "video/clock.h"

#define SIGNS_PER_LIMIT 4 /* so that a late one does no harm */
#define OUTAGE_SECONDS                                                                             \
    3600.0 /* the limit while a camera is known to be away: no frame can come                      \
            */

typedef struct Watchdog {
    int socket;
    double limit;     /* seconds */
    double next_sign; /* clock_now() */
} Watchdog;

double watchdog_limit(void)
{
    const char *limit = getenv("WATCHDOG_USEC"), *process = getenv("WATCHDOG_PID");
    const bool ours =
        limit && getenv("NOTIFY_SOCKET") && (!process || strtol(process, NULL, 10) == getpid());
    return ours ? 1e-6 * (double)strtoull(limit, NULL, 10) : 0;
}

static bool is_wanted(const Output *output)
{
    (void)output;
    return watchdog_limit() > 0;
}

static void tell(const Watchdog *watchdog, const char *text)
{
    const char *name = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t length = name ? strnlen(name, sizeof address.sun_path) : 0;
    if (!length)
        return;
    memcpy(address.sun_path, name, length);
    if (*name == '@') /* abstract */
        *address.sun_path = '\0';
    sendto(watchdog->socket, text, strlen(text), MSG_DONTWAIT | MSG_NOSIGNAL,
           (struct sockaddr *)&address,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length));
}

static bool open_watchdog(Output *output, Error *error)
{
    Watchdog *watchdog = output->state;
    watchdog->limit = watchdog_limit();
    watchdog->socket = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (watchdog->socket < 0)
        return fail_av(error, "systemd's watchdog", "cannot open", AVERROR(errno));
    tell(watchdog, "READY=1");
    return true;
}

static bool add_item(Output *output, const Item *item, Error *error)
{
    (void)error;
    Watchdog *watchdog = output->state;
    const bool lost = item->event.type == EVENT_INPUT_LOST;
    if (item->kind == ITEM_FRAME && clock_now() >= watchdog->next_sign) {
        watchdog->next_sign = clock_now() + watchdog->limit / SIGNS_PER_LIMIT;
        tell(watchdog, "WATCHDOG=1");
    } else if (item->kind == ITEM_EVENT && (lost || item->event.type == EVENT_INPUT_BACK)) {
        char text[96];
        snprintf(text, sizeof text, "WATCHDOG_USEC=%.0f\nSTATUS=%s",
                 1e6 * fmax(watchdog->limit, lost ? OUTAGE_SECONDS : 0),
                 lost ? "The camera is lost" : "");
        tell(watchdog, text);
    }
    return true;
}

static bool close_watchdog(Output *output, Error *error)
{
    (void)error;
    const Watchdog *watchdog = output->state;
    if (watchdog->socket >= 0)
        close(watchdog->socket);
    return true;
}

const OutputType watchdog_output = {
    .size = sizeof(Watchdog),
    .takes = ITEM_FRAME | ITEM_EVENT,
    .pace = PACE_INSTANT,
    .is_wanted = is_wanted,
    .open = open_watchdog,
    .add = add_item,
    .close = close_watchdog,
};
