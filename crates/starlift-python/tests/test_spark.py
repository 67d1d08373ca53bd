"""`starlift.spark` on a local Spark with two workers. It needs Java."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from harness import access_log
from pyspark.sql import SparkSession
from spark_logs import CLIENTS, REQUEST, requests

import starlift.re
from starlift import spark

pytestmark = pytest.mark.outside


@pytest.fixture(scope="module")
def session() -> Iterator[SparkSession]:
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    with builder.config("spark.sql.execution.arrow.maxRecordsPerBatch", 700).getOrCreate() as it:
        yield it


def test_the_example_gives_the_answer_of_one_process(session: SparkSession, tmp_path: Path) -> None:
    lines = [*access_log(10_000), "", "not a request, by a Spider", "größe"]
    for part in range(4):
        (tmp_path / f"{part}.log").write_text("\n".join(lines[part::4]) + "\n", "utf-8")

    def expected(line: str) -> tuple[str | None, ...]:
        found = re.search(REQUEST, line)
        client = next((name for name, rule in CLIENTS.items() if re.search(rule, line)), None)
        return (*(found.groups() if found else [None] * 5), client)

    frame = requests(session, [str(tmp_path)])
    assert frame.columns == ["host", "time", "verb", "path", "status", "client"]
    assert Counter(map(tuple, frame.collect())) == Counter(map(expected, lines))


def test_each_of_two_workers_builds_a_pattern_once(session: SparkSession, tmp_path: Path) -> None:
    pattern = starlift.re.compile(r"\d+")

    def task(_: Any) -> Iterator[tuple[int, bool]]:
        import time

        # The first two tasks wait for each other, so they cannot share a process.
        (tmp_path / str(os.getpid())).touch()
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) < 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        yield os.getpid(), pattern is starlift.re.compile(r"\d+")

    answers = session.sparkContext.parallelize(range(6), 6).mapPartitions(task).collect()
    assert len({pid for pid, _ in answers}) >= 2
    assert all(is_cached for _, is_cached in answers)


def test_other_columns_and_nulls_are_kept(session: SparkSession) -> None:
    frame = session.createDataFrame([(1, "took 5 ms"), (2, None)], "id int, text string")
    parsed = spark.parse(frame, r"(?P<ms>\d+) ms", column="text")
    assert sorted(map(tuple, parsed.collect())) == [(1, "took 5 ms", "5"), (2, None, None)]


def test_mistakes_are_refused_before_a_job_starts(session: SparkSession) -> None:
    frame = session.createDataFrame([("a",)], "value string")
    for arguments, error, message in [
        ({"pattern": "(a)"}, ValueError, "no named group"),
        ({"pattern": "(?P<value>a)"}, ValueError, "names of their own"),
        ({"pattern": "(?P<x>a)", "column": "line"}, ValueError, "no string column 'line'"),
        ({"classes": {"twice": r"(a)\1"}}, starlift.re.NotLinearError, "back-references"),
    ]:
        with pytest.raises(error, match=message):
            spark.parse(frame, **arguments)
