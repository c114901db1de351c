#include "number.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHARACTERS = 400 }; /* the largest double has 309 digits */

static const char *const MINUS[] = {"-", "\u2212", "\u2013", NULL};
static const char *const CURRENCIES[] = {"$", "\u20ac", "\u00a3", "\u00a5", NULL};
static const char *const SEPARATORS[] = {" ", "'", "\u2019", "\u00a0", "\u202f", "\u2009", NULL};

bool cell_is_missing(const char *text)
{
    static const char *const words[] = {"",     "na",   "n/a",  "#n/a", "nan", "-nan",
                                        "<na>", "null", "none", "-",    "?"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (!av_strcasecmp(text, words[i]))
            return true;
    return false;
}

static bool take(const char **text, const char *word)
{
    return av_strstart(*text, word, text);
}

static bool take_any(const char **text, const char *const *words)
{
    while (*words && !take(text, *words))
        words++;
    return *words != NULL;
}

/* Moves them to the end of `plain`, and returns their number. */
static size_t take_digits(const char **text, char *plain)
{
    const size_t count = strspn(*text, "0123456789");
    av_strlcpy(plain + strlen(plain), *text, count + 1);
    *text += count;
    return count;
}

/* Groups of three follow one of up to three that does not start with 0. */
static size_t take_whole_part(const char **text, char *plain, char decimal)
{
    const bool may_group = **text != '0';
    const size_t count = take_digits(text, plain);
    for (const char *next = *text; may_group && count >= 1 && count <= 3; next = *text) {
        if (!(take(&next, decimal == '.' ? "," : ".") || take_any(&next, SEPARATORS)) ||
            strspn(next, "0123456789") != 3)
            break;
        *text = next;
        take_digits(text, plain);
    }
    return count;
}

static bool take_magnitude(const char **text, char decimal, double *value)
{
    char plain[MOST_CHARACTERS + 1] = "";
    size_t digits = take_whole_part(text, plain, decimal);
    if (take(text, (char[]){decimal, '\0'})) {
        av_strlcat(plain, ".", sizeof plain);
        digits += take_digits(text, plain);
    }
    if (take(text, "e") || take(text, "E")) {
        av_strlcat(plain, !take(text, "+") && take_any(text, MINUS) ? "e-" : "e", sizeof plain);
        if (!take_digits(text, plain))
            return false;
    }
    *value = strtod(plain, NULL);
    return digits && isfinite(*value);
}

bool cell_read_number(const char *text, char decimal, double *value)
{
    if (strlen(text) > MOST_CHARACTERS)
        return false;
    const bool brackets = take(&text, "(");
    bool negative = !brackets && !take(&text, "+") && take_any(&text, MINUS);
    if (take_any(&text, CURRENCIES)) {
        take(&text, " ");
        negative = negative || take_any(&text, MINUS);
    }
    if (!take_magnitude(&text, decimal, value))
        return false;
    take_any(&text, (const char *const[]){" ", "\u00a0", "\u202f", NULL});
    if (take(&text, "%"))
        *value /= 100;
    else
        take_any(&text, CURRENCIES);
    *value = negative || brackets ? -*value : *value;
    return (!brackets || take(&text, ")")) && !*text;
}

bool cell_is_number(const char *text)
{
    double value;
    return cell_read_number(text, '.', &value) || cell_read_number(text, ',', &value);
}

bool cell_is_nearly_number(const char *text)
{
    (void)(take_any(&text, MINUS) || take_any(&text, CURRENCIES));
    const size_t digits = strspn(text, "0123456789");
    const char mark = text[digits];
    const bool date = mark && strchr("-/.", mark) && strchr(text + digits + 1, mark);
    return digits && mark != ':' && !date;
}
