"""What the native module asks of Python."""

import re
import unicodedata


class NotLinearError(re.error):
    """Only the standard `re` can answer, but linear time was asked for."""

    __module__ = "starlift.re"


def spell_named_characters(pattern: str) -> str:
    r"""Writes each `\N{name}` by its code. An unknown name is left for `re` to report."""

    def spell(escape: re.Match[str]) -> str:
        try:
            return f"\\U{ord(unicodedata.lookup(escape[1] or '')):08x}"
        except (KeyError, TypeError):
            return escape[0]

    return re.sub(r"(?s)\\(?:N\{([\w -]+)\}|.)", spell, pattern)
