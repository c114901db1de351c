/* The event log, the tracks and MQTT, as outputs of one input. They last for the whole run. */
#ifndef SUNDER_CLI_OUTPUTS_REPORTS_H
#define SUNDER_CLI_OUTPUTS_REPORTS_H

#include "output.h"

extern const OutputType event_log_output, tracks_output, mqtt_output;

#endif
