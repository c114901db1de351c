/* What `sunder plan` was asked, and the jobs that it cuts from that. */
#ifndef SUNDER_CLI_JOBS_PLAN_H
#define SUNDER_CLI_JOBS_PLAN_H

#include "cli/arguments/arguments.h"

typedef struct Plan {
    double length;
    int jobs;
    const char *folder;
    TextList passed;     /* the words after -- */
    Arguments arguments; /* what they mean, with all the inputs */
} Plan;

/* What one job reads. */
typedef struct Piece {
    const char *input;
    double start, end;
    bool part; /* other jobs read the rest of the input */
} Piece;

/* One line on standard output: PROGRAM OPTION... -- INPUT > EVENTS. */
bool plan_print_job(const Plan *plan, const Piece *piece, Error *error);

#endif
