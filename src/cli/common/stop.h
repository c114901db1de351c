/* The request to finish early, with every output complete. */
#ifndef SUNDER_CLI_COMMON_STOP_H
#define SUNDER_CLI_COMMON_STOP_H

#include <stdatomic.h>

extern atomic_bool stop_requested;

/* Ctrl-C, SIGTERM and SIGHUP make the request. Another, a second later, ends the program at once.
 */
void stop_on_signals(void);

#endif
