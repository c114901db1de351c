/* --serve: tells the live page what happens, and plays a recording at its own speed. Nothing here
 * waits for a viewer. */
#ifndef SUNDER_CLI_OUTPUTS_LIVE_PAGE_H
#define SUNDER_CLI_OUTPUTS_LIVE_PAGE_H

#include "output.h"

extern const OutputType live_page_output;

#endif
