"""The result of a function on a column, and the ways in which other libraries read it."""

from collections.abc import Iterator
from typing import Any

from ._native import Chunks


class Column:
    """A result, for pyarrow, Polars, pandas, NumPy or any other reader of Arrow data.

    Its own type is handed over without a copy. Any other form is made by pyarrow, which must be installed.
    """

    __module__ = "starlift.arrow"
    __slots__ = ("_chunks",)

    def __init__(self, chunks: Chunks) -> None:
        self._chunks = chunks

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        if requested_schema is None:
            return self._chunks.stream()
        return self.__arrow_array__().__arrow_c_stream__(requested_schema)

    def __arrow_array__(self, type: Any = None) -> Any:
        import pyarrow as pa

        chunks = pa.chunked_array(self)
        return chunks if type is None else chunks.cast(type)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        chunks = self.__arrow_array__()
        if chunks.type.num_fields == 0:
            return chunks.__array__(dtype, copy=copy)
        import numpy as np

        # Lists and structs become Python's own. pyarrow could not convert a list of views.
        return np.fromiter(self, object, len(self))

    def __iter__(self) -> Iterator[Any]:
        for chunk in self.__arrow_array__().chunks:
            yield from chunk.to_pylist()

    def __len__(self) -> int:
        return len(self._chunks)

    def __repr__(self) -> str:
        return f"<starlift.arrow.Column of {self._chunks.type_name}; {len(self)} rows>"


class _OneChunk(Column):
    """Polars would ask any column for one array if it could, and so have its chunks joined."""

    __slots__ = ()

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        if requested_schema is None:
            return self._chunks.array()
        capsules: tuple[object, object] = (
            self.__arrow_array__().combine_chunks().__arrow_c_array__(requested_schema)
        )
        return capsules


def column_of(chunks: Chunks) -> Column:
    return Column(chunks) if chunks.count > 1 else _OneChunk(chunks)
