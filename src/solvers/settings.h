/* The defaults of rpca.h, and the checks on what a caller asks for. */
#ifndef SUNDER_SOLVERS_SETTINGS_H
#define SUNDER_SOLVERS_SETTINGS_H

#include <sunder/rpca.h>

/* Copies the caller's settings, of any release, and checks them and the shape. */
SunderStatus sdr_read_settings(SunderRpcaSettings *settings, const SunderRpcaSettings *given,
                               int rows, int columns);

#endif
