/* Simulates the NFA. All threads advance together in order of priority, and each step is taken at
 * most once at each position. A thread carries the position of one slot, so the groups take a pass
 * for each of their ends; slot 1 stands for none. */
static size_t $NAME_simulate_(int goal, const uint8_t *text, size_t len, size_t from, size_t *slots, size_t *stopped) {
    enum { SPAN, EXISTS, WHOLE, GROUPS, LOCATE };
    enum { READ, SPLIT, ASSERT, TAG };
    /* Two lists of threads, which take turns. */
    uint16_t steps[2 * $THREADS];
    size_t values[2 * $THREADS];
    /* Steps still to take, each above a bit that tells whether its path has passed the tag. */
    uint16_t stack[$DEPTH];
    uint32_t seen[$SEEN];
    size_t slot = goal == GROUPS ? 2 : goal == LOCATE ? 0 : 1;
    for (;;) {
        size_t at = from, end = STARLIFT_NONE_, found = STARLIFT_NONE_, current = 0, count = 0;
        for (;;) {
            size_t next = $THREADS - current, kept = next, stride = 1, thread, word;
            unsigned byte = at < len ? text[at] : 0;
            unsigned left = at > 0 ? $NAME_sides_[text[at - 1]] : 0, right = at < len ? $NAME_sides_[byte] : 0;
            if (at == from || (goal == LOCATE && end == STARLIFT_NONE_)) {
                steps[current + count] = 0;
                values[current + count++] = slot == 0 ? at : STARLIFT_NONE_;
            }
            if (count == 0) break;
            $WORDS if (left >= 5) left = 5 + starlift_word_(text, len, at, 1);
            $WORDS if (right >= 5) right = 5 + starlift_word_(text, len, at, 0);
            $SYMBOLS if (at > 0 && at < len && text[at - 1] >= 0xc2 && text[at - 1] <= 0xf4) {
            $SYMBOLS     byte = $NAME_symbol_(text, len, at);
            $SYMBOLS     stride = byte >> 8;
            $SYMBOLS     byte &= 0xff;
            $SYMBOLS }
            /* Without `volatile`, a compiler may call memset. */
            for (word = 0; word < $SEEN; word++) ((volatile uint32_t *)seen)[word] = 0;
            for (thread = current; thread < current + count; thread++) {
                size_t depth = 0;
                stack[depth++] = (uint16_t)((unsigned)steps[thread] << 1);
                while (depth > 0) {
                    unsigned id = stack[--depth] >> 1, tagged = stack[depth] & 1u;
                    const uint16_t *step = $NAME_steps_ + 3 * (size_t)id;
                    unsigned onward = (unsigned)step[1] << 1 | tagged;
                    unsigned member = step[0] == READ ? byte : 8 * left + right;
                    if (seen[id / 32] >> id % 32 & 1) continue;
                    seen[id / 32] |= (uint32_t)1 << id % 32;
                    if (step[0] == SPLIT) {
                        stack[depth++] = (uint16_t)((unsigned)step[2] << 1 | tagged);
                        stack[depth++] = (uint16_t)onward;
                    } else if (step[0] == TAG) {
                        stack[depth++] = (uint16_t)(onward | (step[2] == slot));
                    } else if (step[0] == READ || step[0] == ASSERT) {
                        if (!($NAME_sets_[32 * (size_t)step[2] + member / 8] >> member % 8 & 1)) continue;
                        if (step[0] == ASSERT) {
                            stack[depth++] = (uint16_t)onward;
                        } else {
                            steps[kept] = step[1];
                            values[kept++] = tagged ? at : values[thread];
                        }
                    } else if (goal != WHOLE || at == len) {
                        end = at;
                        found = tagged ? at : values[thread];
                        /* The threads that are left have less priority. */
                        depth = count = 0;
                    }
                }
            }
            if (at == len || (goal == EXISTS && end != STARLIFT_NONE_)) break;
            at += stride;
            count = kept - next;
            current = next;
        }
        *stopped = at;
        if (end != STARLIFT_NONE_ && slot != 1) slots[slot] = found;
        if (end == STARLIFT_NONE_ || goal != GROUPS || ++slot == $SLOTS) return end;
    }
}

