/* Links from a page to files, which hold when both are moved together. */
#ifndef SUNDER_CLI_PAGES_REPORT_LINK_H
#define SUNDER_CLI_PAGES_REPORT_LINK_H

#include <libavutil/bprint.h>

/* Adds the relative URL. Neither file need exist. */
void link_print(AVBPrint *out, const char *page, const char *file);

#endif
