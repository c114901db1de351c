/* The objects of one input: cuts the library's to the frames from --start on, and numbers them and
 * their frames from 1.
 *
 * An object that is under way at --start begins there, and enters the zones that it stands in. With
 * --for-merge it comes with all that it did in the warm-up instead, at the true times. */
#ifndef SUNDER_CLI_EVENTS_ROSTER_H
#define SUNDER_CLI_EVENTS_ROSTER_H

#include "cli/arguments/arguments.h"
#include "tracks.h"

typedef struct Roster {
    /* Set by the caller, on zeros. */
    const Arguments *arguments;
    void (*report)(void *user, const Event *event);
    void *user;
    double epoch; /* kept up to date */

    bool entered;
    int64_t first_index; /* of the range's first result */
    double final_time;   /* of the latest final tracks */
    int64_t last_id;
    struct Member *members; /* a list of the objects that have yet to end */
} Roster;

/* Those that return a bool fail only without memory. For each result of the range, the objects as
 * they are known now: */
bool roster_on_result(Roster *roster, const SunderTracks *current, AVBufferRef **tracks);

/* Then for each frame that has become final, for each event, and once after those: */
bool roster_on_tracks(Roster *roster, const SunderTracks *final, AVBufferRef **tracks);
bool roster_on_event(Roster *roster, const SunderEvent *found);
void roster_catch_up(Roster *roster);

void roster_free(Roster *roster);

#endif
