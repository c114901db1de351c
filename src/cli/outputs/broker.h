/* The connection to an MQTT broker, kept up by a thread of its own. */
#ifndef SUNDER_CLI_OUTPUTS_BROKER_H
#define SUNDER_CLI_OUTPUTS_BROKER_H

#include <limits.h>

#include "topics.h"

enum { BROKER_TEXT_BYTES = 1024 };

/* All by value, since the thread may outlive its caller. "" is unset. */
typedef struct BrokerSettings {
    char host[BROKER_TEXT_BYTES], user[BROKER_TEXT_BYTES], password[BROKER_TEXT_BYTES];
    int port;
    bool tls;
    char ca[PATH_MAX], certificate[PATH_MAX], key[PATH_MAX];
    Topics topics;
} BrokerSettings;

/* What the retained topics say, but for the numbers. */
typedef struct CameraState {
    bool online, motion, occupied[SUNDER_MAX_ZONES];
} CameraState;

typedef struct Broker Broker;

/* On success, the broker owns the topics. */
bool broker_open(Broker **broker, const BrokerSettings *settings, Error *error);

/* For one of topics.numbers. Only the latest is published, so a counter never goes back. */
void broker_set_number(Broker *broker, int index, int64_t number);

/* The state from now on, and the event that brought it or NULL. Never waits. */
void broker_post(Broker *broker, CameraState state, const char *event);

/* Returns how many events were never delivered. */
long broker_close(Broker **broker);

#endif
