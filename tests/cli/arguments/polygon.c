#include "cli/arguments/polygon.h"

#include <string.h>

#include "base/random.h"
#include "check.h"

enum { WIDTH = 40, HEIGHT = 20 };

static uint8_t mask[HEIGHT][WIDTH];

/* The pixels covered, or -1 if the text is refused. */
static int area(const char *text)
{
    PolygonFault fault;
    memset(mask, 0, sizeof mask);
    if (!polygons_draw(text, &mask[0][0], WIDTH, HEIGHT, &fault))
        return -1;
    int count = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        count += mask[i / WIDTH][i % WIDTH] == 255;
    return count;
}

static void one_rectangle_in_every_spelling(void)
{
    static const char *const spellings[] = {
        "4,2 20,2 20,10 4,10",
        "4,2 20,10",
        "20,10 4,2",
        "10%,10% 50%,50%",
        "(4, 2), (20, 10)",
        "[[4, 2], [20, 10]]",
        "# clock\n4,2 20,10 # top left\n\n",
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        CHECKF(area(spellings[i]) == 16 * 8 && mask[2][4] && mask[9][19], "%s", spellings[i]);
}

static void polygons_add_up_and_are_clipped(void)
{
    CHECK(area("0,0 10,10; 5,5 15,15") == 175);
    CHECK(area("-100,-100 1000,1000") == WIDTH * HEIGHT);
}

static void nonsense_is_refused(void)
{
    static const char *const faults[] = {
        "",
        "# only this",
        "5,5",
        "1,2 3",
        "1,2 3,x",
        "1,5,2,5",
        "0,0 9,9x",
        "nan,0 9,9",
        "1e9,0 9,9",
        "50,50 60,60",
        "0,0 5,5 9,9",
        "1.2.3,0 9,9",
        "[[[0,0], [9,9]], [[20,0], [29,9]]]",
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        CHECKF(area(faults[i]) < 0, "%s", faults[i]);
    PolygonFault fault;
    CHECK(!polygons_draw("0,0 9,9\n\n1,1 oops", NULL, 0, 0, &fault));
    CHECK(fault.line == 3 && !strcmp(fault.where, "oops"));
}

/* Against the sign of the cross products, which needs no scan lines. */
static void triangles_cover_the_centres_inside(void)
{
    Random random = {2};
    for (int round = 0; round < 500; round++) {
        int x[3], y[3];
        for (int i = 0; i < 3; i++) {
            x[i] = random_below(&random, 2 * WIDTH) - WIDTH / 2;
            y[i] = random_below(&random, 2 * HEIGHT) - HEIGHT / 2;
        }
        char text[96];
        snprintf(text, sizeof text, "%d,%d %d,%d %d,%d", x[0], y[0], x[1], y[1], x[2], y[2]);
        area(text);
        for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
            const int column = pixel % WIDTH, row = pixel / WIDTH;
            int left = 0, right = 0;
            for (int i = 0; i < 3; i++) {
                const double side = (x[(i + 1) % 3] - x[i]) * (row + 0.5 - y[i]) -
                                    (y[(i + 1) % 3] - y[i]) * (column + 0.5 - x[i]);
                left += side > 0;
                right += side < 0;
            }
            if (left + right == 3 && !CHECKF(!mask[row][column] == (left && right), "%s", text))
                return;
        }
    }
}

int main(void)
{
    RUN(one_rectangle_in_every_spelling);
    RUN(polygons_add_up_and_are_clipped);
    RUN(nonsense_is_refused);
    RUN(triangles_cover_the_centres_inside);
    return summary();
}
