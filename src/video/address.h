/* What an INPUT names, and how to show it without its password. */
#ifndef SUNDER_VIDEO_ADDRESS_H
#define SUNDER_VIDEO_ADDRESS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum AddressKind {
    ADDRESS_FILE,   /* also whatever does not exist */
    ADDRESS_IMAGES, /* a folder, or a pattern such as in%06d.jpg */
    ADDRESS_PIPE,   /* standard input or a FIFO */
    ADDRESS_DEVICE, /* anything that libavdevice opens */
    ADDRESS_URL,
} AddressKind;

typedef struct Address {
    AddressKind kind;
    char location[PATH_MAX]; /* to open; may hold a password, so never show it */
    char name[PATH_MAX];     /* to show */
    char stem[NAME_MAX + 1]; /* to name outputs after: no folder, no extension */
} Address;

/* `format` is the demuxer that the user named, or NULL. */
void address_parse(Address *address, const char *input, const char *format);

/* Whether it can be opened again, and sought. */
static inline bool address_is_rewindable(const Address *address)
{
    return address->kind == ADDRESS_FILE || address->kind == ADDRESS_IMAGES;
}

/* Whether `input` is to be shown with its secrets hidden: a URL, or perhaps a mistyped one. */
bool address_may_hold_secrets(const char *input);

#endif
