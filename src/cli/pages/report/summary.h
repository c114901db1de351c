/* What a report shows of one input as a whole. */
#ifndef SUNDER_CLI_PAGES_REPORT_SUMMARY_H
#define SUNDER_CLI_PAGES_REPORT_SUMMARY_H

#include "activity.h"
#include "album.h"

/* Starts as zeros, which stand for an input of which no picture is known. */
typedef struct Summary {
    int width, height;
    double aspect;    /* of the picture as it is displayed */
    double epoch;     /* the wall clock at time 0, for a live input; otherwise 0 */
    double forgotten; /* events up to this time have been left out; or 0 */
    Timeline timeline;
    MotionMap map;
    json_object *places; /* as from places_to_json(), or NULL */
    Photo background;    /* whose weight is the seconds of motion */
} Summary;

void summary_begin(Summary *summary, const VideoFormat *format);
void summary_free(Summary *summary);

/* Without the map and the background. */
Json summary_to_json(const Summary *summary);

/* Adds a later stretch of the same input, which has its "map" too. False if the JSON is none. */
bool summary_add_json(Summary *summary, json_object *json);

/* Each fills in a blank photo, which is to be freed in either case. The map stays blank if nothing
 * has moved. The background's `frame` is used up. */
bool summary_develop_map(const Summary *summary, Photo *photo);
bool summary_develop_background(Photo *photo, AVFrame *frame, double weight);

#endif
