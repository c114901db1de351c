/* /metrics, in Prometheus's text format. A name, once released, stays. */
#ifndef SUNDER_CLI_PAGES_LIVE_METRICS_H
#define SUNDER_CLI_PAGES_LIVE_METRICS_H

#include "board.h"

#define METRICS_TYPE "text/plain; version=0.0.4; charset=utf-8"

void metrics_print(AVBPrint *out, Board *board, int64_t pictures_encoded);

#endif
