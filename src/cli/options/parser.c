#include "parser.h"

#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "help.h"
#include "manual.h"
#include "sunder/common.h"
#include "value.h"

static const Option *with_letter(const Command *command, char letter)
{
    for (const Option *option = command->options; option && option->name; option++)
        if (option->letter == letter)
            return option;
    return NULL;
}

/* Sets flags that are run together, as in -fq; false if the word is anything else. */
static bool take_flags(const Options *options, const char *word)
{
    for (const char *letter = word + 1; *letter; letter++) {
        const Option *option = with_letter(options->command, *letter);
        if (!option || option->type != OPTION_FLAG)
            return false;
    }
    Error none;
    for (const char *letter = word + 1; *letter; letter++)
        value_set(with_letter(options->command, *letter), options->target, "yes", &none);
    return true;
}

static bool find_letter(const Command *command, const char *word, const Option **found,
                        Error *error)
{
    *found = with_letter(command, word[1]);
    if (*found && !word[2])
        return true;
    bool negated;
    if (word[2] && option_find(command, word + 1, "--", found, &negated, error))
        return fail(error, "unknown option %s; did you mean -%s?", word, word);
    return fail(error, "unknown option %s", word);
}

/* Takes the option at argv[*next] and its value. */
static bool take_option(const Command *command, int argc, char **argv, int *next,
                        const Option **option, const char **value, Error *error)
{
    const char *word = argv[(*next)++];
    bool negated = false;
    *value = NULL;
    if (word[1] == '-') {
        char name[64];
        const size_t length = strcspn(word, "=");
        snprintf(name, sizeof name, "%.*s", (int)length - 2, word + 2);
        *value = word[length] ? word + length + 1 : NULL;
        if (!option_find(command, name, "--", option, &negated, error))
            return false;
    } else if (!find_letter(command, word, option, error)) {
        return false;
    }
    if (negated && *value)
        return fail(error, "--no-%s takes no value", (*option)->name);
    if (!*value && (*option)->type == OPTION_FLAG)
        *value = negated ? "no" : "yes";
    if (!*value && *next < argc && strncmp(argv[*next], "--", 2) != 0)
        *value = argv[(*next)++];
    return *value || fail(error, "--%s needs a value: %s", (*option)->name, (*option)->value);
}

/* One pass sets the config files, the other everything else. */
static bool parse_words(Options *options, int argc, char **argv, bool configs, Error *error)
{
    bool only_operands = false;
    for (int next = 0; next < argc;) {
        const char *word = argv[next], *value;
        const Option *option;
        Error problem;
        if (only_operands || word[0] != '-' || !word[1]) {
            if (!configs && !text_list_add(&options->operands, word))
                return fail_memory(error);
            next++;
        } else if (!strcmp(word, "--")) {
            only_operands = true;
            next++;
        } else if (take_flags(options, word)) {
            next++;
        } else if (!take_option(options->command, argc, argv, &next, &option, &value, error)) {
            return false;
        } else if ((option->type == OPTION_CONFIG) == configs &&
                   !value_set(option, options->target, value, &problem)) {
            return fail(error, "--%s: %s", option->name, problem.text);
        }
    }
    return true;
}

static bool answer_question(const Options *options, int argc, char **argv)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++) {
        const bool all = !strcmp(argv[i], "--help-all");
        if (all || !strcmp(argv[i], "--help") || !strcmp(argv[i], "-h")) {
            help_print(stdout, options->command, options->target, all);
            return true;
        }
        if (!strcmp(argv[i], "--help-man")) {
            manual_print_section(stdout, options->command, options->target);
            return true;
        }
        if (!strcmp(argv[i], "--version")) {
            printf("sunder %s\n", sunder_version());
            return true;
        }
    }
    return false;
}

static TextList *list_of(const Options *options, const Option *option)
{
    return (TextList *)((char *)options->target + option->offset);
}

static ExitStatus read_configs(Options *options)
{
    for (const Option *option = options->command->options; option && option->name; option++) {
        if (option->type != OPTION_CONFIG)
            continue;
        const TextList *paths = list_of(options, option);
        for (int i = 0; i < paths->count; i++) {
            Error error;
            const ExitStatus status = config_read(options, paths->items[i], &error);
            if (status != STATUS_OK) {
                message_error("%s", error.text);
                return status;
            }
        }
    }
    return STATUS_OK;
}

bool options_parse(Options *options, int argc, char **argv, ExitStatus *status)
{
    Error error;
    *status = STATUS_OK;
    if (answer_question(options, argc, argv))
        return false;
    if (!parse_words(options, argc, argv, true, &error) ||
        ((*status = read_configs(options)) == STATUS_OK &&
         !parse_words(options, argc, argv, false, &error)))
        *status = usage_error(options->command, "%s", error.text);
    return *status == STATUS_OK;
}

void options_free(Options *options)
{
    for (const Option *option = options->command->options; option && option->name; option++) {
        if (option->type == OPTION_LIST || option->type == OPTION_CONFIG) {
            free(list_of(options, option)->items);
            *list_of(options, option) = (TextList){0};
        }
    }
    text_list_free_copies(&options->owned);
    free(options->operands.items);
    options->operands = (TextList){0};
}
