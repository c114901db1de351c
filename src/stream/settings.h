/* The caller's settings: their defaults and ranges. */
#ifndef SUNDER_STREAM_SETTINGS_H
#define SUNDER_STREAM_SETTINGS_H

#include "stream/core/stages.h"
#include "sunder/sunder.h"

/* Completes the settings of a program built against an earlier release, and checks them. */
SunderStatus sdr_stream_settings(SunderSettings *settings, Stages *stages,
                                 const SunderSettings *given);

bool sdr_valid_sensitivity(double sensitivity);

#endif
