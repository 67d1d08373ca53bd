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
from pyspark.sql import SparkSession, functions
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


def test_bytes_that_are_not_utf8_are_read_as_spark_reads_them(
    session: SparkSession, tmp_path: Path
) -> None:
    paths = [b"/caf\xe9", b"/", b"/\xff\xfe/\xc3\xa9", b"/\xe2\x82", b"/\x80\xf0\x9f\x98 x"]
    lines = [b'GET "%s" 200' % path for path in paths]
    (tmp_path / "log").write_bytes(b"\n".join(lines))
    frame, source = session.read.text(str(tmp_path)), '"(?P<path>[^"]*)" (?P<status>.*)'
    parsed = spark.parse(frame, source, {"get": "^GET .* 200$"})
    theirs = [functions.regexp_extract("value", source.replace("?P", "?"), n) for n in [1, 2]]
    rows = parsed.select(parsed.value.cast("binary"), "label", "path", "status", *theirs).collect()
    assert sorted(row[0] for row in rows) == sorted(lines)
    assert [row[1:4] for row in rows] == [("get", *row[4:]) for row in rows]


@pytest.mark.parametrize("keep", [False, True])
def test_any_name_will_do_for_a_column(session: SparkSession, keep: bool) -> None:
    names = ["c.d", "a`b c", "_0", "id", "id"]
    frame = session.createDataFrame([("x=1", "y", 3, 4, 5)]).toDF(*names)
    parsed = spark.parse(frame, "(?P<_1>.)=", {"is": "="}, column="C.d", label="k.l", keep=keep)
    assert parsed.columns == [*names * keep, "_1", "k.l"]
    assert tuple(parsed.first()) == (*("x=1", "y", 3, 4, 5) * keep, "x", "is")


def test_names_clash_as_they_do_in_spark(session: SparkSession) -> None:
    frame = session.createDataFrame([("a", "b")], "value string, Host string")
    for source in ["(?P<host>a)", "(?P<x>a)(?P<X>b)?"]:
        with pytest.raises(ValueError, match="names of their own"):
            spark.parse(frame, source)
    with pytest.raises(ValueError, match="several columns named 'value'"):
        spark.parse(frame.toDF("value", "VALUE"), "(?P<x>a)")
    session.conf.set("spark.sql.caseSensitive", True)
    try:
        assert spark.parse(frame, "(?P<host>a)").select("host", "Host").first() == ("a", "b")
    finally:
        session.conf.unset("spark.sql.caseSensitive")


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
