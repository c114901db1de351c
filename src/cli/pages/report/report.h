/* --report: web/report.html, with the events and pictures of some inputs inside.
 *
 * The page's data is JSON Lines. Each input has a line with its name, its events as --events has
 * them but for that name, and its summary. The photos of all inputs follow. */
#ifndef SUNDER_CLI_PAGES_REPORT_REPORT_H
#define SUNDER_CLI_PAGES_REPORT_REPORT_H

#include <limits.h>

#include "summary.h"
#include "video/error.h"

#define REPORT_PICTURE_BYTES ((size_t)16e6) /* in a page; with mail's own base64, below 25 MB */

enum {
    REPORT_LIVE_EVENTS = 10000
}; /* that a live input keeps at least, and a tenth more at most */

/* Starts as zeros, which is closed. Must not move while open. */
typedef struct Report {
    char path[PATH_MAX]; /* "" while it is closed */
    AVBPrint lines;
    Album scenes, portraits;
    int inputs; /* that have ended */
    bool out_of_memory;

    /* Of the input that has begun. */
    Summary summary;
    bool live;
    unsigned events_start; /* in `lines` */
    int events;
} Report;

void report_open(Report *report, const char *path);
void report_close(Report *report);

void report_begin_input(Report *report, const char *name, bool live);
void report_end_input(Report *report);

/* An event as --events has it. Each uses up its second argument. */
void report_add_event(Report *report, Json event);
void report_add_portrait(Report *report, Photo *photo);

/* Replaces the file by all that is known so far. */
bool report_save(Report *report, Error *error);

#endif
