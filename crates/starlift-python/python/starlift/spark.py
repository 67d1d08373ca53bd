"""Parses and classifies a column of a Spark data frame. It needs `pyspark` and `pyarrow`."""

from collections.abc import Iterator, Mapping

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.types import StringType, StructField, StructType

from . import arrow, re

__all__ = ["parse"]


def parse(
    frame: DataFrame,
    pattern: str | re.Pattern[str] | None = None,
    classes: Mapping[str, str | re.Pattern[str]] | None = None,
    *,
    column: str = "value",
    label: str = "label",
    keep: bool = True,
) -> DataFrame:
    """Adds a column for each named group of `pattern`, and `label` for the first of `classes` that matches.

    Both look at `column`, and give null where nothing matches. With `keep` off, the result has only the
    new columns. The patterns are checked here and pickled to the workers, each of which builds them once.
    """
    if column not in frame.columns or not isinstance(frame.schema[column].dataType, StringType):
        raise ValueError(f"the data frame has no string column {column!r}")
    fields = None if pattern is None else re.compile(pattern)
    names = [] if fields is None else list(fields.groupindex)
    if fields is not None and not names:
        raise ValueError(
            "the pattern has no named group, such as (?P<host>...), to make a column of"
        )
    labels = list(classes or {})
    rules = [re.compile(rule) for rule in (classes or {}).values()]
    kept = frame if keep else frame.select(f"`{column}`")
    added = [*names, label] if rules else names
    all_names = [*kept.columns, *added] if keep else added
    if not added or len(set(all_names)) < len(all_names):
        raise ValueError(f"expected some new columns, all with names of their own, got {all_names}")

    def new_columns(text: pa.Array) -> list[pa.Array]:
        columns: list[pa.Array] = []
        if fields is not None:
            groups = pa.array(arrow.extract(text, fields))
            columns += [groups] if fields.groups == 1 else map(groups.field, names)
        if rules:
            columns.append(pa.array(labels, text.type).take(pa.array(arrow.classify(text, rules))))
        return columns

    def on_worker(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            columns = [*(batch.columns if keep else []), *new_columns(batch[column])]
            yield pa.RecordBatch.from_arrays(columns, all_names)

    # A pattern that cannot run on columns is refused here, and not by each worker.
    new_columns(pa.array([], pa.string()))
    old_fields = kept.schema.fields if keep else []
    schema = StructType([*old_fields, *(StructField(name, StringType()) for name in added)])
    return kept.mapInArrow(on_worker, schema)
