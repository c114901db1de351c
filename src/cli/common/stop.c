#include "stop.h"

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "video/clock.h"

/* Wrappers such as timeout(1) deliver one request twice in a row. */
#define INSIST_MILLISECONDS 1000

atomic_bool stop_requested;

static void on_signal(int number)
{
    static atomic_llong first;
    const long long now = (long long)(1000 * clock_now());
    long long before = 0;
    stop_requested = true;
    if (!atomic_compare_exchange_strong(&first, &before, now) &&
        now - before > INSIST_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void stop_on_signals(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* nohup */
        sigaction(SIGHUP, &action, NULL);
    /* These come back as errors of the write that caused them. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}
