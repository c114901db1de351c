/* --report: gathers the events and pictures of one input. A live input's page is written at each
 * checkpoint; the last writing is up to the owner of the Report, which inputs may share. */
#ifndef SUNDER_CLI_OUTPUTS_REPORT_PAGE_H
#define SUNDER_CLI_OUTPUTS_REPORT_PAGE_H

#include "output.h"

extern const OutputType report_page_output;

/* When the report next needs a mask and a background, in seconds. Starts as zeros. */
typedef struct ReportSchedule {
    double mask, background;
    double background_interval;
} ReportSchedule;

/* The layers to render for it of this result. They are few, so that it costs little. */
unsigned report_layers(ReportSchedule *schedule, const SunderResult *result);

#endif
