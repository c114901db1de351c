/* What --serve shows, and to whom. */
#ifndef SUNDER_CLI_PAGES_LIVE_SITE_H
#define SUNDER_CLI_PAGES_LIVE_SITE_H

#include "access.h"
#include "board.h"
#include "pictures.h"

typedef struct Site {
    Access access;
    Board board;
    Pictures *pictures;
} Site;

/* Leaves *site NULL without --serve. Close in either case. */
ExitStatus site_open(Site **site, const Arguments *arguments, Error *error);
void site_close(Site **site);

#endif
