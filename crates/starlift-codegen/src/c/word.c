/* The character before `at`, or else the one after it: 0 if it is a word character, 1 if it is
 * another or there is none, and 2 if it is malformed. */
static unsigned starlift_word_(const uint8_t *text, size_t len, size_t at, int before) {
    uint32_t code;
    if (at == (before ? 0 : len)) return 1;
    if (before) {
        len = at--;
        while (at > 0 && len - at < 4 && (text[at] & 0xc0) == 0x80) at--;
    }
    code = starlift_decode_(text, len, at);
    return code == STARLIFT_MALFORMED_ ? 2 : starlift_look_up_($TABLE, code);
}
