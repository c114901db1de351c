/* Reconciles what two jobs say of the objects at the cut between them.
 *
 * The job before has ended every object at the cut: it has made them leave their zones, and counted
 * passages that they might yet have taken back. The job after has watched the same objects in its
 * warm-up, and tells their ways and passages from there on. */
#ifndef SUNDER_CLI_JOBS_SEAM_H
#define SUNDER_CLI_JOBS_SEAM_H

#include "cli/events/event.h"

/* Seconds of events that it needs of each side: the longest that a passage can wait to count, and
 * the most by which two jobs' times for one passage usually differ. */
#define SEAM_BEFORE 35.0
#define SEAM_AFTER 1.0

typedef struct Claim {
    struct Claim *next;
    Event event;
    int64_t twin; /* its object's id on the other side, or 0 */
    bool paired;  /* the other side has this passage too */
    bool dropped;
} Claim;

/* A list, in the order of their job. */
typedef struct Claims {
    Claim *first, *last;
} Claims;

typedef struct Seam {
    double time;
    bool whole;    /* the job before is there */
    Claims before; /* passages and ends */
    Claims after;  /* starts and passages */
} Seam;

/* Sets `twin` for the objects that cross the cut, and `dropped` for their ends and starts there and
 * for the passages that are told twice or were taken back. */
void seam_close(Seam *seam);

#endif
