#ifndef STARLIFT_MALFORMED_
#define STARLIFT_MALFORMED_ UINT32_MAX

/* The code point at `at`, which is before `len`, or STARLIFT_MALFORMED_. */
static uint32_t starlift_decode_(const uint8_t *text, size_t len, size_t at) {
    uint32_t code = text[at];
    size_t rest = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
    uint32_t least = rest == 1 ? 0x80 : rest == 2 ? 0x800 : 0x10000;
    if (code < 0x80) return code;
    if (code < 0xc0 || code > 0xf7 || len - at <= rest) return STARLIFT_MALFORMED_;
    for (code &= 0x3fu >> rest; rest > 0; rest--) {
        if ((text[++at] & 0xc0) != 0x80) return STARLIFT_MALFORMED_;
        code = code << 6 | (text[at] & 0x3fu);
    }
    return code < least || code > 0x10ffff || code - 0xd800 < 0x800 ? STARLIFT_MALFORMED_ : code;
}

/* The table has a byte for each of the first `direct` code points, and then `count` ranges: a byte,
 * and in three more the code point from which it holds. */
static unsigned starlift_look_up_(const uint8_t *table, size_t direct, size_t count, uint32_t code) {
    if (code < direct) return table[code];
    for (table += direct; count > 1; count -= count / 2) {
        const uint8_t *middle = table + 4 * (count / 2);
        if (STARLIFT_LOAD4_(middle) >> 8 <= code) table = middle;
    }
    return *table;
}
#endif

