"""`starlift.arrow` against `re` on each row, in every layout."""

import ctypes
import gc
import os
import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import starlift.re
from starlift import arrow

SEEDS = range(int(os.environ.get("STARLIFT_SEEDS", "4000")) // 20)
STRING_TYPES = [pa.string(), pa.large_string(), pa.string_view()]
BINARY_TYPES = [pa.binary(), pa.large_binary(), pa.binary_view()]
# Each can match across the border of two rows, or tell a row from its buffer.
PATTERNS = [
    *[r"\d+", r"\s+", r"\w+", r"[ab]", "ab", "aba", "a|aa1|1b", r"(a)(b)?", r"\d{2,3}", r"é+ ?"],
    *[r"(?P<x>\w)(?P<y>\d+)", r"a\w*z|a", "(a+?)b*", r"(?i)AB1\d", r"[\w ]+z", r"z\d{3}"],
    *["^ab", "ab$", r"\bab\b", r"\B", r"a\B", r"(?<=a)b1", r"z(?!a)", "a.*z", "z.*", r"(?s).z"],
    *["", "a*", "a*?", r"\b", "(?>a|ab)1", r"(?m)^z\d", r"1(?=(\w+))"],
]


def values(result: Any) -> list[Any]:
    column = pa.chunked_array(result)
    column.validate(full=True)
    assert pa.array(result).to_pylist() == column.to_pylist()
    assert len(result) == len(column)
    return column.to_pylist()


def random_column(rng: Random, is_bytes: bool) -> Any:
    letters = rng.choice(["ab1", "aab12 zé\n", "-" * 60 + "ab12 zé", "-" * 400 + "ab1z"])
    longest, null_share = rng.choice([3, 20, 60]), rng.choice([0, 0.1, 0.9])

    def chunk() -> Any:
        count = rng.choice([0, 5, 40, 300, 2500])
        rows = ["".join(rng.choices(letters, k=rng.randrange(longest))) for _ in range(count)]
        mask = pa.array([rng.random() >= null_share for _ in rows], pa.bool_())
        array = pa.array([row.encode() for row in rows] if is_bytes else rows, data_type)
        # Its nulls have text under them.
        buffers = [mask.buffers()[1], *array.buffers()[1:]]
        if data_type in (pa.string_view(), pa.binary_view()) and rng.random() < 0.3:
            views = [bytes(buffers[1][16 * row : 16 * row + 16]) for row in range(count)]
            buffers[1] = pa.py_buffer(b"".join(rng.choices(views, k=count)))
        array = pa.Array.from_buffers(data_type, count, buffers)
        return array[rng.randrange(count // 3 + 1) : count - rng.randrange(count // 3 + 1)]

    data_type = rng.choice(BINARY_TYPES if is_bytes else STRING_TYPES)
    return pa.chunked_array([chunk() for _ in range(rng.randrange(4))], data_type)


def selected(pattern: re.Pattern[Any], found: re.Match[Any] | None) -> Any:
    if pattern.groups < 2:
        return found and found[pattern.groups]
    names = {number: name for name, number in pattern.groupindex.items()}
    return {names.get(n, str(n)): found and found[n] for n in range(1, pattern.groups + 1)}


@pytest.mark.parametrize("seed", SEEDS)
def test_each_row_gets_the_answer_of_re(seed: int) -> None:
    rng = Random(seed)
    is_bytes = rng.random() < 0.2
    column = random_column(rng, is_bytes)
    rows = column.to_pylist()

    def of(text: str) -> Any:
        return text.encode() if is_bytes else text

    def each(answer: Any) -> list[Any]:
        return [None if row is None else answer(row) for row in rows]

    source = of(PATTERNS[seed % len(PATTERNS)])
    p = re.compile(source)
    repl, most = of(rng.choice(["", " ", "a", r"<\g<0>é>", "x" * 40])), rng.choice([0, 0, 1, 2])
    repl += of(rf"\{p.groups}" if p.groups else "")
    assert values(arrow.contains(column, source)) == each(lambda row: bool(p.search(row)))
    assert values(arrow.count(column, source)) == each(lambda row: len(p.findall(row)))
    expected = [selected(p, None if row is None else p.search(row)) for row in rows]
    assert values(arrow.extract(column, source)) == expected
    assert values(arrow.extract(column, source, 0)) == each(lambda r: (m := p.search(r)) and m[0])
    expected = each(lambda row: [selected(p, found) for found in p.finditer(row)])
    assert values(arrow.extract_all(column, source)) == expected
    assert values(arrow.replace(column, source, repl, most)) == each(lambda r: p.sub(repl, r, most))
    assert values(arrow.fullmatch(column, source)) == each(lambda row: bool(p.fullmatch(row)))
    assert values(arrow.split(column, source, most)) == each(lambda row: p.split(row, most))
    rules = [of(rule) for rule in rng.sample(PATTERNS[:27], rng.choice([0, 1, 3, 12]))]
    expected = each(lambda r: next((i for i, it in enumerate(rules) if re.search(it, r)), None))
    assert values(arrow.classify(column, rules)) == expected


@pytest.mark.parametrize("data_type", STRING_TYPES)
def test_text_comes_back_in_the_layout_and_chunks_of_the_input(data_type: Any) -> None:
    column = pa.chunked_array([["a1", None], [], ["b22"]], data_type)
    result = pa.chunked_array(arrow.replace(column, r"\d", "#"))
    assert (result.type, [len(chunk) for chunk in result.chunks]) == (data_type, [2, 0, 1])
    assert pa.array(arrow.extract_all(column, r"\d")).type == pa.large_list(data_type)


def test_polars_and_pandas_go_in_and_come_out() -> None:
    rows = ["took 12 ms", None, "no time at all, said the log"]
    assert pl.Series(arrow.extract(pl.Series(rows), r"(\d+) ms")).to_list() == ["12", None, None]
    frame = pl.Series(arrow.extract(pl.Series(rows), r"(?P<n>\d+) (?P<unit>\w+)")).struct.unnest()
    assert frame.row(0, named=True) == {"n": "12", "unit": "ms"}
    for dtype in ["string[pyarrow]", "object"]:
        counts = pa.chunked_array(arrow.count(pd.Series(rows, dtype=dtype), "t"))
        assert counts.to_pandas().fillna(-1).tolist() == [1, -1, 3]


@pytest.mark.parametrize("chunks", [1, 3])
def test_a_result_goes_into_pandas_by_position(chunks: int) -> None:
    part = pd.DataFrame({"t": ["a1 a2", "b", None]}, index=[7, 0, 7], dtype="string[pyarrow]")
    frame = pd.concat([part] * chunks)
    for result, expected in [
        (arrow.contains(frame.t, "a"), [True, False, None]),
        (arrow.contains(frame.t.fillna(""), "a"), [True, False, False]),
        (arrow.count(frame.t, "a"), [2, 0, None]),
        (arrow.classify(frame.t, ["b", "a"]), [1, 0, None]),
        (arrow.extract(frame.t, r"\d"), ["1", None, None]),
        (arrow.replace(frame.t, "a", ""), ["1 2", "b", None]),
    ]:
        frame["r"] = result
        for series in [frame.r, frame.assign(s=result).s, pd.Series(result)]:
            assert [None if pd.isna(value) else value for value in series] == expected * chunks
        assert list(result) == expected * chunks
    frame["r"] = arrow.extract_all(frame.t.fillna(""), r"\d")
    assert [list(value) for value in frame.r] == [["1", "2"], [], []] * chunks
    frame["r"] = arrow.extract(frame.t, "(?P<x>a)(?P<n>.)")
    assert frame.r.iloc[0] == {"x": "a", "n": "1"}
    with pytest.raises(ValueError, match="Length of values"):
        frame["r"] = arrow.contains(frame.t[:2], "a")


@pytest.mark.parametrize("data_type", STRING_TYPES)
def test_numpy_reads_each_layout(data_type: Any) -> None:
    column = pa.array(["a1", None], data_type)
    assert np.asarray(arrow.replace(column, "a", "b")).tolist() == ["b1", None]
    assert list(np.asarray(arrow.extract_all(column, "."))[0]) == ["a", "1"]


@pytest.mark.parametrize("rows", [[], [None, None]])
def test_a_column_of_the_type_null_is_one_of_null_strings(rows: list[None]) -> None:
    for column in [pl.Series(rows), pa.array(rows), pd.Series(rows, dtype=object)]:
        for function in [arrow.contains, arrow.count, arrow.extract, arrow.extract_all]:
            assert pl.Series(function(column, "a")).to_list() == rows
        assert (
            values(arrow.replace(column, b"a", b"b"))
            == values(arrow.classify(column, ["a"]))
            == rows
        )


def test_no_reader_has_the_chunks_joined() -> None:
    # Together they have over 2 GiB of text, which one `string` array cannot hold.
    chunk = pa.array(["x" * (1 << 20)] * 16)
    result = arrow.replace(pa.chunked_array([chunk] * 130), "y", "z")
    series = pl.Series(result)
    assert (series.n_chunks(), len(series), len(series[-1])) == (130, 2080, 1 << 20)
    assert pa.table({"r": result})["r"].num_chunks == 130


@pytest.mark.parametrize("chunks", [1, 2])
def test_the_groups_of_extract_make_a_table(chunks: int) -> None:
    result = arrow.extract(pa.chunked_array([["a=1", None, "b"]] * chunks), "(?P<key>.)=(.)")
    expected = {"key": ["a", None, None] * chunks, "2": ["1", None, None] * chunks}
    assert pa.table(result).to_pydict() == pl.DataFrame(result).to_dict(as_series=False) == expected


class Requesting:
    """A reader's request, whose answer pyarrow then takes as it comes."""

    def __init__(self, result: Any, wanted: Any) -> None:
        self.result, self.wanted = result, wanted

    def __arrow_c_stream__(self, _: object = None) -> object:
        return self.result.__arrow_c_stream__(self.wanted.__arrow_c_schema__())

    def __arrow_c_array__(self, _: object = None) -> object:
        return self.result.__arrow_c_array__(self.wanted.__arrow_c_schema__())


def test_a_requested_schema_is_given() -> None:
    column, fields = pa.array(["a=1", None]), [("k", pa.large_string()), ("v", pa.int8())]
    for result, wanted, expected in [
        (arrow.count(column, "a"), pa.int8(), [1, None]),
        (arrow.extract(column, "a"), pa.large_string(), ["a", None]),
        (arrow.extract(column, "a"), pa.string_view(), ["a", None]),
        (arrow.extract_all(column, "a"), pa.list_(pa.string()), [["a"], None]),
    ]:
        for read in [pa.array, pa.chunked_array]:
            for got in [read(Requesting(result, wanted)), read(result, type=wanted)]:
                assert (got.type, got.to_pylist()) == (wanted, expected)
    table = pa.table(arrow.extract(column, "(?P<k>.)=(?P<v>.)"), schema=pa.schema(fields))
    assert (table.schema, table["v"].to_pylist()) == (pa.schema(fields), [1, None])
    with pytest.raises(ValueError, match="'a'"):
        pa.array(Requesting(arrow.extract(column, "a"), pa.int8()))


@pytest.mark.parametrize("data_type", STRING_TYPES[:2])
def test_an_empty_array_may_have_no_buffers(data_type: Any) -> None:
    class Bare:
        def __arrow_c_array__(self) -> tuple[object, object]:
            schema, array = pa.array([], data_type).__arrow_c_array__()
            signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
            address = signature(("PyCapsule_GetPointer", ctypes.pythonapi))(array, b"arrow_array")
            # In `struct ArrowArray`, the list of buffers follows five 64-bit numbers.
            buffers = ctypes.POINTER(ctypes.c_void_p).from_address(address + 40)
            buffers[1] = buffers[2] = None
            return schema, array

    assert values(arrow.contains(Bare(), "a")) == values(arrow.replace(Bare(), "a", "b")) == []


def test_the_input_is_not_copied_and_lives_as_long_as_a_result_needs_it() -> None:
    column = pa.array(["key=" + "v" * 30] * 100, pa.string_view())
    address = column.buffers()[2].address
    result = pa.array(arrow.extract(column, "=(.*)"))
    del column
    gc.collect()
    assert result.buffers()[2].address == address
    assert result.to_pylist() == ["v" * 30] * 100
    before = pa.total_allocated_bytes()
    del result
    assert pa.total_allocated_bytes() < before


FUNCTIONS: list[Callable[..., Any]] = [
    *[
        partial(f, pattern=r"\d+")
        for f in [arrow.contains, arrow.count, arrow.extract, arrow.split]
    ],
    *[
        partial(f, pattern=r"(?P<key>\w+)=(\d+)?")
        for f in [arrow.extract, arrow.extract_all, arrow.split]
    ],
    partial(arrow.fullmatch, pattern=r"\w+"),
    partial(arrow.replace, pattern=r"=1\d*", repl=r"<\g<0>>"),
    partial(arrow.replace, pattern="absent", repl=""),
    partial(arrow.classify, patterns=["=1", "="]),
]


def settings(count: int) -> list[str | None]:
    rng = Random(count)
    forms = ["", "a", "é={}", "a_rather_long_name={} and_another_one=", "no setting in this row"]
    return [None if rng.random() < 0.1 else rng.choice(forms).format(n) for n in range(count)]


@pytest.mark.parametrize("data_type", STRING_TYPES)
@pytest.mark.parametrize("key_type", [pa.int8(), pa.uint32(), pa.int64()])
def test_a_dictionary_column_gives_what_its_texts_give(data_type: Any, key_type: Any) -> None:
    rng, chunks, rows = Random(0), [], []
    shared = pa.array(settings(40), data_type)
    for texts, count in [(shared, 100), (shared, 5), (shared[3:], 6), (shared[:0], 3), (shared, 0)]:
        keys = rng.choices([None, *range(len(texts))], k=count + 2)
        chunks.append(pa.DictionaryArray.from_arrays(pa.array(keys, key_type), texts)[2:])
        rows.append([None if key is None else texts[key].as_py() for key in keys[2:]])
    for function in FUNCTIONS:
        actual = pa.chunked_array(function(pa.chunked_array(chunks)))
        actual.validate(full=True)
        assert actual.equals(pa.chunked_array(function(pa.chunked_array(rows, data_type))))
        assert [len(chunk) for chunk in actual.chunks] == [len(chunk) for chunk in chunks]


def test_each_distinct_value_is_searched_once() -> None:
    # A search of each row would read a terabyte.
    chunk = pa.DictionaryArray.from_arrays(np.zeros(100, np.int8), ["ab" * 5_000_000])
    counts = pa.chunked_array(arrow.count(pa.chunked_array([chunk] * 1000), "b"))
    assert counts.to_pylist() == [5_000_000] * 100_000


@pytest.mark.parametrize("data_type", STRING_TYPES)
def test_many_threads_give_the_result_of_one(data_type: Any) -> None:
    rows = pa.array(settings(300_000), data_type)
    for column in [pa.chunked_array([rows]), pa.chunked_array([rows[7:], rows[:0], rows[:900]])]:
        for function in FUNCTIONS:
            one, many = (pa.chunked_array(function(column, threads=count)) for count in [1, 5])
            many.validate(full=True)
            assert many.equals(one)
            assert [len(chunk) for chunk in many.chunks] == [len(chunk) for chunk in one.chunks]
            assert stored_size(many) < 1.1 * stored_size(one)


def stored_size(column: Any) -> int:
    table, file = pa.table({"r": column}), pa.MockOutputStream()
    with pa.ipc.new_stream(file, table.schema) as writer:
        writer.write(table)
    return file.size()


def test_a_large_column_is_shared_among_threads_also_after_a_fork() -> None:
    program = """if True:
        import os, time, pyarrow as pa
        from starlift import arrow
        column = pa.array(["one two three " * 10] * 500_000)
        def share_of_others():
            own, total = time.thread_time(), time.process_time()
            arrow.count(column, "[a-z]+", threads=8)
            return 1 - (time.thread_time() - own) / (time.process_time() - total)
        assert share_of_others() > 0.3
        if os.fork() == 0:
            os._exit(share_of_others() < 0.3)
        assert os.wait()[1] == 0
    """
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)


@pytest.mark.parametrize("chunks", [1, 40])
def test_a_freed_result_goes_back_to_the_system(chunks: int) -> None:
    def resident() -> int:
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    column = pa.chunked_array([pa.array(["x" * 999 + "y"] * (200_000 // chunks))] * chunks)
    before = resident()
    for _ in range(3):
        result = arrow.replace(column, "y", "z")
        assert resident() - before > 150_000_000
        del result
        assert resident() - before < 20_000_000


def test_patterns_may_be_compiled_or_have_flags() -> None:
    column = pa.array(["Error", None])
    assert values(arrow.contains(column, "error", flags=re.I)) == [True, None]
    assert values(arrow.contains(column, starlift.re.compile("error", re.I))) == [True, None]
    assert values(arrow.extract(column, re.compile("(?P<e>E)(r)"), "e")) == ["E", None]
    assert values(arrow.count(pa.array([None]), "a")) == [None]


def test_bad_arguments_are_named() -> None:
    column = pa.array(["a"])
    for call, error, message in [
        (lambda: arrow.contains(["a"], "a"), TypeError, "expected an Arrow column.*'list'"),
        (lambda: arrow.contains(pa.array([1]), "a"), TypeError, "string column.*got Int64"),
        (lambda: arrow.contains(pa.array([1]).dictionary_encode(), "a"), TypeError, "Dictionary"),
        (lambda: arrow.contains(column, "a", threads=0), ValueError, "at least 1"),
        (lambda: arrow.contains(column, b"a"), TypeError, "binary column"),
        (lambda: arrow.contains(column, "("), re.error, "unterminated subpattern"),
        (lambda: arrow.count(column, r"(a)\1"), starlift.re.NotLinearError, "back-references"),
        (lambda: arrow.extract(column, "(a)", 2), IndexError, "no such group"),
        (lambda: arrow.replace(column, "a", r"\2"), re.error, "invalid group reference 2"),
        (lambda: arrow.replace(column, "a", b"b"), TypeError, "the pattern's type"),
        (lambda: arrow.replace(column, "a", "\ud800"), ValueError, "lone surrogate"),
        (lambda: arrow.classify(column, "ab"), TypeError, "list of patterns"),
        (lambda: arrow.classify(column, ["a", b"b"]), TypeError, "all str or all bytes"),
    ]:
        with pytest.raises(error, match=message):
            call()
