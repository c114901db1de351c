/* --mqtt: motion, events, zones, lines and availability for home automation. No call waits for the
 * network, except that mqtt_close() allows a moment for the last messages. */
#ifndef SUNDER_CLI_OUTPUTS_MQTT_H
#define SUNDER_CLI_OUTPUTS_MQTT_H

#include "cli/arguments/arguments.h"
#include "cli/events/event.h"

typedef struct Mqtt Mqtt;

/* Leaves *mqtt NULL without --mqtt; the other calls then do nothing. */
ExitStatus mqtt_open(Mqtt **mqtt, const Arguments *arguments, Error *error);

/* An input has been opened. */
void mqtt_input_ready(Mqtt *mqtt);
void mqtt_record(Mqtt *mqtt, const Event *event, const char *input);

/* False, after a message, if some events never reached the broker. */
bool mqtt_close(Mqtt **mqtt);

#endif
