/* HTTP, by libmicrohttpd. Each connection has a thread, which yields to those that detect. */
#ifndef SUNDER_CLI_PAGES_LIVE_SERVER_H
#define SUNDER_CLI_PAGES_LIVE_SERVER_H

#include "site.h"

typedef struct Server Server;

/* Says where it listens. The site must outlive it. Stop it in either case. */
bool server_start(Server **server, Site *site, Error *error);
void server_stop(Server **server);

#endif
