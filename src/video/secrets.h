/* Takes passwords and tokens out of URLs. Cameras call them anything, so whatever can hold one goes
 * unless it is known to be harmless: a password, a user without one, every parameter's value, and
 * a part of the path that looks random. Each buffer has `size` bytes, and is cut if it must be. */
#ifndef SUNDER_VIDEO_SECRETS_H
#define SUNDER_VIDEO_SECRETS_H

#include <stddef.h>

#define SECRET_STARS "***"

/* In a line of text, where a space or a quote ends a URL. */
void hide_secrets(char *text, size_t size);

/* In what is one address to its end, though perhaps with its scheme mistyped or left out. */
void hide_secrets_in_address(char *address, size_t size);

#endif
