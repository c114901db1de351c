/* libtiff is not built for coverage, so this needs the stacks in seeds/ to get past it. */
#include "own_format.h"
#include "video/read/tiff_stack.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    tiff_start();
    fuzz_own_format(&tiff_stack_format, data, size);
    return 0;
}
