"""Times `starlift.arrow` against Polars and `pyarrow.compute`, on one thread, compiling included.

Each library's own column goes in and comes out. A figure is how many times as fast starlift is.
"""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
from harness import access_log, header, row, service_log, speedup, summary

import starlift.re
from starlift import arrow

Operation = Callable[[Any], Any]


class Task(NamedTuple):
    name: str
    log: Callable[[int], list[str]]
    ours: Operation
    polars: Operation
    pyarrow: Operation | None


def contains(pattern: str) -> tuple[Operation, Operation, Operation]:
    return (
        lambda c: arrow.contains(c, pattern, threads=1),
        lambda c: c.str.contains(pattern),
        lambda c: pc.match_substring_regex(c, pattern),
    )


def count(pattern: str) -> tuple[Operation, Operation, Operation]:
    return (
        lambda c: arrow.count(c, pattern, threads=1),
        lambda c: c.str.count_matches(pattern),
        lambda c: pc.count_substring_regex(c, pattern),
    )


def extract(pattern: str) -> tuple[Operation, Operation, Operation]:
    return (
        lambda c: arrow.extract(c, pattern, threads=1),
        lambda c: c.str.extract(pattern),
        lambda c: pc.struct_field(pc.extract_regex(c, pattern), 0),
    )


def fields(pattern: str) -> tuple[Operation, Operation, Operation]:
    return (
        lambda c: arrow.extract(c, pattern, threads=1),
        lambda c: c.str.extract_groups(pattern),
        lambda c: pc.extract_regex(c, pattern),
    )


def extract_all(pattern: str) -> tuple[Operation, Operation, None]:
    return (
        lambda c: arrow.extract_all(c, pattern, threads=1),
        lambda c: c.str.extract_all(pattern),
        None,
    )


def replace(pattern: str, repl: str) -> tuple[Operation, Operation, Operation]:
    return (
        lambda c: arrow.replace(c, pattern, repl, threads=1),
        lambda c: c.str.replace_all(pattern, repl.replace("\\", "$")),
        lambda c: pc.replace_substring_regex(c, pattern, repl),
    )


def classify(*patterns: str) -> tuple[Operation, Operation, Operation]:
    choice = pl.coalesce(
        pl.when(pl.first().str.contains(p)).then(i) for i, p in enumerate(patterns)
    )
    return (
        lambda c: arrow.classify(c, patterns, threads=1),
        lambda c: c.to_frame().select(choice).to_series(),
        lambda c: pc.case_when(
            pc.make_struct(*(pc.match_substring_regex(c, p) for p in patterns)),
            *range(len(patterns)),
        ),
    )


REQUEST = r'^(?P<host>\S+) \S+ \S+ \[(?P<time>[^\]]+)\] "(?P<verb>\w+) (?P<path>\S+) [^"]*" (?P<status>\d+)'
CAUSES = [
    "timed out",
    r"(?i)connection refused",
    r"\w+Exception",
    r"slow query.* \d+ ms",
    "signed in",
]
TASKS = [
    Task("`contains` a failure", service_log, *contains(r"(?i)timed out|refused|exception")),
    Task("`contains` a server error", access_log, *contains(r'" 5\d\d ')),
    Task("`count` numbers", service_log, *count(r"\d+")),
    Task("`extract` a duration", service_log, *extract(r"(?P<ms>\d+) ms")),
    Task("`extract` five fields", access_log, *fields(REQUEST)),
    Task("`extract_all` addresses", service_log, *extract_all(r"\d+\.\d+\.\d+\.\d+")),
    Task("`replace` e-mail", service_log, *replace(r"[\w.+-]+@[\w-]+\.[\w.]+", "<email>")),
    Task("`replace` white space", service_log, *replace(r"\s+", " ")),
    Task("`replace` dates", service_log, *replace(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1")),
    Task("`classify` by five rules", service_log, *classify(*CAUSES)),
]


def forget() -> None:
    starlift.re.purge()
    arrow._classifier.cache_clear()


def ratio(
    task: Task, peer: Operation | None, column: Any, wrap: Operation, before: Callable[[], object]
) -> float | str:
    if peer is None:
        return "it has none"

    def ours() -> Any:
        return wrap(task.ours(column))

    assert pl.Series(ours()).equals(pl.Series(peer(column)))
    return speedup(ours, partial(peer, column), before, 5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    pa.set_cpu_count(1)
    logs = {log: log(rows) for log in {task.log for task in TASKS}}
    header(f"{rows:,} rows", "against Polars", "the same, warm", "against pyarrow")
    table = []
    for task in TASKS:
        series, array = pl.Series(logs[task.log]), pa.chunked_array([logs[task.log]])
        table.append(
            [
                ratio(task, task.polars, series, pl.Series, forget),
                ratio(task, task.polars, series, pl.Series, int),
                ratio(task, task.pyarrow, array, pa.chunked_array, forget),
            ]
        )
        row(task.name, *table[-1])
    summary(table)


if __name__ == "__main__":
    main()
