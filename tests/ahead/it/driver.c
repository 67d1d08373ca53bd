/* Prints a line for each text on standard input. Each is searched twice, against a page that may
 * not be read before it and after it. */

#define _DEFAULT_SOURCE
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "patterns.h"

#define ROW(name) {name##_is_match, name##_find, name##_captures, name##_GROUPS},
#define GUARD 65536
#define ROOM (64 * GUARD)

static const struct matcher {
    int (*is_match)(const uint8_t *, size_t);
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

static void search(const struct matcher *m, const uint8_t *text, const uint8_t *copy, size_t len) {
    size_t *slots = calloc(2 * m->groups, sizeof *slots), span[2];
    printf("%d", m->is_match(text, len));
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

int main(void) {
    uint8_t *pages = mmap(NULL, 2 * ROOM + 3 * GUARD, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint8_t *first = pages + GUARD, *second = first + ROOM + GUARD;
    uint32_t head[2];
    assert(!mprotect(first, ROOM, PROT_READ | PROT_WRITE));
    assert(!mprotect(second, ROOM, PROT_READ | PROT_WRITE));
    while (fread(head, sizeof head, 1, stdin)) {
        uint8_t *text = second + ROOM - head[1];
        assert(head[1] <= ROOM && fread(text, 1, head[1], stdin) == head[1]);
        search(&MATCHERS[head[0]], text, memcpy(first, text, head[1]), head[1]);
    }
    return 0;
}
