"""What the random tests do not reach: objects, buffers, long texts, threads and the fallback."""

import array
import copy
import gc
import mmap
import pickle
import re
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from random import Random
from typing import Any

import pytest
from oracle import answers, assert_same, compile_both, described, outcome

import starlift.re as ours
from starlift import _native

EVERY_CHARACTER = "".join(map(chr, [*range(0xD800), *range(0xE000, 0x110000)]))
CASED = "".join(c for c in EVERY_CHARACTER if c.lower() != c or c.upper() != c)


def test_the_module_and_its_classes_have_every_member_of_re() -> None:
    assert [name for name in re.__all__ if not hasattr(ours, name)] == []
    assert set(dir(re.Pattern)) <= set(dir(ours.Pattern))
    assert set(dir(re.Match)) <= set(dir(ours.Match))
    assert ours.error is re.error
    assert ours.Pattern[str].__origin__ is ours.Pattern


@pytest.mark.parametrize("flags", [0, re.I, re.A, re.A | re.I])
def test_classes_have_the_members_that_they_have_in_re(flags: int) -> None:
    for source in [r"\w+", r"\W+", r"\d+", r"\s+", r"\b", r"[\Wa]+", r"[^\wι]+", "[h-t]", "[À-ʯ]+"]:
        pattern = ours.compile(source, flags | ours.LINEAR)
        assert pattern.split(EVERY_CHARACTER) == re.split(source, EVERY_CHARACTER, flags=flags)


def test_each_letter_has_the_cases_that_it_has_in_re() -> None:
    for letter in CASED:
        for source in [f"(?i){letter}", f"(?i)[{letter}0]"]:
            assert ours.findall(source, CASED + "0") == re.findall(source, CASED + "0"), source


def test_a_long_caseless_list_knows_the_dotless_i() -> None:
    source = "(?i)" + "|".join(f"kiss{number}" for number in range(300))
    assert_same(compile_both(source), "KİSS7 kıſs12 \u212aIss299 " * 2000)


@pytest.mark.parametrize("letters", ["ab 1", "ab 1é", "ab 1жя", "ab 1é😀"])
def test_long_texts_give_the_answers_of_re_at_every_tier(letters: str) -> None:
    rng = Random(letters)
    text = "".join(rng.choices(letters, k=70_000))
    for source in [r"\w+", r"(a+)(\W)?", r"\b(?=(\w\w))", r"(?<!a)b*?", r"1(.{20})1 1", r"\s*$"]:
        both = compile_both(source)
        assert_same(both, text)
        for _ in range(300):
            limits = sorted(rng.randrange(len(text) + 9) for _ in range(2))
            assert described(both[0].search(text, *limits)) == described(
                both[1].search(text, *limits)
            )


def test_a_lexer_loop_over_a_long_text_does_not_count_from_its_start() -> None:
    # Counting would take half an hour.
    program = """if True:
        import starlift.re as re
        token = re.compile(r"\\w+|.").match
        for text in ["слово 😀" * 500_000, "слово \\ud800" * 500_000]:
            pos = tokens = 0
            while found := token(text, pos):
                pos, tokens = found.end(), tokens + 1
            assert tokens == 1_500_000
    """
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)


def test_an_indexed_text_is_let_go() -> None:
    class Text(str):
        pass

    for let_go in [ours.purge, lambda: ours.compile("é").match("é" * 999, 500)]:
        text = Text("é" * 1000)
        assert ours.compile("é").match(text, 500).span() == (500, 501)
        reference = weakref.ref(text)
        del text
        let_go()
        assert reference() is None


def test_what_makes_re_hang_is_answered() -> None:
    for source in [r"(a+)+$", r"(a|aa)*c", r"(?:a*)*c", r"^(\w+\s?)*$", r"(?=(a+)+c)"]:
        assert ours.search(source, "a" * 100_000 + "!", ours.LINEAR) is None


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (r"(a)\1", "back-references"),
        (r"(a)?(?(1)b|c)", "conditional"),
        ("a|\ud800", "lone surrogate"),
        (r"(?:(a)|b)*+", "possessive repeat holds a group"),
        (r"(?:a|ab){2}+", "several rounds"),
        (r"(?i)[\U00010400x]", r"beyond U\+FFFF"),
        (r"(?a:\W)", "scoped"),
        (r"(?:\w{1000}){1000}", "100 MiB"),
    ],
)
def test_re_runs_what_starlift_cannot(source: str, reason: str) -> None:
    both = compile_both(source)
    assert re.fullmatch(f"re: .*{reason}.*", both[0].engine)
    assert_same(both, "aab abac é\U00010428")
    assert both[0].sub(lambda m: repr(m.re is both[0]), "aab") == both[1].sub("True", "aab")
    with pytest.raises(ours.NotLinearError, match=reason):
        ours.compile(source, ours.LINEAR)


def test_re_searches_a_text_with_a_lone_surrogate() -> None:
    both = compile_both(r"(\W)b")
    assert both[0].engine == "starlift"
    assert_same(both, "a\udc80b")
    with pytest.raises(ours.NotLinearError, match="the text has a lone surrogate"):
        ours.search("b", "a\udc80b", ours.LINEAR)


def test_lastindex_asks_re_only_where_the_spans_do_not_tell() -> None:
    assert ours.match(r"(?:()|(b))*", "b", ours.LINEAR).lastindex == 1
    source = r"(?:()|b())*"
    assert ours.match(source, "b").lastindex == re.match(source, "b").lastindex
    with pytest.raises(ours.NotLinearError, match="closed last"):
        _ = ours.match(r"(?:()(?:b())?)*", "b", ours.LINEAR).lastindex


def test_any_buffer_can_be_searched() -> None:
    mapped = mmap.mmap(-1, 6)
    mapped.write(b"ab 12 ")
    for text in [bytearray(b"ab 12 "), memoryview(b"ab 12 "), array.array("H", b"ab 12 "), mapped]:
        pattern = ours.compile(rb"(\w)\w")
        assert answers(pattern, text) == answers(re.compile(pattern.pattern), bytes(text))
    mapped.close()


def test_an_iteration_sees_a_buffer_change() -> None:
    text = bytearray(b"a" * 5 + b"-" * 100_000)
    matches = ours.finditer(b"a", text)
    assert [next(matches).start() for _ in range(2)] == [0, 1]
    text[2:5] = b"---"
    assert list(matches) == []


def test_wrong_arguments_raise_what_they_do_in_re() -> None:
    for call in [
        lambda m: m.search("a", b"a"),
        lambda m: m.findall(b"a", "a"),
        lambda m: m.split("a", 5),
        lambda m: m.compile(5),
        lambda m: m.compile(m.compile("a"), m.I),
        lambda m: m.sub("a", b"b", "a"),
        lambda m: m.sub("a", lambda found: 5, "a"),
        lambda m: m.sub("a", lambda found: None, "bab"),
        lambda m: m.sub("a", "b", "aa", count=-1),
        lambda m: m.match("(a)", "a").group(2),
        lambda m: m.match("(a)", "a").start(None),
        lambda m: m.match("(?P<x>a)", "a")[[]],
        lambda m: m.match("(a)|(b)", "a").groups(default=5),
        lambda m: m.match("(a)", "a").expand(template=r"\1\1"),
    ]:
        assert outcome(call, ours) == outcome(call, re)
    for call in [lambda m: m.span(0, 1), lambda m: m.group(a=1), lambda m: m.groups(other=1)]:
        with pytest.raises(TypeError):
            call(ours.match("a", "a"))


def test_patterns_are_cached_copied_and_pickled() -> None:
    pattern = ours.compile("a(?P<b>b)", ours.I | ours.LINEAR)
    assert pickle.loads(pickle.dumps(pattern)) is pattern is copy.deepcopy(pattern)
    pickled = pickle.dumps(pattern)
    for number in range(600):
        ours.compile(f"filler{number}")
    other = pickle.loads(pickled)
    assert other is not pattern
    assert (other, hash(other), other.flags & ours.LINEAR) == (pattern, hash(pattern), ours.LINEAR)
    assert ours.compile(re.compile("a", re.I)) == ours.compile("a", ours.I)


def test_matches_hold_no_more_references_than_they_own() -> None:
    class Text(str):
        pass

    pattern, text = ours.compile("(?P<x>a)(b)?"), "".join(["a", "c"])
    counts = [sys.getrefcount(it) for it in (pattern, text, ours.Match)]
    for found in [pattern.match(text), *pattern.finditer(text)]:
        assert (found.groupdict(), found.string, found.re) == ({"x": "a"}, text, pattern)
    del found
    assert [sys.getrefcount(it) for it in (pattern, text, ours.Match)] == counts

    cycle = Text("a")
    cycle.parts = pattern.match(cycle), pattern.finditer(cycle)
    reference = weakref.ref(cycle)
    del cycle
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(
    "search",
    [
        lambda p, text: p.search(text),
        lambda p, text: p.fullmatch(text),
        lambda p, text: p.findall(text),
        lambda p, text: p.sub("", text),
        lambda p, text: list(p.finditer(text)),
    ],
)
def test_another_thread_runs_during_a_long_search(search: Callable[[Any, str], Any]) -> None:
    pattern, text = ours.compile(r"(?:a|ab)*c"), "ab" * 2_000_000 + "c"
    gate, ran = threading.Lock(), []
    thread = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    # The interpreter will now never take the GIL from this thread.
    sys.setswitchinterval(1000)
    try:
        with gate:
            thread.start()
        assert any(search(pattern, text) is not None and ran for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.parametrize("releases_gil", [False, True])
def test_a_panic_is_an_ordinary_exception(releases_gil: bool) -> None:
    with pytest.raises(RuntimeError, match="a fault in starlift: as asked"):
        _native._panic(releases_gil)
    assert ours.match("a", "a")
