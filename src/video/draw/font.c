#include "font.h"

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_GLYPH_H
#include <libavutil/avstring.h>
#include <libavutil/common.h>
#include <libavutil/mem.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* As shares of a line's height. */
#define EM 0.7
#define BASELINE 0.76
#define MARGIN 0.25

enum {
    CACHED = 256,
    REPLACEMENT = 0xfffd,
    PIXEL = 1 << 16, /* in the unit of an FT_Glyph's advance */
};

typedef struct Letter {
    int32_t code;
    int height;     /* of its line */
    FT_Glyph glyph; /* a bitmap, or NULL */
} Letter;

struct Font {
    FT_Library library;
    FcFontSet *choices; /* the best first */
    FT_Face *faces;     /* for each of those, once it has been needed */
    Letter letters[CACHED];
    Stencil line;
    unsigned line_bytes;
};

static FcFontSet *find_choices(void)
{
    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wish = FcNameParse((const FcChar8 *)"sans-serif:outline=true:color=false");
    FcFontSet *choices = NULL;
    if (config && wish && FcConfigSubstitute(config, wish, FcMatchPattern)) {
        FcResult result;
        FcDefaultSubstitute(wish);
        choices = FcFontSort(config, wish, FcTrue, NULL, &result);
    }
    if (wish)
        FcPatternDestroy(wish);
    if (config)
        FcConfigDestroy(config);
    return choices;
}

/* NULL if it cannot be read, or has only one size. */
static FT_Face face_of(Font *font, int choice)
{
    const FcPattern *pattern = font->choices->fonts[choice];
    FT_Face *face = &font->faces[choice];
    FcChar8 *path;
    int index = 0;
    FcPatternGetInteger(pattern, FC_INDEX, 0, &index);
    if (!*face && FcPatternGetString(pattern, FC_FILE, 0, &path) == FcResultMatch)
        FT_New_Face(font->library, (const char *)path, index, face);
    return *face && FT_IS_SCALABLE(*face) ? *face : NULL;
}

static FT_Face face_with(Font *font, int32_t code)
{
    for (int i = 0; i < font->choices->nfont; i++) {
        FcCharSet *has;
        if (FcPatternGetCharSet(font->choices->fonts[i], FC_CHARSET, 0, &has) == FcResultMatch &&
            FcCharSetHasChar(has, (FcChar32)code) && face_of(font, i))
            return font->faces[i];
    }
    return NULL;
}

Font *font_open(void)
{
    Font *font = calloc(1, sizeof *font);
    if (!font || FT_Init_FreeType(&font->library) != 0 || !(font->choices = find_choices()) ||
        !(font->faces = calloc((size_t)font->choices->nfont + 1, sizeof(FT_Face))) ||
        !face_with(font, '0'))
        font_close(&font);
    return font;
}

void font_close(Font **handle)
{
    Font *font = *handle;
    if (!font)
        return;
    for (int i = 0; i < CACHED; i++)
        FT_Done_Glyph(font->letters[i].glyph);
    FT_Done_FreeType(font->library); /* and its faces */
    if (font->choices)
        FcFontSetDestroy(font->choices);
    free(font->faces);
    av_free(font->line.cover);
    free(font);
    *handle = NULL;
}

/* A letter that no font has is drawn as the first one's empty box. */
static FT_Glyph render(Font *font, int32_t code, int height)
{
    FT_Face face = face_with(font, code);
    FT_Glyph glyph = NULL;
    if (!face)
        face = face_with(font, '0');
    if (FT_Set_Pixel_Sizes(face, 0, (FT_UInt)(EM * height + 0.5)) == 0 &&
        FT_Load_Char(face, (FT_ULong)code,
                     FT_LOAD_RENDER | FT_LOAD_NO_BITMAP | FT_LOAD_TARGET_LIGHT) == 0)
        FT_Get_Glyph(face->glyph, &glyph);
    return glyph;
}

/* Takes one letter off the text. NULL if it cannot be drawn. */
static FT_BitmapGlyph next_glyph(Font *font, const char **text, int height)
{
    const uint8_t **bytes = (const uint8_t **)text;
    int32_t code;
    if (av_utf8_decode(&code, bytes, *bytes + strnlen(*text, 4), 0) < 0)
        code = REPLACEMENT;
    Letter *letter = &font->letters[code % CACHED];
    if (letter->code != code || letter->height != height) {
        FT_Done_Glyph(letter->glyph);
        *letter = (Letter){code, height, render(font, code, height)};
    }
    return (FT_BitmapGlyph)letter->glyph;
}

static int advance_of(FT_BitmapGlyph glyph)
{
    return glyph ? (int)((glyph->root.advance.x + PIXEL / 2) / PIXEL) : 0;
}

static void stamp(const Stencil *line, FT_BitmapGlyph glyph, int pen)
{
    const FT_Bitmap *bitmap = &glyph->bitmap;
    const int left = pen + glyph->left, top = (int)(BASELINE * line->height + 0.5) - glyph->top;
    for (int y = FFMAX(top, 0); y < FFMIN(top + (int)bitmap->rows, line->height); y++) {
        const uint8_t *in = bitmap->buffer + (ptrdiff_t)(y - top) * bitmap->pitch;
        uint8_t *out = line->cover + (ptrdiff_t)y * line->width;
        for (int x = FFMAX(left, 0); x < FFMIN(left + (int)bitmap->width, line->width); x++)
            out[x] = av_clip_uint8(out[x] + in[x - left]);
    }
}

const Stencil *font_set(Font *font, const char *text, int height)
{
    if (!font)
        return NULL;
    Stencil *line = &font->line;
    int pen = (int)(MARGIN * height), width = 2 * pen;
    for (const char *rest = text; *rest;)
        width += advance_of(next_glyph(font, &rest, height));
    line->width = FFALIGN(width, 2);
    line->height = height;
    const size_t bytes = (size_t)line->width * (size_t)height;
    av_fast_malloc(&line->cover, &font->line_bytes, bytes);
    if (!line->cover)
        return NULL;
    memset(line->cover, 0, bytes);
    while (*text) {
        FT_BitmapGlyph glyph = next_glyph(font, &text, height);
        if (glyph)
            stamp(line, glyph, pen);
        pen += advance_of(glyph);
    }
    return line;
}
