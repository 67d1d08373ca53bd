/* Prints a line of tokens for each text: all of them, and then those that are not skipped. */

#include "feed.h"
#include "patterns.h"

#define ROW(name) {name##_next, name##_scan},

static const struct lexer {
    int (*next)(const uint8_t *, size_t, size_t, size_t *);
    int (*scan)(const uint8_t *, size_t, size_t, size_t *);
} LEXERS[] = {
#include "rows.h"
};

static void answer(size_t sample, const uint8_t *text, const uint8_t *copy, size_t len) {
    const struct lexer *lexer = &LEXERS[sample];
    size_t from = 0, end, span[2] = {0, 0};
    int token;
    for (; (token = lexer->next(text, len, from, &end)) != p0_END; from = end)
        printf(" %d@%zu..%zu", token, from, end);
    assert(end == len);
    printf(" ;");
    while ((token = lexer->scan(copy, len, span[1], span)) != p0_END)
        printf(" %d@%zu..%zu", token, span[0], span[1]);
    assert(span[0] == len && span[1] == len);
    assert(lexer->next(text, len, SIZE_MAX, &end) == p0_END && end == len);
    assert(lexer->scan(text, len, SIZE_MAX, span) == p0_END && span[0] == len && span[1] == len);
    printf("\n");
}
