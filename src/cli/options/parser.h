/* One table of options per command drives its parsing, its checks, its help and its config file.
 *
 *     static const Option table[] = {
 *         {"rank", OPTION_INT, offsetof(Mine, rank), "N", "most directions", .min = 1, .max = 16},
 *         {0},
 *     };
 *     static const Command command = {"mine", "[options] INPUT", .options = table, .run = run};
 *
 *     Mine mine = {the defaults};
 *     Options options = {&command, &mine};
 *     ExitStatus status;
 *     if (options_parse(&options, argc, argv, &status))
 *         status = work(&mine, &options.operands);
 *     options_free(&options);
 */
#ifndef SUNDER_CLI_OPTIONS_PARSER_H
#define SUNDER_CLI_OPTIONS_PARSER_H

#include "option.h"

/* False if there is nothing more to do: it has printed the help, the version or what is wrong, and
 * set *status. The target points into argv and into `options` afterwards. */
bool options_parse(Options *options, int argc, char **argv, ExitStatus *status);
void options_free(Options *options);

#endif
