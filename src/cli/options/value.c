#include "value.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WORD = 40, MAX_LISTED_CHOICES = 12 };

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n)
{
    size_t cost[MAX_WORD + 1][MAX_WORD + 1];
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            cost[i][j] = !i || !j ? i + j
                                  : FFMIN3(cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                           cost[i - 1][j - 1] + (av_tolower(a[i - 1]) != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = FFMIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[m][n];
}

void guess_consider(Guess *guess, const char *word)
{
    const size_t typed = strlen(guess->typed), length = strlen(word);
    if (typed > MAX_WORD || length > MAX_WORD)
        return;
    const size_t limit = 1 + typed / 4;
    size_t distance = edit_distance(guess->typed, typed, word, length);
    if (typed >= 3 && strstr(word, guess->typed)) /* an abbreviation */
        distance = FFMIN(distance, limit);
    if (distance <= limit && (!guess->best || distance < guess->distance)) {
        guess->best = word;
        guess->distance = distance;
    }
}

int choice_find(const char *(*choice)(int index), const char *text, Error *error)
{
    Guess guess = {.typed = text};
    char list[512] = "";
    for (int i = 0; choice(i); i++) {
        if (!av_strcasecmp(choice(i), text))
            return i;
        guess_consider(&guess, choice(i));
        if (i <= MAX_LISTED_CHOICES)
            av_strlcatf(list, sizeof list, "%s%s", i ? ", " : "",
                        i < MAX_LISTED_CHOICES ? choice(i) : "...");
    }
    error_set(error, "'%s' is not one of %s", text, list);
    if (guess.best)
        av_strlcatf(error->text, sizeof error->text, "; did you mean %s?", guess.best);
    return -1;
}

static bool set_flag(bool *flag, const char *text, Error *error)
{
    *flag = av_match_name(text, "yes,true,on,1");
    return *flag || av_match_name(text, "no,false,off,0") ||
           fail(error, "'%s' is neither yes nor no", text);
}

/* A finite decimal number, and the spaces after it; NAN if there is none. */
static double take_number(const char **text)
{
    char *end;
    const double number = strtod(*text, &end);
    const bool decimal = end > *text && strspn(*text, "0123456789+-.eE") >= (size_t)(end - *text);
    *text = end + strspn(end, " ");
    return decimal && isfinite(number) ? number : NAN;
}

static double parse_time(const char *text)
{
    static const struct {
        const char *names;
        double seconds;
    } units[] = {{"ms", 1e-3},
                 {"s,sec,second,seconds", 1},
                 {"m,min,minute,minutes", 60},
                 {"h,hour,hours", 3600}};
    const bool negative = *text == '-';
    double seconds = take_number(&text);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(units); i++)
        if (*text && av_match_name(text, units[i].names))
            return seconds * units[i].seconds;
    for (int colons = 0; colons < 2 && *text == ':' && !negative; colons++) {
        text++;
        const double part = take_number(&text);
        seconds = part >= 0 && part < 60 && seconds == floor(seconds) ? 60 * seconds + part : NAN;
    }
    return *text ? NAN : seconds;
}

static double parse_number(const Option *option, const char *text)
{
    if (option->type == OPTION_TIME)
        return parse_time(text);
    const double number = take_number(&text);
    if (option->type == OPTION_REAL && option->max == 1 && !strcmp(text, "%"))
        return number / 100;
    return *text || (option->type == OPTION_INT && number != floor(number)) ? NAN : number;
}

static bool set_number(const Option *option, void *field, const char *text, Error *error)
{
    const bool is_word = option->word && !av_strcasecmp(text, option->word);
    const double number = is_word ? option->word_value : parse_number(option, text);
    if (isnan(number))
        return fail(error, "'%s' is not %s%s%s", text,
                    option->type == OPTION_INT    ? "a whole number"
                    : option->type == OPTION_REAL ? "a number such as 0.5"
                                                  : "a time such as 2.5, 90s, 5m or 1:02:03",
                    option->word ? ", or " : "", option->word ? option->word : "");
    if (!is_word && (number < option->min || number > option->max))
        return fail(error, "%s is out of range: from %.10g to %.10g", text, option->min,
                    option->max);
    if (option->type == OPTION_INT)
        *(int *)field = (int)number;
    else
        *(double *)field = number;
    return true;
}

bool value_set(const Option *option, void *target, const char *text, Error *error)
{
    void *field = (char *)target + option->offset;
    if (!*text)
        return fail(error, "the value is empty");
    const int index = option->choice ? choice_find(option->choice, text, error) : 0;
    if (index < 0)
        return false;
    switch (option->type) {
    case OPTION_FLAG: return set_flag(field, text, error);
    case OPTION_INT:
    case OPTION_REAL:
    case OPTION_TIME: return set_number(option, field, text, error);
    case OPTION_CHOICE: *(int *)field = index; break;
    case OPTION_TEXT: *(const char **)field = option->choice ? option->choice(index) : text; break;
    case OPTION_LIST:
    case OPTION_CONFIG: return text_list_add(field, text) || fail_memory(error);
    case OPTION_HEADING: break;
    }
    return true;
}

void value_describe(const Option *option, const void *target, char *text, size_t size)
{
    const void *field = (const char *)target + option->offset;
    const char *word = NULL;
    double number = NAN;
    switch (option->type) {
    case OPTION_INT: number = *(const int *)field; break;
    case OPTION_REAL:
    case OPTION_TIME: number = *(const double *)field; break;
    case OPTION_CHOICE: word = option->choice(*(const int *)field); break;
    case OPTION_TEXT: word = *(const char *const *)field; break;
    default: break;
    }
    if (option->word && number == option->word_value)
        word = option->word;
    if (!word && number >= option->min && number <= option->max && number != 0)
        snprintf(text, size, "%g%s", number, option->type == OPTION_TIME ? "s" : "");
    else
        av_strlcpy(text, word ? word : "", size);
}
