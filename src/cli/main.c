#include <cblas.h>
#include <libavutil/avstring.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/common/stop.h"
#include "cli/options/manual.h"
#include "commands.h"
#include "video/read/source.h"
#include "video/secrets.h"

int blas_thread_shutdown_(void) __attribute__((weak)); /* only in its threaded builds */

/* FFmpeg's options carry headers, cookies and keys, so no value of theirs stays. */
static void blank_argument(char *word, const char *previous)
{
    const size_t size = strlen(word) + 1;
    char *equals = strchr(word, '=');
    const bool of_ffmpeg = av_strstart(word, "--input-option=", NULL);
    char *value = av_strstart(word, "--", NULL) && equals ? equals + 1 : word;
    const size_t room = size - (size_t)(value - word);
    if ((of_ffmpeg || !strcmp(previous, "--input-option")) && (equals = strchr(value, '=')))
        av_strlcpy(equals + 1, SECRET_STARS, strlen(equals + 1) + 1);
    else if (address_may_hold_secrets(value))
        hide_secrets_in_address(value, room);
    memset(word + strlen(word), 0, size - strlen(word));
}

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
        blank_argument(argv[i], i ? copy[i - 1] : "");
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

/* glibc gives threads up to eight heaps a core, and can trim only the first in full. Each clip's
 * encoder brings new threads, so a camera's memory would creep up until every heap had held one. */
static void keep_one_heap(void)
{
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int argc, char **argv)
{
    keep_one_heap();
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
