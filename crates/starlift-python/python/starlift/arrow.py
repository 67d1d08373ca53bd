"""Regular expressions on whole Arrow columns.

A column is anything with Arrow's PyCapsule interface: a pyarrow array or chunked array, or a Polars or
pandas series. It is read in place and without the GIL, and a null stays null. Patterns are those of
`starlift.re`; one that only the standard module can run raises `NotLinearError`.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Protocol, TypeAlias

from . import _native
from ._column import Column, column_of
from .re import Pattern, compile

__all__ = ["Column", "classify", "contains", "count", "extract", "extract_all", "replace"]


class _ExportsArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class _ExportsStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


_Column: TypeAlias = _ExportsArray | _ExportsStream
_Source: TypeAlias = str | bytes | Pattern[Any]


def _compile(pattern: Any, flags: int) -> Pattern[Any]:
    return compile(pattern, flags)


def contains(column: _Column, pattern: _Source, *, flags: int = 0) -> Column:
    """Whether each row has a match, as booleans."""
    return column_of(_native.contains(column, _compile(pattern, flags)))


def count(column: _Column, pattern: _Source, *, flags: int = 0) -> Column:
    """The number of matches in each row, as int64."""
    return column_of(_native.count(column, _compile(pattern, flags)))


def extract(
    column: _Column, pattern: _Source, group: int | str | None = None, *, flags: int = 0
) -> Column:
    """The text of `group` in each row's first match, or null.

    Without `group`, as in `findall`: the match if the pattern has no group, the group if it has one,
    and otherwise a struct of all groups, by name or number. Without a match, each of its fields is null.
    """
    return column_of(_native.extract(column, _compile(pattern, flags), group))


def extract_all(
    column: _Column, pattern: _Source, group: int | str | None = None, *, flags: int = 0
) -> Column:
    """For each row, a list with what `extract` would take from each of its matches."""
    return column_of(_native.extract_all(column, _compile(pattern, flags), group))


def replace(
    column: _Column, pattern: _Source, repl: str | bytes, count: int = 0, *, flags: int = 0
) -> Column:
    """Each row with all matches, or the first `count`, replaced by a template of `re.sub`."""
    return column_of(_native.replace(column, _compile(pattern, flags), repl, count))


def classify(column: _Column, patterns: Iterable[_Source], *, flags: int = 0) -> Column:
    """The index of the first of `patterns` that matches anywhere in each row, as int32, or null."""
    if isinstance(patterns, str | bytes):
        raise TypeError("expected a list of patterns, got one")
    return column_of(_classifier(tuple(patterns), flags).classify(column))


@lru_cache(maxsize=16)
def _classifier(patterns: tuple[_Source, ...], flags: int) -> _native.Classifier:
    return _native.Classifier([_compile(pattern, flags) for pattern in patterns])
