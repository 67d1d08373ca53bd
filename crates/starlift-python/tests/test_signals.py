"""A signal is answered during a long search. Times are the processor's, so a busy machine adds none."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random
from typing import Any

import pyarrow as pa
import pytest

import starlift.re as ours
from starlift import arrow

# Its DFA has a new state at each letter, and takes seconds on these.
SLOW = "a[ab]{1000}[^ab]"
LETTERS = "".join(Random(0).choices("ab", k=1_000_000))


class Stop(Exception):
    pass


@contextmanager
def alarm(handler: Callable[[], object], after: float, every: float = 0) -> Iterator[None]:
    before = signal.signal(signal.SIGPROF, lambda *_: handler())
    signal.setitimer(signal.ITIMER_PROF, after, every)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def stop() -> None:
    raise Stop


def column(text: str, width: int) -> Any:
    return pa.array([text[at : at + width] for at in range(0, len(text), width)])


SEARCHES: dict[str, tuple[Callable[[], Any], Callable[[Any], Any]]] = {
    "search": (lambda: LETTERS, lambda text: ours.search(SLOW, text)),
    "match": (lambda: LETTERS + "c", lambda text: ours.match("([ab]*)" + SLOW, text)),
    "findall": (lambda: LETTERS, lambda text: ours.findall(SLOW, text)),
    "finditer": (lambda: LETTERS, lambda text: list(ours.finditer(SLOW, text))),
    "sub": (lambda: LETTERS + "\udce9", lambda text: ours.sub(SLOW, "", text)),
    "split": (lambda: "é" + LETTERS, lambda text: ours.split(SLOW, text)),
    "buffer": (lambda: bytearray(LETTERS, "ascii"), lambda text: ours.search(SLOW.encode(), text)),
    "short text": (lambda: LETTERS[:30_000], lambda text: ours.search("a[ab]{15000}[^ab]", text)),
    "look-ahead": (lambda: "c" + LETTERS, lambda text: ours.match(f"c(?=.*{SLOW})", text)),
    "many matches": (lambda: LETTERS * 100, lambda text: ours.sub("a", "", text)),
    "many in a buffer": (lambda: bytearray(30_000_000), lambda it: all(ours.finditer(b".", it))),
    "contains": (lambda: column(LETTERS * 2, 5000), lambda rows: arrow.contains(rows, SLOW)),
    "extract": (lambda: column(LETTERS * 2, 5000), lambda rows: arrow.extract(rows, SLOW)),
    "replace": (lambda: column(LETTERS * 2, 5000), lambda rows: arrow.replace(rows, SLOW, "")),
    "classify": (lambda: column(LETTERS * 2, 5000), lambda rows: arrow.classify(rows, [SLOW])),
    "many rows": (
        lambda: pa.chunked_array([column(LETTERS, 50)] * 2000),
        lambda rows: arrow.count(rows, "ab"),
    ),
    "many threads": (
        lambda: column(LETTERS * 100, 5000),
        lambda rows: arrow.contains(rows, SLOW, threads=4),
    ),
    "one long row": (lambda: pa.array([LETTERS * 200]), lambda rows: arrow.count(rows, r"a\B")),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_handler_that_raises_ends_the_search_within_a_tenth_of_a_second(name: str) -> None:
    make, search = SEARCHES[name]
    text = make()
    start = time.thread_time()
    with pytest.raises(Stop), alarm(stop, 0.05):
        search(text)
    assert time.thread_time() - start < 0.05 + 0.1
    assert ours.search(SLOW, "ba" + "b" * 1000 + "c").span() == (1, 1003)


def test_a_search_goes_on_after_a_handler_that_uses_its_pattern() -> None:
    source, text, inner = "(a)[ab]{300}([^ab])", LETTERS[:100_000], []
    pattern, text = ours.compile(source), f"{text}é{text[::-1]}c"
    expected = [found.regs for found in re.finditer(source, text)]
    other = "b" + "a" * 301 + "c"
    with alarm(lambda: inner.append(pattern.search(other).regs), 0.01, 0.01):
        while len(inner) < 5:
            assert [found.regs for found in pattern.finditer(text)] == expected
    assert set(inner) == {re.search(source, other).regs}


def test_an_iteration_goes_on_after_it_was_interrupted() -> None:
    match = "a" + "b" * 1000 + "c"
    matches = ours.finditer(SLOW, match + LETTERS[:100_000] + match)
    assert next(matches).start() == 0
    with pytest.raises(Stop), alarm(stop, 0.01):
        next(matches)
    assert [found.start() for found in matches] == [len(match) + 100_000]


@pytest.mark.parametrize("forks", [False, True])
def test_ctrl_c_is_answered_whichever_thread_has_imported_or_forked(forks: bool) -> None:
    program = f"""if True:
        import os, random, signal, threading
        text = "".join(random.choices("ab", k=1_000_000)) * 100
        def search():
            import starlift.re as re
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            try:
                re.search({SLOW!r}, text)
            except KeyboardInterrupt:
                print("interrupted", flush=True)
        def on_thread():
            import starlift.re
            if {forks} and os.fork() == 0:
                search()
                os._exit(0)
        thread = threading.Thread(target=on_thread)
        thread.start()
        thread.join()
        os.wait() if {forks} else search()
    """
    # Without the interrupt, the search would take a quarter of an hour.
    command = [sys.executable, "-W", "ignore", "-c", program]
    run = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
    try:
        assert run.communicate(timeout=200)[0] == "interrupted\n"
    finally:
        if run.poll() is None:
            os.killpg(run.pid, signal.SIGKILL)
