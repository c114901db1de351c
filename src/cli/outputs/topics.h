/* The names of a camera's MQTT topics, and what tells Home Assistant of them. */
#ifndef SUNDER_CLI_OUTPUTS_TOPICS_H
#define SUNDER_CLI_OUTPUTS_TOPICS_H

#include "cli/arguments/arguments.h"

enum { TOPIC_NAME_BYTES = 255 }; /* at most, of the camera's name and of a topic that is given */

typedef struct Topics {
    char client[32];
    char *status, *motion, *event;
    TextList occupancy; /* ON or OFF, for each zone */
    TextList numbers;   /* the objects in each zone, then the crossings of each line: left, right */
    TextList config_topics, configs; /* for discovery, in pairs */
} Topics;

enum { TOPICS_MAX_NUMBERS = SUNDER_MAX_ZONES + 2 * SUNDER_MAX_LINES };

/* False without memory. Free in either case. */
bool topics_name(Topics *topics, const Arguments *arguments);
void topics_free(Topics *topics);

#endif
