"""Seeded random patterns, templates and texts against `re`. STARLIFT_SEEDS asks for a longer run."""

import os
import re
import sys
from random import Random
from typing import Any

import pytest
from oracle import assert_same, compile_both, described, outcome

import starlift.re as ours

SEEDS = range(int(os.environ.get("STARLIFT_SEEDS", "4000")))
ATOMS = [*"aaabbc.é", "ab", "[ab]", "[^a]", r"\w", r"\W", r"\s", r"\d", r"\n", "[é-ř]", "😀", "İ"]
ATOMS += ["\udce9", r"[\ud800-\udfff]"]
GROUPS = ["a", "b", ".", "(a)", "(b)", "(.)", "(a|ab)", "()", "(a*)"]
ASSERTIONS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", ""]
OPENERS = [*"(((((", "(?:", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?a:", "(?-i:", "(?m:"]
REPEATS = [*"**++??", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"]
LETTERS = "aaaabbbcAB1 \né\u0301😀ıi\x1c\udce9\ud800"
FLAGS = [0, 0, 0, re.I, re.M, re.S, re.A, re.A | re.I]


def random_pattern(rng: Random, atoms: list[str], depth: int) -> str:
    def item() -> str:
        roll = rng.random()
        if roll < 0.1:
            return rng.choice(ASSERTIONS)
        if roll < 0.15:
            return rng.choice(["(?<=", "(?<!"]) + rng.choice([*ATOMS, "(a)", "a|b"]) + ")"
        atom = rng.choice(atoms)
        if roll < 0.55 and depth:
            atom = rng.choice(OPENERS) + random_pattern(rng, atoms, depth - 1) + ")"
        if rng.random() < 0.4:
            atom += rng.choice(REPEATS) + rng.choice(["", "", "", "", "?", "?", "+"])
        return atom

    branches = range(rng.choice([1, 1, 2, 3]))
    return "|".join("".join(item() for _ in range(rng.randrange(4))) for _ in branches)


def encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def trips_re(source: str) -> bool:
    """Whether the pattern may meet one of the faults of `re` that the manual lists."""
    is_possessive = re.search(r"\)(?:[*+?]|\{[\d,]+\})\+", source) and re.search(
        r"\((?!\?)", source
    )
    return bool(
        re.search(r"^(?:\((?:\?[-a-z]*:)?)*\(\?a:.*\\W", source)
        or (is_possessive and sys.version_info < (3, 13, 1))
    )


def check_seed(seed: int) -> bool:
    """Says whether the pattern was compared."""
    rng = Random(seed)
    atoms = rng.choice([ATOMS, GROUPS])
    source, flags = random_pattern(rng, atoms, rng.randrange(3)), rng.choice(FLAGS)
    is_bytes = rng.random() < 0.2
    both = compile_both(encoded(source) if is_bytes else source, flags)
    if both is None:
        return False
    assert both[0].engine == "starlift", source
    if trips_re(source):
        return False
    for _ in range(8):
        letters = rng.choice([LETTERS, "ab", "aabc"])
        text = "".join(rng.choices(letters, k=rng.randrange(7)))
        limits = [rng.randrange(-1, 7) for _ in range(rng.choice([0, 0, 1, 2]))]
        assert_same(
            both, rng.choice([bytes, bytearray])(encoded(text)[:8]) if is_bytes else text, *limits
        )
    return True


def test_every_call_gives_the_answer_of_re() -> None:
    assert sum(map(check_seed, SEEDS)) > 0.75 * len(SEEDS)


def test_a_window_of_a_text_with_surrogates_gives_the_answer_of_all() -> None:
    # A private character is in the same classes as a surrogate, but has UTF-8.
    for seed in SEEDS[::4]:
        rng = Random(seed)
        source = random_pattern(rng, rng.choice([ATOMS, GROUPS]), rng.randrange(3))
        source = source.replace(r"\udfff", r"\ue000")
        if (both := compile_both(source, rng.choice(FLAGS))) is None:
            continue
        runs = [
            rng.choice("aaabbc \né\ud800") * rng.choice([1, 1, 2, 15, 16, 63, 64, 300])
            for _ in range(12)
        ]
        text = "".join(runs) + "-" * rng.choice([1000, 20_000]) + "\ud800"
        texts = [text, text.replace("\ud800", "\ue000")]
        # A search for all matches has CPython encode it, so that it gets no windows.
        assert ours.findall("#", texts[1]) == []
        for pos in rng.choices(range(len("".join(runs))), k=6):
            for call in [both[0].match, both[0].search, lambda *it, p=both[0]: scan(p, *it)]:
                ours_, expected = (described(call(it, pos)) for it in texts)
                assert (ours_ and ours_[:5]) == (expected and expected[:5]), (source, runs, pos)


def scan(pattern: Any, text: str, pos: int) -> Any:
    """The second match of a scanner, which must not be empty if the first was."""
    scanner = pattern.scanner(text, pos)
    return scanner.match() and scanner.match()


def test_scrambled_syntax_is_read_or_refused_as_by_re() -> None:
    pieces = [*"\\\\\\(()[]]{},|*+?^$.-&~# \n:=!<>abzZuUxNP012789é", "(?", "(?P<", "(?#", "(?x)"]
    pieces += ["(?i", "(?a", "(?u", "(?L", "(?-", "(?<=", "[^", r"\N{DASH}", r"\N{EN DASH}", "00e9"]
    for seed in range(10 * len(SEEDS)):
        rng = Random(seed)
        source = "".join(rng.choices(pieces, k=rng.randrange(1, 8)))
        flags = rng.choice([0, 0, 0, re.X, re.A, re.U, re.A | re.U, re.L])
        is_bytes = rng.random() < 0.3
        both = compile_both(source.encode("latin-1") if is_bytes else source, flags)
        for text in [source, source.replace("\\", ""), "ab\n é\x01"] if both else []:
            assert_same(both, text.encode("latin-1") if is_bytes else text)


@pytest.mark.parametrize("is_bytes", [False, True])
def test_scrambled_templates_are_read_or_refused_as_by_re(is_bytes: bool) -> None:
    pieces = [*"\\\\\\\\g<>012348nxé-+ ", r"\g<", "name", r"\g<name>", r"\g<1>", "ж"]
    for seed in SEEDS:
        rng = Random(seed)
        template = "".join(rng.choices(pieces, k=rng.randrange(6)))
        arguments = ["(?P<name>a)(b)?", template, "xaab"]
        if is_bytes:
            arguments = [argument.encode() for argument in arguments]
        re.purge()
        expected = outcome(re.sub, *arguments)
        re.purge()
        assert outcome(ours.sub, *arguments) == expected, arguments
        expected = outcome(re.search(*arguments[::2]).expand, arguments[1])[0]
        assert outcome(ours.search(*arguments[::2]).expand, arguments[1])[0] == expected, arguments


@pytest.mark.parametrize("template", [b"", b"b", rb"\n", rb"\1b", rb"\2", bytearray(b"b")])
def test_a_template_of_the_wrong_type_is_refused_where_re_refuses_it(template: Any) -> None:
    for text in ["a", "xa", "x"]:
        actual, expected = (outcome(module.sub, "(a)", template, text)[0] for module in [ours, re])
        assert actual[0] == expected[0], (text, actual, expected)
