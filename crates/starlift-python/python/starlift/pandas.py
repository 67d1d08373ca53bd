r"""Importing this gives pandas' series the accessor `starlift`. It needs pyarrow.

    frame[frame.line.starlift.contains(r"(?i)timed out")]

Patterns are those of `starlift.re`, and may have `\p{...}` and `\X` too.
A result keeps the name and the index.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import pyarrow as pa

from . import _native, arrow, re
from .arrow import Column, _listed, _read, _Source

__all__ = ["Accessor"]

_NULLABLE = {
    pa.bool_(): pd.BooleanDtype(),
    pa.int32(): pd.Int32Dtype(),
    pa.int64(): pd.Int64Dtype(),
}


class Accessor:
    """The functions of `starlift.arrow`, on a series."""

    def __init__(self, series: pd.Series) -> None:
        self._series = series

    def contains(self, pattern: _Source, *, flags: int = 0) -> pd.Series:
        """Whether each row has a match."""
        return self._labeled(arrow.contains(self._series, _compile(pattern, flags)))

    def fullmatch(self, pattern: _Source, *, flags: int = 0) -> pd.Series:
        """Whether all of each row matches."""
        return self._labeled(arrow.fullmatch(self._series, _compile(pattern, flags)))

    def count(self, pattern: _Source, *, flags: int = 0) -> pd.Series:
        """The number of matches in each row."""
        return self._labeled(arrow.count(self._series, _compile(pattern, flags)))

    def extract(
        self, pattern: _Source, group: int | str | None = None, *, flags: int = 0
    ) -> pd.Series | pd.DataFrame:
        """That `group` of the first match. Without one: the match, its only group, or a frame of all."""
        result = pa.chunked_array(arrow.extract(self._series, _compile(pattern, flags), group))
        if not pa.types.is_struct(result.type):
            return self._labeled(result)
        fields = zip(result.type, result.flatten(), strict=True)
        columns = {field.name: self._values(column) for field, column in fields}
        return pd.DataFrame(columns, index=self._series.index, copy=False)

    def extract_all(
        self, pattern: _Source, group: int | str | None = None, *, flags: int = 0
    ) -> pd.Series:
        """A list with the same for each match, or with a dictionary of its groups."""
        return self._labeled(arrow.extract_all(self._series, _compile(pattern, flags), group))

    def split(self, pattern: _Source, maxsplit: int = 0, *, flags: int = 0) -> pd.Series:
        """The list that `re.split` gives."""
        return self._labeled(arrow.split(self._series, _compile(pattern, flags), maxsplit))

    def replace(
        self, pattern: _Source, repl: str | bytes, count: int = 0, *, flags: int = 0
    ) -> pd.Series:
        """Replaces all matches, or the first `count`, by a template of `re.sub`."""
        return self._labeled(arrow.replace(self._series, _compile(pattern, flags), repl, count))

    def classify(self, patterns: Iterable[_Source], *, flags: int = 0) -> pd.Series:
        """The index of the first of `patterns` that matches anywhere in each row, or NA."""
        compiled = [_compile(pattern, flags) for pattern in _listed(patterns)]
        return self._labeled(arrow.classify(self._series, compiled))

    def _labeled(self, result: Column) -> pd.Series:
        values = self._values(pa.chunked_array(result))
        return pd.Series(values, index=self._series.index, name=self._series.name, copy=False)

    def _values(self, result: pa.ChunkedArray) -> Any:
        """Without an index, which pandas would align."""
        own = self._series.dtype
        if isinstance(own, pd.ArrowDtype) or pa.types.is_large_list(result.type):
            return pd.arrays.ArrowExtensionArray(result)
        dtype = _NULLABLE.get(result.type, own if isinstance(own, pd.StringDtype) else None)
        return result.to_pandas(types_mapper=lambda _: dtype).array


def _compile(pattern: _Source, flags: int) -> re.Pattern[Any]:
    return _read(pattern, flags, _native.EXTRAS)


pd.api.extensions.register_series_accessor("starlift")(Accessor)
