"""Parses and classifies a column of a Spark data frame. It needs `pyspark` and `pyarrow`."""

from collections.abc import Iterator, Mapping

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.types import StringType, StructField, StructType

from . import _native, arrow, re
from ._column import column_of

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

    Both look at `column`, and give null where nothing matches. They read bytes that are not UTF-8 as
    U+FFFD. With `keep` off, the result has only the new columns. The patterns are checked here and
    pickled to the workers, each of which builds them once.
    """
    is_exact = str(frame.sparkSession.conf.get("spark.sql.caseSensitive")).lower() == "true"

    def resolved(names: list[str]) -> list[str]:
        """The names as Spark compares them."""
        return names if is_exact else [name.lower() for name in names]

    old_names, [wanted] = resolved(frame.columns), resolved([column])
    if old_names.count(wanted) > 1:
        raise ValueError(f"the data frame has several columns named {column!r}")
    index = old_names.index(wanted) if wanted in old_names else None
    if index is None or not isinstance(frame.schema[index].dataType, StringType):
        raise ValueError(f"the data frame has no string column {column!r}")
    fields = None if pattern is None else re.compile(pattern)
    names = [] if fields is None else list(fields.groupindex)
    if fields is not None and not names:
        raise ValueError(
            "the pattern has no named group, such as (?P<host>...), to make a column of"
        )
    labels = list(classes or {})
    rules = [re.compile(rule) for rule in (classes or {}).values()]
    added = [*names, label] if rules else names
    all_names = [*frame.columns, *added] if keep else added
    if not added or any(resolved(all_names).count(name) > 1 for name in resolved(added)):
        raise ValueError(f"expected some new columns, all with names of their own, got {all_names}")
    # Spark would read a dot or a backtick in a name as syntax, so the columns travel under plain ones.
    plain = [f"_{number}" for number in range(len(frame.columns) + len(added))]
    renamed, source = frame.toDF(*plain[: len(frame.columns)]), plain[index]
    old_fields = renamed.schema.fields if keep else []
    new_fields = [StructField(name, StringType()) for name in plain[len(frame.columns) :]]
    schema = StructType([*old_fields, *new_fields])
    travelling = schema.names

    def new_columns(text: pa.Array) -> list[pa.Array]:
        # Spark has a worker for each core already.
        columns: list[pa.Array] = []
        text = pa.array(column_of(_native.repair((text, 1))))
        if fields is not None:
            groups = pa.array(arrow.extract(text, fields, threads=1))
            columns += [groups] if fields.groups == 1 else map(groups.field, names)
        if rules:
            indices = pa.array(arrow.classify(text, rules, threads=1))
            columns.append(pa.array(labels, text.type).take(indices))
        return columns

    def on_worker(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            columns = [*(batch.columns if keep else []), *new_columns(batch[source])]
            yield pa.RecordBatch.from_arrays(columns, travelling)

    # A pattern that cannot run on columns is refused here, and not by each worker.
    new_columns(pa.array([], pa.string()))
    given = renamed if keep else renamed.select(source)
    return given.mapInArrow(on_worker, schema).toDF(*all_names)
