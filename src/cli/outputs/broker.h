/* The connection to an MQTT broker, kept up by a thread of its own. */
#ifndef SUNDER_CLI_OUTPUTS_BROKER_H
#define SUNDER_CLI_OUTPUTS_BROKER_H

#include <limits.h>

#include "video/error.h"

enum { BROKER_TEXT_BYTES = 1024, BROKER_TOPIC_BYTES = 2048, BROKER_CONFIG_BYTES = 16384 };

/* All by value, since the thread may outlive its caller. "" is unset. */
typedef struct BrokerSettings {
    char host[BROKER_TEXT_BYTES], user[BROKER_TEXT_BYTES], password[BROKER_TEXT_BYTES];
    int port;
    bool tls;
    char ca[PATH_MAX], certificate[PATH_MAX], key[PATH_MAX];
    char client[BROKER_TEXT_BYTES];
    char status_topic[BROKER_TOPIC_BYTES], motion_topic[BROKER_TOPIC_BYTES];
    char event_topic[BROKER_TOPIC_BYTES];
    char config_topic[BROKER_TOPIC_BYTES], config[BROKER_CONFIG_BYTES]; /* for discovery */
} BrokerSettings;

/* What the retained topics say. */
typedef struct CameraState {
    bool online, motion;
} CameraState;

typedef struct Broker Broker;

bool broker_open(Broker **broker, const BrokerSettings *settings, Error *error);

/* The state from now on, and the event that brought it or NULL. Never waits. */
void broker_post(Broker *broker, CameraState state, const char *event);

/* Returns how many events were never delivered. */
long broker_close(Broker **broker);

#endif
