#include "video/secrets.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    void (*const hiders[])(char *, size_t) = {hide_secrets, hide_secrets_in_address};
    for (size_t i = 0; i < 2; i++) {
        char *text = strndup((const char *)data, size); /* with no room to grow */
        if (text)
            hiders[i](text, strlen(text) + 1);
        free(text);
    }
    return 0;
}
