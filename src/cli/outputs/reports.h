/* The event log and MQTT, as outputs of one input. Both last for the whole run. */
#ifndef SUNDER_CLI_OUTPUTS_REPORTS_H
#define SUNDER_CLI_OUTPUTS_REPORTS_H

#include "output.h"

extern const OutputType event_log_output, mqtt_output;

#endif
