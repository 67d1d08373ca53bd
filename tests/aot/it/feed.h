/* The `main` of a driver. It calls `answer` for each text on standard input, with two copies: one
 * just before a page that may not be read, and one just after such a page. */

#define _DEFAULT_SOURCE
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define GUARD 65536
#define ROOM (64 * GUARD)

static void answer(size_t sample, const uint8_t *text, const uint8_t *copy, size_t len);

int main(void) {
    uint8_t *pages = mmap(NULL, 2 * ROOM + 3 * GUARD, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint8_t *first = pages + GUARD, *second = first + ROOM + GUARD;
    uint32_t head[2];
    assert(!mprotect(first, ROOM, PROT_READ | PROT_WRITE));
    assert(!mprotect(second, ROOM, PROT_READ | PROT_WRITE));
    while (fread(head, sizeof head, 1, stdin)) {
        uint8_t *text = second + ROOM - head[1];
        assert(head[1] <= ROOM && fread(text, 1, head[1], stdin) == head[1]);
        answer(head[0], text, memcpy(first, text, head[1]), head[1]);
    }
    return 0;
}
