/* Turns the objects of an input's consecutive jobs into those of one run: one id for each, from 1,
 * and every passage once. */
#ifndef SUNDER_CLI_JOBS_OBJECT_JOIN_H
#define SUNDER_CLI_JOBS_OBJECT_JOIN_H

#include "cli/events/record.h"
#include "seam.h"

typedef struct ObjectJoin {
    /* Set by the caller, on zeros. */
    void (*report)(void *user, const Event *event);
    void *user;

    TextList zone_names, line_names; /* copies; they last until object_join_free() */
    Counts counts;
    double origin, end; /* of the first job, and of this one */
    Seam seam;          /* at this job's start */
    Claims held;        /* for the seam at its end */
    int64_t ids_before, last_id;
    struct Living *living; /* a list of the objects whose end is not reported yet */
    bool begun, out_of_memory;
} ObjectJoin;

/* For each job: enter it with its input_done, show all its objects' events, open it, and then add
 * the same events again. `whole` says that the job before ended where this one starts. */
void object_join_enter(ObjectJoin *join, double start, double end, bool whole, const Record *done);
void object_join_show(ObjectJoin *join, const Event *event);
void object_join_open(ObjectJoin *join);
void object_join_add(ObjectJoin *join, const Event *event);

/* The id of one of the open job's objects. */
int64_t object_join_id(const ObjectJoin *join, int64_t job_id);

/* Reports what was held back. */
void object_join_finish(ObjectJoin *join);
void object_join_free(ObjectJoin *join);

#endif
