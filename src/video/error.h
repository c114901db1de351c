/* Failures as one line for the user, and FFmpeg's log. */
#ifndef SUNDER_VIDEO_ERROR_H
#define SUNDER_VIDEO_ERROR_H

#include <stdatomic.h>
#include <stdbool.h>

/* "FILE: cause". A function that takes an Error fills it when, and only when, it fails. */
typedef struct Error {
    char text[2048];
} Error;

__attribute__((format(printf, 2, 3))) void error_set(Error *error, const char *format, ...);

/* The cause is an FFmpeg error code, with what FFmpeg logged about it on this thread. */
void error_set_av(Error *error, const char *name, const char *action, int code);

/* For `return fail(...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_av(...) (error_set_av(__VA_ARGS__), false)
#define fail_memory(error) fail(error, "out of memory")

/* Demuxers and decoders report much of the damage that they meet only in the log. A context whose
 * `opaque` points to one of these has it counted. */
typedef struct Damage {
    atomic_llong count;   /* packets and frames that were corrupt or concealed */
    atomic_bool logged;   /* an error was logged, perhaps about one of those */
    atomic_bool skipping; /* H.264 may then be told to forget frames that it never had */
} Damage;

/* Takes over FFmpeg's log. Its lines go to `print`, from any thread, or nowhere if that is NULL. */
void log_capture(void (*print)(const char *line));

/* The first error that FFmpeg logged on this thread since log_forget(), or "". */
const char *log_cause(void);
void log_forget(void);

#endif
