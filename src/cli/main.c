#include <cblas.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/stop.h"
#include "cli/options/manual.h"
#include "commands.h"
#include "video/read/source.h"

int blas_thread_shutdown_(void) __attribute__((weak)); /* only in its threaded builds */

/* Returns a copy of the arguments in one block, and takes the passwords out of the originals,
 * which every user of the machine can list. */
static char **take_arguments(int argc, char **argv)
{
    size_t size = ((size_t)argc + 1) * sizeof *argv;
    for (int i = 0; i < argc; i++)
        size += strlen(argv[i]) + 1;
    char **copy = calloc(1, size);
    if (!copy)
        return NULL;
    char *text = (char *)(copy + argc + 1);
    for (int i = 0; i < argc; i++) {
        const size_t bytes = strlen(argv[i]) + 1;
        copy[i] = memcpy(text, argv[i], bytes);
        text += bytes;
        hide_passwords(argv[i], bytes);
        memset(argv[i] + strlen(argv[i]), 0, bytes - strlen(argv[i]));
    }
    return copy;
}

static ExitStatus dispatch(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[1], "--help-man")) {
        manual_print_page(commands);
        return STATUS_OK;
    }
    for (size_t i = 1; argc > 1 && commands[i]; i++)
        if (!strcmp(argv[1], commands[i]->name))
            return commands[i]->run(argc - 2, argv + 2);
    return commands[0]->run(argc - 1, argv + 1);
}

int main(int argc, char **argv)
{
    char **arguments = take_arguments(argc, argv);
    if (!arguments) {
        message_error("out of memory");
        return STATUS_FAILED;
    }
    /* OpenBLAS's workers spin while they wait, and have done so since before main(). Ours sleep. */
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
    stop_on_signals();
    video_start(message_ffmpeg);

    const ExitStatus status = dispatch(argc, arguments);
    free(arguments);
    return (int)status;
}
