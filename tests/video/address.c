#include "video/address.h"

#include <string.h>

#include "base/random.h"
#include "check.h"
#include "video/secrets.h"

static void passwords_are_encoded_and_hidden(void)
{
    static const char *const cases[][3] = {
        {"rtsp://cam/live", "rtsp://cam/live", "rtsp://cam/live"},
        {"rtsp://u:p@ss#1@cam:554/a", "rtsp://u:p%40ss%231@cam:554/a", "rtsp://u:***@cam:554/a"},
        {"rtsp://u:p%40ss@cam/a", "rtsp://u:p%40ss@cam/a", "rtsp://u:***@cam/a"},
        {"rtsp://u:a/b? 5%@cam/a", "rtsp://u:a%2Fb%3F%205%25@cam/a", "rtsp://u:***@cam/a"},
        {"http://cam/a@2x.mp4", "http://cam/a@2x.mp4", "http://cam/a@2x.mp4"},
        {"http://cam/v?user=u&pwd=abc&n=1", "http://cam/v?user=u&pwd=abc&n=1",
         "http://cam/v?user=***&pwd=***&n=***"},
        {"rtsp://u@cam/a", "rtsp://u@cam/a", "rtsp://***@cam/a"},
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
        if (!CHECKF(
                (!strcmp(address.name, "rtsp://me:***@cam/live") && !strcmp(address.stem, "cam")) ||
                    (strchr(password, '/') && !strcmp(address.name, "rtsp://me:***")),
                "%s shows as %s", url, address.name))
            return;
        hide_secrets(url, strlen(url) + 1); /* with no room to grow */
        CHECK(!strpbrk(url, "XYZ"));
    }
}

static void whatever_may_be_a_secret_is_hidden(void)
{
    static const char *const cases[][2] = {
        {"http://cam/videostream.cgi?loginuse=a&loginpas=b",
         "http://cam/videostream.cgi?loginuse=***&loginpas=***"},
        {"rtsp://cam/real?channel=12&subtype=0&Passwd=1",
         "rtsp://cam/real?channel=12&subtype=0&Passwd=***"},
        {"rtsp://cam/real?channel=12345", "rtsp://cam/real?channel=***"},
        {"rtsp://cam:554/user=admin_pass=x_channel=1.sdp?real", "rtsp://cam:554/user=***"},
        {"rtsps://cam:7441/q7Rk2mXw9ZpL4vTb?enableSrtp", "rtsps://cam:7441/***?***"},
        {"rtsp://cam/h264Preview_01_main", "rtsp://cam/h264Preview_01_main"},
        {"http://cam/20261220T031500Z.mp4", "http://cam/20261220T031500Z.mp4"},
        {"http://cam/v?c2VjcmV0==", "http://cam/v?***"},
        {"http://cam/v;id=7", "http://cam/v;id=***"},
        {"http://cam:81/v?p=se@cret&q=1", "http://cam:***&q=***"},
        {"rtsp://me:monkey=1@cam/live", "rtsp://me:***@cam/live"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Address address;
        address_parse(&address, cases[i][0], NULL);
        CHECKF(!strcmp(address.name, cases[i][1]), "shows %s", address.name);
        char line[256], expected[256];
        snprintf(line, sizeof line, "Opening '%s' for reading", cases[i][0]);
        snprintf(expected, sizeof expected, "Opening '%s' for reading", cases[i][1]);
        hide_secrets(line, sizeof line);
        CHECKF(!strcmp(line, expected), "logs %s", line);
        snprintf(line, sizeof line, "%s: cannot open", cases[i][1]);
        snprintf(expected, sizeof expected, "%s", line);
        hide_secrets(line, sizeof line);
        CHECKF(!strcmp(line, expected), "hides twice as %s", line);
    }
}

static void no_part_of_any_parameter_is_shown(void)
{
    static const char *const forms[] = {"http://cam/v?%s=%s", "http://cam:81/v?a=1&%s=%s&b=2",
                                        "rtsp://me:pw@cam/%s=%s", "cam/v.cgi?%s=%s"};
    static const char alphabet[] = "@#/:?%=; *XYZ";
    Random random = {2};
    for (int round = 0; round < 20000; round++) {
        char key[8] = "", value[12] = "", url[64];
        for (int i = random_below(&random, sizeof key - 1); i >= 0; i--)
            key[i] = (char)('a' + random_below(&random, 26));
        for (int i = random_below(&random, sizeof value - 1); i >= 0; i--)
            value[i] = alphabet[random_below(&random, sizeof alphabet - 1)];
        snprintf(url, sizeof url, forms[round % 4], key, value);
        Address address;
        address_parse(&address, url, NULL);
        if (!CHECKF(!strpbrk(address.name, "XYZ") && !strpbrk(address.stem, "XYZ"),
                    "%s shows as %s", url, address.name))
            return;
    }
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
    RUN(whatever_may_be_a_secret_is_hidden);
    RUN(no_part_of_any_parameter_is_shown);
    RUN(odd_file_names_are_files);
    return summary();
}
