#include "cli/pages/outline.h"

#include <string.h>

#include "base/random.h"
#include "check.h"
#include "cli/arguments/polygon.h"

enum { WIDTH = 64, HEIGHT = 48, NEAR = 2 };

static void draw_outline(uint8_t mask[HEIGHT][WIDTH], const json_object *polygons)
{
    for (size_t i = 0; i < json_object_array_length(polygons); i++) {
        const json_object *numbers = json_object_array_get_idx(polygons, i);
        AVBPrint text;
        av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
        for (size_t n = 0; n < json_object_array_length(numbers); n++)
            av_bprintf(&text, n % 2 ? "%d " : "%d,",
                       json_object_get_int(json_object_array_get_idx(numbers, n)));
        uint8_t own[HEIGHT][WIDTH] = {0};
        if (json_object_array_length(numbers) > 4)
            polygons_draw(text.str, *own, WIDTH, HEIGHT, &(PolygonFault){0});
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                mask[y][x] ^= own[y][x];
        av_bprint_finalize(&text, NULL);
    }
}

static bool is_near_an_edge(uint8_t mask[HEIGHT][WIDTH], int x, int y)
{
    for (int v = y - NEAR; v <= y + NEAR; v++)
        for (int u = x - NEAR; u <= x + NEAR; u++)
            if (u < 0 || v < 0 || u >= WIDTH || v >= HEIGHT || mask[v][u] != mask[y][x])
                return true;
    return false;
}

static void filling_an_outline_gives_its_mask_again(void)
{
    Random random = {1};
    for (int round = 0; round < 200; round++) {
        uint8_t mask[HEIGHT][WIDTH] = {0}, again[HEIGHT][WIDTH] = {0};
        AVBPrint text;
        av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
        for (int i = 3 + random_below(&random, 6); i > 0; i--)
            av_bprintf(&text, "%d,%d ", random_below(&random, WIDTH + 1),
                       random_below(&random, HEIGHT + 1));
        polygons_draw(text.str, *mask, WIDTH, HEIGHT, &(PolygonFault){0});
        const Json outline = outline_to_json(*mask, (SunderBox){0, 0, WIDTH, HEIGHT});
        REQUIRE(outline.root && !outline.failed);
        draw_outline(again, outline.root);
        int wrong = 0;
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                wrong += mask[y][x] != again[y][x] && !is_near_an_edge(mask, x, y);
        CHECKF(!wrong, "%d pixels of %s", wrong, text.str);
        json_object_put(outline.root);
    }
}

static void a_rectangle_has_four_corners(void)
{
    uint8_t mask[5 * 9];
    memset(mask, 255, sizeof mask);
    AVBPrint text;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_AUTOMATIC);
    CHECK(json_print(&text, outline_to_json(mask, (SunderBox){10, 20, 9, 5})));
    CHECKF(!strcmp(text.str, "[[10,20,19,20,19,25,10,25]]"), "%s", text.str);
}

int main(void)
{
    RUN(filling_an_outline_gives_its_mask_again);
    RUN(a_rectangle_has_four_corners);
    return summary();
}
