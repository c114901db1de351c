/* One job of a plan, as a line of shell. */
#ifndef SUNDER_CLI_JOBS_JOB_LINE_H
#define SUNDER_CLI_JOBS_JOB_LINE_H

#include "fingerprint.h"

/* What `sunder plan` was asked. */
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
    const Fingerprints *prints;
    double start, end;
    bool part; /* other jobs read the rest of the input */
} Piece;

/* One line on standard output: PROGRAM OPTION... -- INPUT > EVENTS. Saves its fingerprints. */
bool job_line_print(const Plan *plan, const Piece *piece, Error *error);

#endif
