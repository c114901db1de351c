#include "filter_chain.h"

static int append_filter(FilterChain *chain, const char *name, const char *options)
{
    AVFilterContext *filter = NULL, *last = chain->exit;
    const int status = avfilter_graph_create_filter(&filter, avfilter_get_by_name(name), name,
                                                    options, NULL, chain->graph);
    if (status < 0)
        return status;
    chain->exit = filter;
    if (!last)
        chain->entry = filter;
    return last ? avfilter_link(last, 0, filter, 0) : 0;
}

int filter_chain_build(FilterChain *chain, const FilterStep *steps, size_t count)
{
    filter_chain_free(chain);
    chain->graph = avfilter_graph_alloc();
    if (!chain->graph)
        return AVERROR(ENOMEM);
    chain->graph->nb_threads = 1;
    int status = 0;
    for (size_t i = 0; i < count && status >= 0; i++)
        if (steps[i].needed)
            status = append_filter(chain, steps[i].name, steps[i].options);
    return status < 0 ? status : avfilter_graph_config(chain->graph, NULL);
}

void filter_chain_free(FilterChain *chain)
{
    avfilter_graph_free(&chain->graph);
    *chain = (FilterChain){0};
}
