"""Importing this gives Polars' expressions and series the namespace `starlift`.

    frame.filter(pl.col("line").starlift.contains(r"(?i)timed out"))

Patterns and replacements mean what they do in Polars' own `str` namespace. Look-around works too.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Generic, TypeVar

import polars as pl

from . import _native, arrow, re
from .arrow import Column, _listed, _read, _Source

__all__ = ["Namespace"]

_Subject = TypeVar("_Subject", pl.Expr, pl.Series)

# Polars' streaming engine calls us from all its threads, with batches of fewer rows than this. Its other
# engine makes one call for a whole column.
_MOST_IN_BATCH = 250_000


class Namespace(Generic[_Subject]):
    """The functions of `starlift.arrow`, on an expression or a series."""

    def __init__(self, subject: _Subject) -> None:
        self._subject: _Subject = subject

    def contains(self, pattern: _Source, *, flags: int = 0) -> _Subject:
        """Whether each row has a match."""
        return self._map(arrow.contains, _compile(pattern, flags))

    def fullmatch(self, pattern: _Source, *, flags: int = 0) -> _Subject:
        """Whether all of each row matches."""
        return self._map(arrow.fullmatch, _compile(pattern, flags))

    def count(self, pattern: _Source, *, flags: int = 0) -> _Subject:
        """The number of matches in each row."""
        return self._map(arrow.count, _compile(pattern, flags))

    def extract(
        self, pattern: _Source, group: int | str | None = None, *, flags: int = 0
    ) -> _Subject:
        """That `group` of the first match. Without one: the match, its only group, or a struct of all."""
        return self._map(arrow.extract, _compile(pattern, flags), group)

    def extract_all(
        self, pattern: _Source, group: int | str | None = None, *, flags: int = 0
    ) -> _Subject:
        """A list with what `extract` would take from each match."""
        return self._map(arrow.extract_all, _compile(pattern, flags), group)

    def split(self, pattern: _Source, maxsplit: int = 0, *, flags: int = 0) -> _Subject:
        """A list of the text between the matches."""
        return self._map(arrow.split, _compile(pattern, flags), maxsplit)

    def replace(
        self, pattern: _Source, repl: str | bytes, count: int = 0, *, flags: int = 0
    ) -> _Subject:
        """Replaces all matches, or the first `count`. `$1` or `${name}` stands for a group."""
        compiled = _compile(pattern, flags)
        return self._map(arrow.replace, compiled, _template(repl, compiled), count)

    def classify(self, patterns: Iterable[_Source], *, flags: int = 0) -> _Subject:
        """The index of the first of `patterns` that matches anywhere in each row, or null."""
        return self._map(arrow.classify, [_compile(it, flags) for it in _listed(patterns)])

    def _map(self, function: Callable[..., Column], *arguments: Any) -> _Subject:
        run = partial(_run, function, arguments)
        if isinstance(self._subject, pl.Series):
            return run(self._subject)
        # This gives the type of the result, and refuses wrong arguments before the query runs.
        dtype = run(pl.Series()).dtype
        return self._subject.map_batches(run, dtype, is_elementwise=True)


def _run(function: Callable[..., Column], arguments: Any, column: pl.Series) -> pl.Series:
    threads = pl.thread_pool_size() if len(column) > _MOST_IN_BATCH else 1
    return pl.Series(function(column, *arguments, threads=threads)).alias(column.name)


def _compile(pattern: _Source, flags: int) -> re.Pattern[Any]:
    return _read(pattern, flags, _native.RUST | _native.OWN_TABLES)


def _template(repl: str | bytes, pattern: re.Pattern[Any]) -> str | bytes:
    """The same replacement for `re.sub`. As in Polars, a group that the pattern lacks is empty."""
    if isinstance(repl, bytes):
        return str(_template(repl.decode("latin-1"), pattern)).encode("latin-1")

    def respelled(found: re.Match[str]) -> str:
        if found.lastindex is None:
            return "$" if found[0] == "$$" else r"\\"
        name = found[found.lastindex]
        number = int(name) if name.isascii() and name.isdigit() else pattern.groupindex.get(name)
        return "" if number is None or number > pattern.groups else rf"\g<{number}>"

    return re.sub(r"\\|\$\$|\$([0-9A-Za-z_]+)|\$\{([^}]*)\}", respelled, repl)


pl.api.register_expr_namespace("starlift")(Namespace)
pl.api.register_series_namespace("starlift")(Namespace)
