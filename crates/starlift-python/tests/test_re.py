"""What the random tests do not reach: objects, long texts, threads and the fallback."""

import copy
import gc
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
from oracle import assert_same, compile_both, described, outcome

import starlift.re as ours
from starlift import _native

EVERY_CHARACTER = "".join(map(chr, range(0x110000)))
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
            # Before Python 3.13.1, `re` overlooks a capital beyond U+FFFF in a class.
            same = (
                source if letter <= "\uffff" else source.replace("[", "").replace("0]", "|(?:0+)")
            )
            assert ours.findall(source, CASED + "0") == re.findall(same, CASED + "0"), source


def test_a_long_caseless_list_knows_the_dotless_i() -> None:
    source = "(?i)" + "|".join(f"kiss{number}" for number in range(300))
    assert_same(compile_both(source), "KİSS7 kıſs12 \u212aIss299 " * 2000)


@pytest.mark.parametrize("letters", ["ab 1", "ab 1é", "ab 1жя", "ab 1é😀", "ab 1é\udce9"])
def test_long_texts_give_the_answers_of_re_at_every_tier(letters: str) -> None:
    rng = Random(ascii(letters))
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


@pytest.mark.parametrize("letters", ["ab é", "ab жя", "ab é😀"])
def test_a_parser_that_slices_gets_the_tokens_of_re_without_encoding_each_slice(
    letters: str,
) -> None:
    rng, encoded, slices = Random(ascii(letters)), 0, 0
    rules = [compile_both(it) for it in [r"(a+)(?=b*\b)", r"(?<!.)[^ ]{9,}", r"\w\w?", r"\W+"]]
    text = "".join(rng.choice(letters) * rng.choice([1, 1, 1, 2, 40]) for _ in range(3000))
    while text:
        size = sys.getsizeof(text)
        found = next(filter(None, (rule[0].match(text) for rule in rules)))
        expected = next(filter(None, (rule[1].match(text) for rule in rules)))
        assert described(found) == described(expected)
        # CPython counts the UTF-8 that it keeps.
        encoded, slices = encoded + (sys.getsizeof(text) > size), slices + 1
        text = text[found.end() :]
    assert encoded < slices / 4


@pytest.mark.parametrize("letters", ["é", "é\udce9"])
def test_no_text_outlives_its_last_use(letters: str) -> None:
    class Text(str):
        pass

    pattern = ours.compile("(?:(é)()|()é?)*")
    for use in [
        lambda text: pattern.match(text, 500).lastindex,
        lambda text: pattern.findall(text, 300, 700),
        lambda text: next(pattern.finditer(text, 500)),
        lambda text: pattern.sub(lambda found: "", text),
    ]:
        text = Text(letters * 5000)
        use(text)
        reference = weakref.ref(text)
        del text
        assert reference() is None


def test_a_text_at_the_address_of_a_dead_one_has_its_own_offsets() -> None:
    rng, pattern, addresses = Random(0), ours.compile("(?s)."), set()
    for _ in range(200):
        text = "".join(rng.choices(rng.choice(["aж", "aж€", "aж\ud800"]), k=400))
        addresses.add(id(text))
        assert [found[0] for found in pattern.finditer(text, 300, 390)] == list(text[300:390])
        assert pattern.findall(text, 300, 390) == list(text[300:390])
        assert pattern.search(text, 399).span() == (399, 400)
        assert (
            ours.compile("a*").match(text, 350).span() == re.compile("a*").match(text, 350).span()
        )
        del text
    assert len(addresses) < 100


def test_what_makes_re_hang_is_answered() -> None:
    for source in [r"(a+)+$", r"(a|aa)*c", r"(?:a*)*c", r"^(\w+\s?)*$", r"(?=(a+)+c)"]:
        assert ours.search(source, "a" * 100_000 + "!", ours.LINEAR) is None


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (r"(a)\1", "back-references"),
        (r"(a)?(?(1)b|c)", "conditional"),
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


def test_no_text_and_no_regular_pattern_brings_backtracking() -> None:
    # With `re`, each of these would take hours, but for the third, which takes seconds.
    program = r"""if True:
        import starlift.re as re
        def linear(source, flags=0):
            return re.compile(source, flags | re.LINEAR)
        assert not linear(r"(\w+\s?)+$").match("the quarterly report for northern region caf\udce9")
        assert not linear(r"(?i)(?:[a-z\u00a1-\U0010ffff]+-?)+\.com").search("a" * 50)
        assert not linear(r"(\w+\s*)++[.!]").search("word " * 200_000)
        assert linear(r"(?:(?:a+)+b)?(?:(?P<x>\w*)(?P<y>\s*))*").match("a" * 50).lastgroup == "y"
        assert not linear("(a+)+\ud800").search("a" * 50)
        assert not linear(r"(?a:\W+)+x").search("-" * 50)
        assert not linear(r"(?:(?:a+)+b|c){2}+").search("a" * 50)
        assert not linear("(a+)+b", re.DEBUG).search("a" * 50)
        assert not linear("(?:" * 300 + "(a+)+b" + ")" * 300).search("a" * 50)
        assert not linear("(?P<नाम>a+)+b").search("a" * 50)
        assert re.Scanner([("(?:a+)+b", 1), ("a+", 2)]).scan("a" * 50) == ([2], "")
        assert linear("(a+)+b").sub(b"bytes", "a" * 50) == "a" * 50
        try:
            assert linear("(a+)+b|(c)").sub(r"<\g<+2>>", "a" * 50 + "c") == "a" * 50 + "<c>"
        except re.error as error:
            assert "bad character in group name" in str(error)
    """
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300, capture_output=True)


def test_where_re_contradicts_its_manual_the_manual_holds() -> None:
    assert ours.search(r"(?a:\W)", "é").span() == re.match(r"(?a:\W)", "é").span()
    assert ours.findall("(?i)[𐐀x]", "𐐀𐐨") == ["𐐀", "𐐨"]
    assert ours.findall("(?ai)[𐐀-𐐁]", "𐐀𐐨") == ["𐐀"]
    assert ours.match(r"(?:(a)|b)*+", "ab").regs == re.match(r"(?>(?:(a)|b)*)", "ab").regs


def test_a_pattern_can_name_surrogates() -> None:
    text = "a\ud83d\ude00😀 \udce9\ud7ff\ue000\\\udc80é"
    for source in [
        *["\ud83d", "\ud83d\ude00", r"\ud83d\ude00", "\\\udce9+", "\\\\\udc80", "(?x)a # \ud800"],
        *["[\udc80-\udcff]", r"[^\ud800-\udfff]+", r"(?i)[\ud7ff-\ue000É]", r"[\ud7ff\ue000]"],
        *[r"(?<=\U0000d83d).", r"\B", r"(?<!\w)\W", "(?P<\ud800>a)", r"[\udc00-\ud800]"],
    ]:
        if both := compile_both(source):
            assert both[0].engine == "starlift"
            assert_same(both, text)
    assert ours.sub("a", "\udce9", "a\ud800") == "\udce9\ud800"


def test_lastindex_is_known_where_the_spans_do_not_tell() -> None:
    for source in [
        r"(?:()|b())*",
        r"(?:()(?:b())?)*",
        r"(?:(?=(.)|())(?:(a)|b))*",
        r"(?:(?=(b(a)?))?(.))*?$",
    ]:
        both = compile_both(source, ours.LINEAR)
        for text in ["", "b", "ab", "ba", "éb\udce9a"]:
            assert_same(both, text)


@pytest.mark.parametrize("flags", [0, re.U, re.I, re.X, re.A | re.S])
def test_the_class_scanner_gives_the_tokens_of_re(flags: int) -> None:
    def scan(module: Any, phrases: list[Any], text: Any) -> Any:
        def action(number: int) -> Any:
            return lambda scanner, token: (number, token, scanner.match.start())

        lexicon = [(phrase, action(number)) for number, phrase in enumerate(phrases)]
        return module.Scanner(lexicon, flags).scan(text)

    for phrases in [
        [r"\d+|x", r"\w+ # words", r"\w+", "É", "."],
        [r"(a)(?P<b>b)?", "c", r"\s*"],
        [r"(?i)a", r"\W"],
        [r"(.)\1", "."],
        ["a", "("],
    ]:
        for text in ["ab 12 éÉx\nA", "abacaa b"]:
            assert outcome(scan, ours, phrases, text) == outcome(scan, re, phrases, text), phrases
    assert outcome(scan, ours, [b"a", b"."], b"ab") == outcome(scan, re, [b"a", b"."], b"ab")


def test_prefixmatch_is_match() -> None:
    pattern = ours.compile("b")
    assert (ours.prefixmatch("b", "ab"), ours.prefixmatch("A", "ab", ours.I)[0]) == (None, "a")
    assert (pattern.prefixmatch("ab"), pattern.prefixmatch("ab", 1).span()) == (None, (1, 2))
    assert [found.start() for found in iter(pattern.scanner("bbab").prefixmatch, None)] == [0, 1]


def test_the_standard_library_runs_on_it() -> None:
    program = """if True:
        import sys, starlift.re
        sys.modules["re"] = starlift.re
        import configparser, dataclasses, email.utils, fractions, string, textwrap, typing
        assert dataclasses.re is starlift.re
        @dataclasses.dataclass
        class Point:
            x: "int"
            count: "typing.ClassVar[int]" = 0
        assert [field.name for field in dataclasses.fields(Point)] == ["x"]
        assert fractions.Fraction("3/4") == 0.75
        assert string.Template("$a").substitute(a="b") == textwrap.fill(" b".strip())
    """
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)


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


def test_a_span_does_not_change_with_the_next() -> None:
    matches, expected = list(ours.finditer("a", "a" * 500)), [(n, n + 1) for n in range(500)]
    assert [found.span() for found in matches] == expected
    assert [hash(found.span()) for found in matches] == [hash(span) for span in expected]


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
