"""What the native module asks of Python."""

import re
from collections.abc import Callable, Mapping

#: Each is given a pattern that `re` has to run, and the reason. It may return an object to run in its place.
watchers: list[Callable[[re.Pattern[str] | re.Pattern[bytes], str], object]] = []


class NotLinearError(re.error):
    """Only the standard `re` can answer, but linear time was asked for."""

    __module__ = "starlift.re"


def not_linear(pattern: str | bytes, reason: str) -> NotLinearError:
    return NotLinearError(f"only `re` can answer, and may take exponential time: {reason}", pattern)


def falls_back(standard: re.Pattern[str] | re.Pattern[bytes], reason: str) -> object:
    """What is to run a pattern that starlift cannot."""
    answers = [watcher(standard, reason) for watcher in watchers]
    return next(filter(None, answers), standard)


def never_matching(empty: str | bytes, groups: int, numbers: Mapping[str, int]) -> object:
    """A pattern of the type of `empty` that has these groups, for `re` to check templates by."""
    names = {number: f"?P<{name}>" for name, number in numbers.items() if name.isidentifier()}
    source = "(?!)" + "".join(f"({names.get(number + 1, '')})" for number in range(groups))
    return re.compile(source) if isinstance(empty, str) else re.compile(source.encode())


def spell_named_characters(pattern: str) -> str:
    r"""Writes each `\N{name}` by its code. An unknown name is left for `re` to report."""
    import unicodedata

    def spell(escape: re.Match[str]) -> str:
        try:
            return f"\\U{ord(unicodedata.lookup(escape[1] or '')):08x}"
        except (KeyError, TypeError):
            return escape[0]

    return re.sub(r"(?s)\\(?:N\{([\w -]+)\}|.)", spell, pattern)
