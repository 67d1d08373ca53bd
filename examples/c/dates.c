/* Prints each date on standard input, day first. */

#include <stdio.h>
#include <string.h>

#include "date.h"

static void print_group(const char *line, const size_t *slots, int group, char after) {
    size_t start = slots[2 * group], end = slots[2 * group + 1];
    printf("%.*s%c", (int)(end - start), line + start, after);
}

int main(void) {
    char line[4096];
    size_t slots[2 * date_GROUPS];
    while (fgets(line, sizeof line, stdin)) {
        size_t len = strlen(line);
        for (size_t from = 0; date_captures((const uint8_t *)line, len, from, slots); from = slots[1]) {
            print_group(line, slots, date_GROUP_day, '.');
            print_group(line, slots, date_GROUP_month, '.');
            print_group(line, slots, date_GROUP_year, '\n');
        }
    }
    return 0;
}
