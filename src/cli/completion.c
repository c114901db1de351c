/* `sunder completion SHELL`: a completion script, from the commands' tables. */
#include <errno.h>
#include <string.h>

#include "cli/options/parser.h"
#include "cli/options/spelling.h"
#include "cli/separate/separate.h"
#include "commands.h"

static const Option *next_option(const Command *command, const Option *option)
{
    option = option ? option + 1 : command->options;
    while (option && option->name && option->type == OPTION_HEADING)
        option++;
    return option && option->name ? option : NULL;
}

static bool takes_file(const Option *option)
{
    return option->value && (!strcmp(option->value, "PATH") || !strcmp(option->value, "FOLDER") ||
                             !strcmp(option->value, "AREA"));
}

static void print_choices(const Option *option)
{
    for (int i = 0; option->choice && option->choice(i); i++)
        printf("%s%s", i ? " " : "", option->choice(i));
    fputs(option->word ? option->word : "", stdout);
}

static void print_command_names(void)
{
    for (const Command *const *each = commands; *each; each++)
        if (*(*each)->name)
            printf(" %s", (*each)->name);
}

/* Inside single quotes. `special` are the characters that need a backslash there. */
static void print_quoted(const char *text, const char *special)
{
    for (; *text; text++)
        printf(*text == '\'' ? "'\\%c'" : strchr(special, *text) ? "\\%c" : "%c", *text);
}

static void print_bash_case(const Command *command)
{
    printf("    %s)\n        words='--help --help-all --version",
           *command->name ? command->name : "*");
    for (const Option *option = NULL; (option = next_option(command, option));)
        printf(" --%s", option->name);
    puts("'\n        case $previous in");
    for (const Option *option = NULL; (option = next_option(command, option));) {
        if (option->type == OPTION_FLAG || takes_file(option))
            continue;
        printf("        --%s) value=yes words='", option->name);
        print_choices(option);
        puts("' ;;");
    }
    puts("        esac ;;");
}

static void print_bash(void)
{
    puts("_sunder() {\n"
         "    local word=$2 previous=$3 command=${COMP_WORDS[1]} words value=\n"
         "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    [[ $command == plan && \" ${COMP_WORDS[*]:0:COMP_CWORD} \" == *' -- '* ]] && "
         "command=\n"
         "    case $command in");
    for (const Command *const *each = commands; *each; each++)
        if (*each != &separate_command)
            print_bash_case(*each);
    print_bash_case(&separate_command);
    printf("    esac\n"
           "    if [[ $value || $word == -* ]]; then\n"
           "        mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
           "        return\n"
           "    fi\n"
           "    compopt -o filenames 2>/dev/null\n"
           "    words=\n"
           "    ((COMP_CWORD == 1)) && words='");
    print_command_names();
    puts("'\n    mapfile -t COMPREPLY < <(compgen -f -W \"$words\" -- \"$word\")\n"
         "}\ncomplete -F _sunder sunder");
}

static void print_zsh_case(const Command *command)
{
    if (*command->name)
        printf("%s)\n    shift words; ((CURRENT--))\n", command->name);
    else
        puts("*)");
    puts("    _arguments --help --help-all --version \\");
    for (const Option *option = NULL; (option = next_option(command, option));) {
        printf("        '*--%s%s[", option->name, option->value ? "=" : "");
        print_quoted(option->help, "[]:\\");
        printf("]");
        if (takes_file(option)) {
            printf(":%s:_files", option->value);
        } else if (option->value) {
            printf(":%s:(", option->value);
            print_choices(option);
            printf(")");
        }
        puts("' \\");
    }
    puts("        '*:file:_files' ;;");
}

static void print_zsh(void)
{
    printf("#compdef sunder\n((CURRENT == 2)) && compadd");
    print_command_names();
    puts("\ncase $words[2] in");
    for (const Command *const *each = commands; *each; each++)
        if (*each != &separate_command)
            print_zsh_case(*each);
    print_zsh_case(&separate_command);
    puts("esac");
}

static void print_fish(void)
{
    printf("complete -c sunder -l help -l help-all -l version\n"
           "complete -c sunder -n __fish_is_first_arg -a '");
    print_command_names();
    puts("'");
    for (const Command *const *each = commands; *each; each++) {
        for (const Option *option = NULL; (option = next_option(*each, option));) {
            printf("complete -c sunder -n '%s__fish_seen_subcommand_from %s",
                   *(*each)->name ? "" : "not ", (*each)->name);
            if (!*(*each)->name)
                print_command_names();
            printf("' -l %s -d '", option->name);
            print_quoted(option->help, "\\");
            printf("'%s -a '", takes_file(option) ? " -r" : option->value ? " -x" : "");
            print_choices(option);
            puts("'");
        }
    }
}

static const char *shell_choice(int index)
{
    static const char *const names[] = {"bash", "zsh", "fish", NULL};
    return names[index];
}

static ExitStatus print_script(const TextList *operands)
{
    static void (*const printers[])(void) = {print_bash, print_zsh, print_fish};
    Error error;
    if (operands->count != 1)
        return usage_error(&completion_command, "name one shell: bash, zsh or fish");
    const int shell = choice_find(shell_choice, operands->items[0], &error);
    if (shell < 0)
        return usage_error(&completion_command, "%s", error.text);
    printers[shell]();
    if (!fflush(stdout) && !ferror(stdout))
        return STATUS_OK;
    message_error("standard output: cannot write: %s", strerror(errno));
    return STATUS_FAILED;
}

static ExitStatus run(int argc, char **argv)
{
    Options options = {.command = &completion_command};
    ExitStatus status;
    if (options_parse(&options, argc, argv, &status))
        status = print_script(&options.operands);
    options_free(&options);
    return status;
}

const Command completion_command = {
    .name = "completion",
    .usage = "bash|zsh|fish",
    .opening = "Prints a shell's completion script. An installation has these in place.\n"
               "  source <(sunder completion bash)\n",
    .run = run,
};
