#include "value.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/macros.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "spelling.h"
#include "sunder/rpca.h"

const char *solver_choice(int index)
{
    const SunderRpcaSolver *solver = sunder_rpca_solver(index);
    return solver ? solver->name : NULL;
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
                 {"h,hour,hours", 3600},
                 {"d,day,days", 86400}};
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

/* A bare number is refused: as bytes, a slip would delete every clip. */
static double parse_size(const char *text)
{
    static const char prefixes[] = "kmgt";
    const double number = take_number(&text);
    const char *prefix = *text ? strchr(prefixes, av_tolower(*text)) : NULL;
    if (!prefix || (text[1] && !av_match_name(text + 1, "b,ib")))
        return NAN;
    return number * pow(av_tolower(text[1]) == 'i' ? 1024 : 1000, (double)(prefix - prefixes + 1));
}

static double parse_number(const Option *option, const char *text)
{
    if (option->type == OPTION_TIME)
        return parse_time(text);
    if (option->type == OPTION_SIZE)
        return parse_size(text);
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
                    : option->type == OPTION_SIZE ? "a size such as 500MB or 20GB"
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
    case OPTION_SIZE:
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
    case OPTION_SIZE:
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
