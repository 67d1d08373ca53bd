/* Prints a line of matches for each text. */

#include "feed.h"
#include "patterns.h"

#define ROW(name) {name##_is_match, name##_is_whole_match, name##_find, name##_captures, name##_GROUPS},

static const struct matcher {
    int (*is_match)(const uint8_t *, size_t);
    int (*is_whole_match)(const uint8_t *, size_t);
    int (*find)(const uint8_t *, size_t, size_t, size_t *);
    int (*captures)(const uint8_t *, size_t, size_t, size_t *);
    size_t groups;
} MATCHERS[] = {
#include "rows.h"
};

static void print(const size_t *span) {
    if (span[0] == SIZE_MAX && span[1] == SIZE_MAX) printf(" -");
    else printf(" %zu..%zu", span[0], span[1]);
}

static void answer(size_t sample, const uint8_t *text, const uint8_t *copy, size_t len) {
    const struct matcher *m = &MATCHERS[sample];
    size_t *slots = calloc(2 * m->groups, sizeof *slots), span[2];
    printf("%d%d", m->is_match(text, len), m->is_whole_match(text, len));
    assert(m->is_whole_match(copy, len) == m->is_whole_match(text, len));
    assert(m->is_match(copy, len) == m->is_match(text, len));
    assert(!m->find(text, len, SIZE_MAX, span));
    for (size_t from = 0; from <= len + 1; from += len / 24 + 1) {
        int found = m->captures(text, len, from, slots);
        assert(found == m->find(copy, len, from, span));
        assert(!found || (span[0] == slots[0] && span[1] == slots[1]));
        printf(" |");
        for (size_t group = 0; found && group < m->groups; group++) print(slots + 2 * group);
    }
    printf(" ;");
    for (size_t from = 0; m->find(text, len, from, span); from = span[1] + (span[0] == span[1]))
        print(span);
    printf("\n");
    free(slots);
}
