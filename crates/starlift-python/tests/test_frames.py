"""The namespaces in Polars and pandas, against those libraries' own functions."""

import pickle
import re
from random import Random
from typing import Any

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import starlift.pandas
import starlift.polars
import starlift.re
from starlift import arrow

RNG = Random(0)
ROWS = [
    None if RNG.random() < 0.1 else "".join(RNG.choices(letters, k=RNG.randrange(20)))
    for letters in ["aabiI1 .\n\x1c", "ab1 .é\u0301हिन्दी²٣İſ"] * 300
]
TEXT = pl.col("t")


def test_both_have_every_function_of_arrow() -> None:
    for namespace in [starlift.polars.Namespace, starlift.pandas.Accessor]:
        assert {name for name in vars(namespace) if name[0] != "_"} == {*arrow.__all__} - {"Column"}


@pytest.mark.parametrize(
    "source",
    [
        *[r"[^\w\s]", r"\w+", r"\s", r"\d+", r"\p{Devanagari}+", r"\b", r"\B", r"\b\w{2}\b", "a$"],
        *[r"\<\w|\w\>", r"(?i)[is]", "(?i)i", "a*", "a*?", r"[[:alpha:]&&[^a]]", r"(a*)*(?<n>b)?"],
    ],
)
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_a_pattern_means_what_it_does_in_polars(source: str, engine: Any) -> None:
    ours, own, grouped = TEXT.starlift, TEXT.str, f"(?<all>{source})(.)?"
    template = r"[$0|${1}x|$1x|$all|$2|$9|$$1|\1\n|$ |${|$]"
    for actual, expected in [
        (ours.contains(source), own.contains(source)),
        (ours.fullmatch(source), own.contains(f"^(?:{source})$")),
        (ours.count(source), own.count_matches(source).cast(pl.Int64)),
        (ours.extract(source, 0), own.extract(source, 0)),
        (ours.extract(grouped).struct.unnest(), own.extract_groups(grouped).struct.unnest()),
        (ours.extract_all(source, 0), own.extract_all(source)),
        (ours.split(source), own.split(source, literal=False)),
        (ours.replace(grouped, template), own.replace_all(grouped, template)),
        (ours.replace(grouped, "$1$1", 1), own.replace(grouped, "$1$1")),
        (ours.classify(["^$.", source]), pl.when(own.contains(source)).then(1).alias("t")),
    ]:
        frame = pl.LazyFrame({"t": ROWS})
        result, wanted = (frame.select(it).collect(engine=engine) for it in [actual, expected])
        assert result.schema == frame.select(actual).collect_schema() == wanted.schema
        assert result.rows() == wanted.rows(), expected


@pytest.mark.parametrize("dtype", [pl.String, pl.Categorical, pl.Enum(["b=2", "a=1", "c"])])
def test_expressions_work_wherever_polars_takes_one(dtype: Any) -> None:
    rows = ["a=1", None, "c", "b=2", "a=1"]
    frame = pl.DataFrame({"t": pl.Series(rows, dtype=dtype), "g": [0, 0, 0, 1, 1]})
    digit = TEXT.starlift.extract(r"(?<==)\d")
    assert frame.select(digit)["t"].to_list() == ["1", None, None, "2", "1"]
    assert frame.filter(TEXT.starlift.contains("A", flags=re.I)).height == 2
    assert frame.clear().select(digit).schema == {"t": pl.String}
    sums = frame.group_by("g").agg(TEXT.starlift.count(r"\w").sum()).sort("g")
    assert sums.rows() == [(0, 3), (1, 4)]
    assert frame.select(pickle.loads(pickle.dumps(digit))).equals(frame.select(digit))
    series = frame["t"].starlift.split("=")
    assert (series.name, series.to_list()) == ("t", [row and row.split("=") for row in rows])


def test_a_compiled_pattern_keeps_its_meaning_in_polars() -> None:
    series = pl.Series(["हि\n"])
    assert series.starlift.replace(r"[^\w\s]|$", "<$0>").item() == "हि\n<>"
    assert series.starlift.replace(re.compile(r"[^\w\s]"), "<$0>").item() == "ह<ि>\n"
    assert pl.Series([b"a\xff"]).starlift.replace(b"(a)", b"$1$1\xfe").item() == b"aa\xfe\xff"


def test_polars_refuses_a_mistake_before_the_query_runs() -> None:
    for call, error, message in [
        (lambda it: it.contains("a("), re.error, "unclosed group"),
        (lambda it: it.contains(r"(a)\1"), starlift.re.NotLinearError, "back-references"),
        (lambda it: it.contains("a", flags=re.A), ValueError, "no flag ASCII"),
        (lambda it: it.contains(pl.col("p")), TypeError, "string or compiled pattern"),
        (lambda it: it.extract("(a)", "x"), IndexError, "no such group"),
        (lambda it: it.classify("ab"), TypeError, "list of patterns"),
    ]:
        with pytest.raises(error, match=message):
            call(TEXT.starlift)


def plain(series: pd.Series) -> list[Any]:
    return [it if isinstance(it, list) or not pd.isna(it) else None for it in series.tolist()]


@pytest.mark.parametrize(
    "dtype",
    [object, "str", "string[python]", "string[pyarrow]", "category", pd.ArrowDtype(pa.string())],
)
def test_a_series_keeps_its_name_and_index(dtype: Any) -> None:
    series = pd.Series(["ж=1 b=2", None, "c"], index=[7, 0, 7], name="t", dtype=dtype)
    ours = series.starlift
    for result, expected in [
        (ours.contains(r"\p{Cyrillic}"), [True, None, False]),
        (ours.fullmatch("C", flags=re.I), [False, None, True]),
        (ours.count(r"\w"), [4, None, 1]),
        (ours.extract(r"=(\d)"), ["1", None, None]),
        (ours.extract_all(r"\d"), [["1", "2"], None, []]),
        (ours.split("( )"), [["ж=1", " ", "b=2"], None, ["c"]]),
        (ours.replace(r"(\pL)=", r"\1$1"), ["ж$11 b$12", None, "c"]),
        (ours.classify(["c", r"\d"]), [1, None, 0]),
    ]:
        assert (plain(result), result.name, list(result.index)) == (expected, "t", [7, 0, 7])
    frame = ours.extract(r"(?<key>\w)=(\d)")
    assert {name: plain(frame[name]) for name in frame} == {
        "key": ["ж", None, None],
        "2": ["1", None, None],
    }
    assert list(frame.index) == [7, 0, 7]
    assert plain(series[ours.contains("c")]) == ["c"]
    assert plain(series.iloc[:0].starlift.count("a")) == []
    if dtype not in (object, "category"):
        assert ours.replace("c", "d").dtype == series.dtype


def test_a_series_without_values_is_one_of_missing_strings() -> None:
    assert plain(pd.Series([None, None]).starlift.contains("a")) == [None, None]


def test_classes_in_pandas_are_those_of_re() -> None:
    series = pd.Series(ROWS, dtype=object)
    for source in [r"[^\w\s]", r"\b", "(?i)i", "a$"]:
        assert plain(series.starlift.count(source)) == plain(series.str.count(source))
