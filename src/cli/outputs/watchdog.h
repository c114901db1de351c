/* Tells systemd that frames are getting through, so that it restarts a service that hangs. */
#ifndef SUNDER_CLI_OUTPUTS_WATCHDOG_H
#define SUNDER_CLI_OUTPUTS_WATCHDOG_H

#include "output.h"

extern const OutputType watchdog_output;

/* Seconds, or 0 if this process is not watched. */
double watchdog_limit(void);

#endif
