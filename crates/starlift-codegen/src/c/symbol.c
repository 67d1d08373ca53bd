/* After a lead byte, the rest of a character is read as one symbol. Returns the symbol at `at`,
 * which is before `len`, and above its eight bits how many bytes it stands for. */
static unsigned $NAME_symbol_(const uint8_t *text, size_t len, size_t at) {
    uint32_t code = starlift_decode_(text, len, at - 1);
    if (code == STARLIFT_MALFORMED_) return 0x100u | ((text[at] & 0xc0) == 0x80 ? 0xbfu : text[at]);
    return (code < 0x800 ? 0x100u : code < 0x10000 ? 0x200u : 0x300u) | starlift_look_up_($TABLE, code);
}

