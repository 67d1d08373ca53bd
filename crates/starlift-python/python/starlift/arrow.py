"""Regular expressions on whole Arrow columns.

A column is anything with Arrow's PyCapsule interface: a pyarrow array or chunked array, or a Polars or
pandas series. It is read in place and without the GIL, and a null stays null. Patterns are those of
`starlift.re`; one that only the standard module can run raises `NotLinearError`. A large column is
shared among the cores, or among at most `threads`.
"""

import os
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Protocol, TypeAlias

from . import _native
from ._column import Column, column_of
from .re import Pattern, compile

__all__ = [
    "Column", "classify", "contains", "count", "extract", "extract_all", "fullmatch", "replace",
    "split",
]  # fmt: skip


class _ExportsArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class _ExportsStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


_Column: TypeAlias = _ExportsArray | _ExportsStream
_Source: TypeAlias = str | bytes | Pattern[Any]


def _compile(pattern: Any, flags: int) -> Pattern[Any]:
    return compile(pattern, flags)


def _input(column: _Column, threads: int | None) -> tuple[_Column, int]:
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        threads = len(affinity(0)) if affinity else os.cpu_count() or 1
    if threads < 1:
        raise ValueError(f"threads must be at least 1, got {threads}")
    return column, threads


def contains(
    column: _Column, pattern: _Source, *, flags: int = 0, threads: int | None = None
) -> Column:
    """Whether each row has a match, as booleans."""
    return column_of(_native.contains(_input(column, threads), _compile(pattern, flags)))


def fullmatch(
    column: _Column, pattern: _Source, *, flags: int = 0, threads: int | None = None
) -> Column:
    """Whether all of each row matches, as booleans."""
    return column_of(_native.fullmatch_rows(_input(column, threads), _compile(pattern, flags)))


def count(
    column: _Column, pattern: _Source, *, flags: int = 0, threads: int | None = None
) -> Column:
    """The number of matches in each row, as int64."""
    return column_of(_native.count(_input(column, threads), _compile(pattern, flags)))


def extract(
    column: _Column,
    pattern: _Source,
    group: int | str | None = None,
    *,
    flags: int = 0,
    threads: int | None = None,
) -> Column:
    """The text of `group` in each row's first match, or null.

    Without `group`, as in `findall`: the match if the pattern has no group, the group if it has one,
    and otherwise a struct of all groups, by name or number. Without a match, each of its fields is null.
    """
    return column_of(_native.extract(_input(column, threads), _compile(pattern, flags), group))


def extract_all(
    column: _Column,
    pattern: _Source,
    group: int | str | None = None,
    *,
    flags: int = 0,
    threads: int | None = None,
) -> Column:
    """For each row, a list with what `extract` would take from each of its matches."""
    return column_of(_native.extract_all(_input(column, threads), _compile(pattern, flags), group))


def split(
    column: _Column,
    pattern: _Source,
    maxsplit: int = 0,
    *,
    flags: int = 0,
    threads: int | None = None,
) -> Column:
    """For each row, the list that `re.split` gives: the text between the matches, and their groups."""
    compiled = _compile(pattern, flags)
    return column_of(_native.split_rows(_input(column, threads), compiled, maxsplit))


def replace(
    column: _Column,
    pattern: _Source,
    repl: str | bytes,
    count: int = 0,
    *,
    flags: int = 0,
    threads: int | None = None,
) -> Column:
    """Each row with all matches, or the first `count`, replaced by a template of `re.sub`."""
    compiled = _compile(pattern, flags)
    return column_of(_native.replace(_input(column, threads), compiled, repl, count))


def classify(
    column: _Column, patterns: Iterable[_Source], *, flags: int = 0, threads: int | None = None
) -> Column:
    """The index of the first of `patterns` that matches anywhere in each row, as int32, or null."""
    return column_of(_classifier(_listed(patterns), flags).classify(_input(column, threads)))


def _listed(patterns: Iterable[_Source]) -> tuple[_Source, ...]:
    if isinstance(patterns, str | bytes):
        raise TypeError("expected a list of patterns, got one")
    return tuple(patterns)


def _read(pattern: _Source, flags: int, syntax: int) -> Pattern[Any]:
    """For the libraries that have a `syntax` of their own. A compiled pattern keeps its meaning."""
    return _compile(pattern, flags | syntax if isinstance(pattern, str | bytes) else flags)


@lru_cache(maxsize=16)
def _classifier(patterns: tuple[_Source, ...], flags: int) -> _native.Classifier:
    return _native.Classifier([_compile(pattern, flags) for pattern in patterns])
