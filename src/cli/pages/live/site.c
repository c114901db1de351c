#include "site.h"

#include <stdlib.h>

ExitStatus site_open(Site **handle, const Arguments *arguments, Error *error)
{
    *handle = NULL;
    if (!arguments->serve.address)
        return STATUS_OK;
    Site *site = *handle = calloc(1, sizeof *site);
    if (site) {
        board_init(&site->board, arguments);
        site->pictures = pictures_new();
    }
    if (site && site->pictures)
        return access_read(&site->access, &arguments->serve, error);
    error_set(error, "out of memory");
    return STATUS_FAILED;
}

void site_close(Site **site)
{
    if (!*site)
        return;
    pictures_free(&(*site)->pictures);
    board_free(&(*site)->board);
    free(*site);
    *site = NULL;
}
