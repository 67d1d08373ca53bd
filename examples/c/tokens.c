/* Prints the tokens of its argument. sums.h comes from sums.txt: see the Makefile. */

#include <stdio.h>
#include <string.h>

#include "sums.h"

int main(int count, char **arguments) {
    const char *text = count > 1 ? arguments[1] : "";
    size_t len = strlen(text), span[2] = {0, 0};
    int token;
    while ((token = sums_scan((const uint8_t *)text, len, span[1], span)) != sums_END) {
        if (token == sums_ERROR) {
            fprintf(stderr, "no token at byte %zu\n", span[0]);
            return 1;
        }
        printf("%d %.*s\n", token, (int)(span[1] - span[0]), text + span[0]);
    }
    return 0;
}
