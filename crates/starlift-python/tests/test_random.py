"""Seeded random patterns, templates and texts against `re`. STARLIFT_SEEDS asks for a longer run."""

import os
import re
from random import Random

import pytest
from oracle import assert_same, compile_both, outcome

import starlift.re as ours

SEEDS = range(int(os.environ.get("STARLIFT_SEEDS", "4000")))
ATOMS = [*"aaabbc.é", "ab", "[ab]", "[^a]", r"\w", r"\W", r"\s", r"\d", r"\n", "[é-ř]", "😀", "İ"]
GROUPS = ["a", "b", ".", "(a)", "(b)", "(.)", "(a|ab)", "()", "(a*)"]
ASSERTIONS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", ""]
OPENERS = [*"(((((", "(?:", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?a:", "(?-i:", "(?m:"]
REPEATS = [*"**++??", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"]
LETTERS = "aaaabbbcAB1 \né\u0301😀ıi\x1c"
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


def check_seed(seed: int) -> bool:
    """Says whether starlift ran the pattern."""
    rng = Random(seed)
    atoms = rng.choice([ATOMS, GROUPS])
    source, flags = random_pattern(rng, atoms, rng.randrange(3)), rng.choice(FLAGS)
    is_bytes = rng.random() < 0.2
    both = compile_both(source.encode() if is_bytes else source, flags)
    if both is None or both[0].engine != "starlift":
        return False
    for _ in range(8):
        letters = rng.choice([LETTERS, "ab", "aabc"])
        text = "".join(rng.choices(letters, k=rng.randrange(7)))
        limits = [rng.randrange(-1, 7) for _ in range(rng.choice([0, 0, 1, 2]))]
        assert_same(both, text.encode()[:8] if is_bytes else text, *limits)
    return True


def test_every_call_gives_the_answer_of_re() -> None:
    assert sum(map(check_seed, SEEDS)) > 0.75 * len(SEEDS)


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
