"""Only `bytes` and `str` are immutable. Any other buffer may change whenever Python code runs."""

import array
import mmap
import re
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from oracle import answers

import starlift.re as ours

SIZE = 200_000


@pytest.fixture(params=["bytearray", "read-only view", "read-only mmap"])
def buffers(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[tuple[Any, Any]]:
    """A buffer to search, and one through which it can be written."""
    if request.param != "read-only mmap":
        data = bytearray(SIZE)
        yield data if request.param == "bytearray" else memoryview(data).toreadonly(), data
        return
    with (tmp_path / "text").open("w+b") as file:
        file.truncate(SIZE)
        with mmap.mmap(file.fileno(), 0) as writable:
            yield mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), writable


def test_any_buffer_can_be_searched() -> None:
    mapped = mmap.mmap(-1, 6)
    mapped.write(b"ab 12 ")
    for text in [bytearray(b"ab 12 "), memoryview(b"ab 12 "), array.array("H", b"ab 12 "), mapped]:
        pattern = ours.compile(rb"(\w)\w")
        assert answers(pattern, text) == answers(re.compile(pattern.pattern), bytes(text))
    mapped.close()


@pytest.mark.parametrize(
    "source", [rb"a", rb"\w+", rb"a*?", rb"a|", rb"a(?=[^z]{0,40}z)", rb"\b(a)?"]
)
def test_each_match_is_of_the_text_as_it_is_then(source: bytes, buffers: tuple[Any, Any]) -> None:
    text, writable = buffers

    def run(module: Any) -> tuple[list[Any], bytes]:
        def change(found: Any) -> bytes:
            seen.append((found.span(), found[0]))
            at = found.end() + len(seen) % 5
            if len(seen) % 3 == 0 and at < SIZE:
                writable[at] = b"-az"[len(seen) // 3 % 3]
            return b"."

        pattern, seen = module.compile(source), []
        writable[:] = b"a a aa z" * (SIZE // 8)
        # By now the pattern has its best filter, which finds many matches at a time.
        pattern.findall(text)
        for found in pattern.finditer(text, 0, 40_000):
            change(found)
        return seen, pattern.sub(change, text, 5000)

    assert run(ours) == run(re)


def test_lastindex_is_that_of_the_text_as_it_was() -> None:
    text = bytearray(b"b")
    found, expected = (module.match(rb"(?:()(?:b())?)*", text) for module in [ours, re])
    text.clear()
    assert found.lastindex == expected.lastindex


def test_an_empty_match_does_not_look_for_the_next_longer_one() -> None:
    # That would read the rest of the text each time, for an hour.
    text = bytearray(b"ab" * 500_000)
    assert sum(1 for _ in ours.finditer(rb"|[ab]{9}[^ab]", text)) == len(text) + 1


def test_no_other_thread_runs_during_a_search(buffers: tuple[Any, Any]) -> None:
    (text, writable), pattern = buffers, ours.compile(rb"(?:a|ab)*c")
    writable[:] = b"ab" * (SIZE // 2 - 1) + b"cc"
    gate, ran = threading.Lock(), []
    thread = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    # The interpreter will now never take the GIL from this thread.
    sys.setswitchinterval(1000)
    try:
        with gate:
            thread.start()
        for _ in range(20):
            assert pattern.search(text).end() == len(pattern.findall(text)[0]) == SIZE - 1
            assert len(list(pattern.finditer(text))) == pattern.subn(b"", text)[1] == 2
        assert not ran
    finally:
        sys.setswitchinterval(interval)
        thread.join()
