#include "cli/common/json.h"

#include <string.h>

#include "base/random.h"
#include "check.h"

static void any_bytes_survive_writing_and_reading(void)
{
    static const char *const pieces[] = {
        "\\", "\"", "u", "dc80", "\n", "/", "\xc3", "\xa9", "\xed\xb2\x80", "\xff", "\U0001f600"};
    Random random = {1};
    for (int round = 0; round < 5000; round++) {
        AVBPrint text, line;
        av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
        av_bprint_init(&line, 0, AV_BPRINT_SIZE_AUTOMATIC);
        for (int i = random_below(&random, 12); i > 0; i--)
            av_bprintf(&text, "%s", pieces[random_below(&random, sizeof pieces / sizeof *pieces)]);
        Json json = json_new_object();
        json_put_text(&json, "name", text.str);
        REQUIRE(json_print(&line, json));
        json_object *read = json_parse_object(line.str);
        const char *name = json_get_text(read, "name");
        CHECKF(name && !strcmp(name, text.str), "%s", line.str);
        json_object_put(read);
    }
}

static void a_surrogate_pair_is_no_byte(void)
{
    json_object *read = json_parse_object("{\"name\":\"\\ud83d\\udc80\\udc80\"}");
    CHECK(read && !strcmp(json_get_text(read, "name"), "\U0001f480\x80"));
    json_object_put(read);
}

static void only_one_whole_object_is_read(void)
{
    static const char *const lines[] = {"",     "[]",           "{\"a\":1",
                                        "{}{}", "{\"a\":\"\\u", "{\"a\":\"\\"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        CHECKF(!json_parse_object(lines[i]), "%s", lines[i]);
}

int main(void)
{
    RUN(any_bytes_survive_writing_and_reading);
    RUN(a_surrogate_pair_is_no_byte);
    RUN(only_one_whole_object_is_read);
    return summary();
}
