#include "video/address.h"

#include <string.h>

#include "base/random.h"
#include "check.h"

static void passwords_are_encoded_and_hidden(void)
{
    static const char *const cases[][3] = {
        {"rtsp://cam/live", "rtsp://cam/live", "rtsp://cam/live"},
        {"rtsp://u:p@ss#1@cam:554/a", "rtsp://u:p%40ss%231@cam:554/a", "rtsp://u:***@cam:554/a"},
        {"rtsp://u:p%40ss@cam/a", "rtsp://u:p%40ss@cam/a", "rtsp://u:***@cam/a"},
        {"rtsp://u:a/b? 5%@cam/a", "rtsp://u:a%2Fb%3F%205%25@cam/a", "rtsp://u:***@cam/a"},
        {"http://cam/a@2x.mp4", "http://cam/a@2x.mp4", "http://cam/a@2x.mp4"},
        {"http://cam/v?user=u&pwd=abc&n=1", "http://cam/v?user=u&pwd=abc&n=1",
         "http://cam/v?user=u&pwd=***&n=1"},
        {"rtsp://u@cam/a", "rtsp://u@cam/a", "rtsp://u@cam/a"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Address address;
        address_parse(&address, cases[i][0], NULL);
        CHECK(address.kind == ADDRESS_URL);
        CHECKF(!strcmp(address.location, cases[i][1]), "opens %s", address.location);
        CHECKF(!strcmp(address.name, cases[i][2]), "shows %s", address.name);
        CHECKF(!strcmp(address.stem, "cam"), "names outputs %s", address.stem);
    }
}

static void no_part_of_any_password_is_shown(void)
{
    static const char alphabet[] = "@#/:?%&= *[]XYZ";
    Random random = {1};
    for (int round = 0; round < 20000; round++) {
        char password[12] = "", url[64];
        for (int i = random_below(&random, sizeof password - 1); i >= 0; i--)
            password[i] = alphabet[random_below(&random, sizeof alphabet - 1)];
        snprintf(url, sizeof url, "rtsp://me:%s@cam/live", password);
        Address address;
        address_parse(&address, url, NULL);
        if (!CHECKF(!strcmp(address.name, "rtsp://me:***@cam/live") && !strcmp(address.stem, "cam"),
                    "%s shows as %s", url, address.name))
            return;
        hide_passwords(url, strlen(url) + 1); /* with no room to grow */
        CHECK(!strpbrk(url, "XYZ"));
    }
}

static void a_password_that_looks_like_a_parameter(void)
{
    char line[] = "rtsp://me:monkey=1@cam/live: cannot open";
    hide_passwords(line, sizeof line);
    CHECKF(!strcmp(line, "rtsp://me:*** cannot open"), "%s", line);
}

static void odd_file_names_are_files(void)
{
    Address address;
    address_parse(&address, "dvr/12:30 gate%d.v1.mp4", NULL);
    CHECK(address.kind == ADDRESS_FILE && !strcmp(address.stem, "12:30 gate%d.v1"));
    address_parse(&address, "frames/in%06d.jpg", NULL);
    CHECK(address.kind == ADDRESS_IMAGES && !strcmp(address.stem, "frames"));
    address_parse(&address, "rtsp:/me:secret@cam/live", NULL);
    CHECK(!strstr(address.name, "secret"));
}

int main(void)
{
    RUN(passwords_are_encoded_and_hidden);
    RUN(no_part_of_any_password_is_shown);
    RUN(a_password_that_looks_like_a_parameter);
    RUN(odd_file_names_are_files);
    return summary();
}
