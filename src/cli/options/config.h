/* Options from an INI file: each key is an option's name. Sections only group them. */
#ifndef SUNDER_CLI_OPTIONS_CONFIG_H
#define SUNDER_CLI_OPTIONS_CONFIG_H

#include "option.h"

/* STATUS_FAILED if the file cannot be read, STATUS_USAGE if it says something wrong. */
ExitStatus config_read(Options *options, const char *path, Error *error);

#endif
