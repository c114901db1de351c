/* Any text either draws inside the picture or is refused with a place in that text. */
#include <stdlib.h>
#include <string.h>

#include "cli/arguments/polygon.h"

enum { WIDTH = 37, HEIGHT = 19 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    uint8_t *mask = calloc(WIDTH, HEIGHT);
    if (!text || !mask)
        abort();
    PolygonFault fault;
    const bool valid = polygons_draw(text, NULL, 0, 0, &fault);
    if (polygons_draw(text, mask, WIDTH, HEIGHT, &fault)) {
        if (!valid || !memchr(mask, 255, (size_t)WIDTH * HEIGHT))
            abort();
    } else if (!fault.problem || fault.where < text || fault.where > text + strlen(text)) {
        abort();
    }
    free(mask);
    free(text);
    return 0;
}
