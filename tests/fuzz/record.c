#include "cli/events/record.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = strndup((const char *)data, size);
    Record record = {0};
    if (line && record_parse(&record, line) && record.known) { /* then it can be written again */
        AVBPrint again;
        av_bprint_init(&again, 0, AV_BPRINT_SIZE_UNLIMITED);
        record.event.outcome = &record.outcome;
        if (!json_print(&again, event_to_json(&record.event, line)) ||
            !record_parse(&record, again.str))
            abort();
        av_bprint_finalize(&again, NULL);
    }
    record_free(&record);
    free(line);
    return 0;
}
