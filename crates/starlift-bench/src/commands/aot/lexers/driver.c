/* Times lexers on standard input. They take turns, and each prints the sum of its tokens and its
 * median nanoseconds for the whole text. */

#include "timing.h"

#include <stdint.h>
#include <stdio.h>

#define ROUNDS 31
#define PEERS 6
#define END (-1)

typedef int lexer(const uint8_t *text, size_t len, size_t from, size_t span[2]);
lexer source_scan, object_scan, plain, ifs, bitmaps, gotos;

static uint8_t text[1 << 26];

int main(void) {
    lexer *volatile peers[PEERS] = {source_scan, object_scan, plain, ifs, bitmaps, gotos};
    double times[PEERS][ROUNDS];
    size_t sums[PEERS], len = fread(text, 1, sizeof text - 1, stdin);
    if (!feof(stdin)) return 1;
    for (int round = 0; round < ROUNDS; round++) {
        for (int peer = 0; peer < PEERS; peer++) {
            lexer *scan = peers[peer];
            size_t sum = 0, span[2] = {0, 0};
            double start = now();
            for (int token; (token = scan(text, len, span[1], span)) != END;)
                sum += (size_t)token + span[0] + span[1];
            times[peer][round] = now() - start;
            sums[peer] = sum;
        }
    }
    for (int peer = 0; peer < PEERS; peer++) {
        printf("%zu %f\n", sums[peer], median(times[peer], ROUNDS));
    }
    return 0;
}
