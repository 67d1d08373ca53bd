"""Times whole Polars jobs on a log file, with `starlift` in the place of `str`, on Polars' default threads.

A figure is how many times as fast starlift is, compiling included.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
from harness import access_log, header, row, service_log, speedup, summary

import starlift.polars
import starlift.re


class Functions(NamedTuple):
    """Each takes an expression first."""

    contains: Callable[..., pl.Expr]
    fields: Callable[..., pl.Expr]
    replace: Callable[..., pl.Expr]


OURS = Functions(
    lambda it, pattern: it.starlift.contains(pattern),
    lambda it, pattern: it.starlift.extract(pattern),
    lambda it, pattern, repl: it.starlift.replace(pattern, repl),
)
OWN = Functions(
    lambda it, pattern: it.str.contains(pattern),
    lambda it, pattern: it.str.extract_groups(pattern),
    lambda it, pattern, repl: it.str.replace_all(pattern, repl),
)
REQUEST = (
    r'^(?<host>\S+) \S+ \S+ \[(?<time>[^\]]+)\] "(?<verb>\w+) (?<path>\S+) [^"]*" (?<status>\d+)'
)
ENTRY = r"^(?<day>\d{4}-\d\d-\d\d) \S+ (?<level>[A-Z]+) (?<text>.*)"
MASKS = [r"[\w.+-]+@[\w-]+\.[\w.]+", r"\b\d+\.\d+\.\d+\.\d+\b", r"\b[0-9a-f]{12}\b", r"\d+"]


def routes(lines: pl.LazyFrame, use: Functions) -> pl.LazyFrame:
    people = lines.filter(~use.contains(pl.col("line"), r"(?i)bot|curl"))
    requests = people.select(use.fields(pl.col("line"), REQUEST)).unnest("line")
    return requests.group_by(use.replace(pl.col("path"), r"\d+", "N"), "verb", "status").len()


def messages(lines: pl.LazyFrame, use: Functions) -> pl.LazyFrame:
    text = pl.col("text")
    for mask in MASKS:
        text = use.replace(text, mask, "*")
    return (
        lines.select(use.fields(pl.col("line"), ENTRY)).unnest("line").group_by("level", text).len()
    )


def run(job: Any, path: Path, use: Functions) -> list[Any]:
    lines = pl.scan_csv(
        path, has_header=False, new_columns=["line"], separator="\x1f", quote_char=None
    )
    return sorted(job(lines, use).collect().rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    rows, table = parser.parse_args().rows, []
    header(f"{rows:,} lines", "against Polars")
    for name, job, log in [
        ("Filter, parse, mask and group requests", routes, access_log),
        ("Parse, mask four times and group messages", messages, service_log),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "log"
            path.write_text("\n".join(log(rows)))
            ours, own = (partial(run, job, path, use) for use in [OURS, OWN])
            assert ours() == own()
            table.append([speedup(ours, own, starlift.re.purge, 5)])
            row(name, *table[-1])
    summary(table)


if __name__ == "__main__":
    main()
