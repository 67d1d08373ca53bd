"""Times `starlift.spark.parse` beside Spark's `regexp_extract` and `rlike`, on two local workers."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import access_log, header, row, seconds
from pyspark.sql import DataFrame, SparkSession, functions

from starlift import spark

sys.path.append(str(Path(__file__).resolve().parent.parent / "examples"))

from spark_logs import CLIENTS, REQUEST


def by_starlift(lines: DataFrame) -> DataFrame:
    return spark.parse(lines, REQUEST, CLIENTS, label="client", keep=False)


def by_spark(lines: DataFrame) -> DataFrame:
    unnamed, groups = re.sub(r"\?P<\w+>", "", REQUEST), re.compile(REQUEST).groupindex
    fields = (functions.regexp_extract("value", unnamed, n).alias(f) for f, n in groups.items())
    tests = (functions.when(lines.value.rlike(rule), name) for name, rule in CLIENTS.items())
    return lines.select(*fields, functions.coalesce(*tests).alias("client"))


def digest(parse: Callable[[DataFrame], DataFrame], lines: DataFrame) -> int:
    """It needs every field, so that Spark can leave none out."""
    parsed = parse(lines)
    return int(parsed.agg(functions.sum(functions.hash(*parsed.columns))).collect()[0][0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    rows = parser.parse_args().rows
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    with tempfile.TemporaryDirectory() as folder, builder.getOrCreate() as session:
        Path(folder, "access.log").write_text("\n".join(access_log(rows)))
        lines = session.read.text(folder)
        # Starting the JVM's readers would be charged to whichever comes first.
        digest(lambda frame: frame, lines)
        header(f"{rows:,} lines", "first job", "best of three more")
        for name, parse in [("starlift", by_starlift), ("Spark's own", by_spark)]:
            times = [seconds(partial(digest, parse, lines), int, runs) for runs in (1, 3)]
            row(name, *(f"{time:.1f} s" for time in times))
        assert digest(by_starlift, lines) == digest(by_spark, lines)


if __name__ == "__main__":
    main()
