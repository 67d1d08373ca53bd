/* Times validators on the lines of standard input. They take turns, and each prints its count of
 * valid lines and its median nanoseconds for all lines. */

#include "timing.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define ROUNDS 101
#define PEERS 3
#define MAX_LINES 100000

typedef int validator(const uint8_t *text, size_t len);
validator ours_is_match, plain, bitmaps;

static char input[1 << 24];
static const uint8_t *lines[MAX_LINES];
static size_t lengths[MAX_LINES], count;

int main(void) {
    validator *volatile peers[PEERS] = {ours_is_match, plain, bitmaps};
    double times[PEERS][ROUNDS];
    size_t valid[PEERS];
    if (!fread(input, 1, sizeof input - 1, stdin)) return 1;
    for (char *line = strtok(input, "\n"); line && count < MAX_LINES; line = strtok(NULL, "\n")) {
        lines[count] = (const uint8_t *)line;
        lengths[count++] = strlen(line);
    }
    for (int round = 0; round < ROUNDS; round++) {
        for (int peer = 0; peer < PEERS; peer++) {
            validator *call = peers[peer];
            size_t sum = 0;
            double start = now();
            for (size_t i = 0; i < count; i++) sum += call(lines[i], lengths[i]);
            times[peer][round] = now() - start;
            valid[peer] = sum;
        }
    }
    for (int peer = 0; peer < PEERS; peer++) {
        printf("%zu %f\n", valid[peer], median(times[peer], ROUNDS));
    }
    return 0;
}
