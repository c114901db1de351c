/* For a job that left no part of a report: what its events and its footage can still give. That is
 * a frame from the middle of each motion, and one from the longest calm as the background. */
#ifndef SUNDER_CLI_JOBS_RETAKE_H
#define SUNDER_CLI_JOBS_RETAKE_H

#include "cli/common/text.h"
#include "cli/pages/report/report.h"

/* Adds to the input that has begun. `job` is the words of its command, with the program's name.
 * `events` is its lines, each ended by a zero. Says why if the footage cannot be read. */
void retake_pictures(Report *report, const TextList *job, const char *events, size_t size);

#endif
