#include "font.h"

enum { WIDTH = 5, DOTS = WIDTH * FONT_HEIGHT };

/* A bit per dot, row by row from the top left in the highest bit. */
static const uint64_t glyphs[128] = {
    ['+'] = 0x0084f9080, [','] = 0x000000088, ['-'] = 0x0000f8000, ['.'] = 0x000000004,
    ['0'] = 0x3a31ac62e, ['1'] = 0x11842108e, ['2'] = 0x3a213221f, ['3'] = 0x3a213062e,
    ['4'] = 0x08ca97c42, ['5'] = 0x7e1e0862e, ['6'] = 0x3a10f462e, ['7'] = 0x7c2211084,
    ['8'] = 0x3a317462e, ['9'] = 0x3a317842e, [':'] = 0x000400080, ['A'] = 0x3a31fc631,
    ['B'] = 0x7a31f463e, ['C'] = 0x3a308422e, ['D'] = 0x7a318c63e, ['E'] = 0x7e10f421f,
    ['F'] = 0x7e10f4210, ['G'] = 0x3a309c62e, ['H'] = 0x4631fc631, ['I'] = 0x38842108e,
    ['J'] = 0x04210862e, ['K'] = 0x4654c5251, ['L'] = 0x42108421f, ['M'] = 0x4775ac631,
    ['N'] = 0x4739ace71, ['O'] = 0x3a318c62e, ['P'] = 0x7a31f4210, ['Q'] = 0x3a318d64d,
    ['R'] = 0x7a31f4a31, ['S'] = 0x3a307062e, ['T'] = 0x7c8421084, ['U'] = 0x46318c62e,
    ['V'] = 0x46318a944, ['W'] = 0x4631ad771, ['X'] = 0x462a22a31, ['Y'] = 0x462a21084,
    ['Z'] = 0x7c222221f,
};

void font_draw(SDL_Renderer *renderer, int x, int y, int dot, const char *text)
{
    for (; *text; text++, x += FONT_ADVANCE * dot) {
        const uint64_t glyph = glyphs[SDL_toupper(*text & 127)];
        SDL_Rect dots[DOTS];
        int count = 0;
        for (int i = 0; i < DOTS; i++)
            if (glyph >> (DOTS - 1 - i) & 1)
                dots[count++] = (SDL_Rect){x + i % WIDTH * dot, y + i / WIDTH * dot, dot, dot};
        SDL_RenderFillRects(renderer, dots, count);
    }
}
