#include "video/read/hxvs.h"

#include "own_format.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_own_format(&hxvs_format, data, size);
    return 0;
}
