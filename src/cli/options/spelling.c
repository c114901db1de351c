#include "spelling.h"

#include <libavutil/avstring.h>
#include <libavutil/macros.h>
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
