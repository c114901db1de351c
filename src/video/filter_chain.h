/* A row of libavfilter's filters, from a buffer to a sink. */
#ifndef SUNDER_VIDEO_FILTER_CHAIN_H
#define SUNDER_VIDEO_FILTER_CHAIN_H

#include <libavfilter/avfilter.h>
#include <stdbool.h>

typedef struct FilterStep {
    bool needed;
    const char *name, *options;
} FilterStep;

/* Starts as zeros. */
typedef struct FilterChain {
    AVFilterGraph *graph;
    AVFilterContext *entry, *exit;
} FilterChain;

/* Replaces what the chain was. Returns 0 or an AVERROR; free in either case. */
int filter_chain_build(FilterChain *chain, const FilterStep *steps, size_t count);
void filter_chain_free(FilterChain *chain);

#endif
