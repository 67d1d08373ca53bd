"""The flag `REGEX` against the module `regex`."""

import pickle
import re
import unicodedata
from collections.abc import Sequence
from random import Random
from typing import Any

import pytest
import regex
from test_wild import load

import starlift.re as ours

# Both know these, though each follows its own version of Unicode.
OLD = "".join(c for c in map(chr, range(0x2FFFF)) if unicodedata.ucd_3_2_0.category(c) != "Cn")
LETTERS = "aAbsſkK 1²٣_'\n\r\x1c\xa0é\u0301\u200dकिषΣσς中😀\udce9"
CL100K = (
    r"'(?i:[sdmt]|ll|ve|re)|[^\r\n\p{L}\p{N}]?+\p{L}++|\p{N}{1,3}+| ?[^\s\p{L}\p{N}]++[\r\n]*+"
    r"|\s++$|\s*[\r\n]|\s+(?!\S)|\s"
)


def assert_same(source: str, texts: list[str]) -> None:
    def found(pattern: Any, text: str) -> list[Any]:
        return [(it.regs, it.groupdict()) for it in pattern.finditer(text)]

    actual, expected = ours.compile(source, ours.REGEX), regex.compile(source)
    assert actual.engine == "starlift"
    for text in texts:
        assert found(actual, text) == found(expected, text), (source, text[:100])


def random_texts(letters: Sequence[str], count: int = 500) -> list[str]:
    rng = Random(0)
    return ["".join(rng.choices(letters, k=rng.randrange(12))) for _ in range(count)]


@pytest.mark.parametrize(
    "source",
    [
        *[
            CL100K,
            r"\w+",
            r"[^\w\s]",
            r"\d",
            r"\b",
            r"\B",
            r"\b\w\w\b",
            r"(?<!\w)\W",
            r"(?i)[k-sσ]+",
        ],
        *[
            r"\pL+",
            r"\P{L}",
            r"\p{^Lu}",
            r"(?i)\p{Lu}",
            r"[\p{Han}\p{Mn}]",
            r"\p{C}",
            r"[^\p{Cs}]+",
        ],
        *[
            r"\p{Script=Devanagari}+",
            r"(?<name>\w)(?P<other>\s)?",
            r"(?<=\w+\s*)\S",
            r"(?<!a|b\w).",
        ],
        *[r"\X", r"\X\u0301", r"a{name}|b{}"],
    ],
)
def test_matches_are_those_of_the_module(source: str) -> None:
    assert_same(source, random_texts(LETTERS) + random_texts("aAb 1_'\n\x1c"))


def test_classes_are_those_of_the_module() -> None:
    for source in [r"\w+", r"\d+", r"\s+", r"\p{L}+", r"\p{N}+", r"\b"]:
        assert_same(source, [OLD])


def test_a_long_caseless_list_is_folded_as_a_short_one() -> None:
    for count in [1, 300]:
        source = "(?i)" + "|".join(f"kiss{number};" for number in range(count))
        assert ours.findall(source, "kıss0; \u212aIſs0;", ours.REGEX) == ["\u212aIſs0;"]


def test_graphemes_are_those_of_the_module() -> None:
    letters = "a\r\n\x01\u0301\u200d\u200c\u0600\u0903ᄀ\u1161\u11a8가각🇩🇪👩\U0001f3fd©कष\u093c"
    # Later versions of Unicode join a consonant to any virama, even one that follows no consonant.
    assert_same(r"\X", random_texts([*letters, "ष्", "क\u093c\u094d"], 5000))
    assert_same(r"\X", [f"क\u094d{c}" for c in OLD if "\u0900" <= c < "\u0e00"])


@pytest.mark.outside
def test_tokenizers_split_as_with_the_module() -> None:
    corpus = load("tokenizers")
    for source in corpus["patterns"]:
        assert_same(source, corpus["texts"] + random_texts(LETTERS))


def test_such_a_pattern_is_an_ordinary_object() -> None:
    pattern = ours.compile(r"(?<word>\p{L}+)(,)?", ours.REGEX)
    assert pickle.loads(pickle.dumps(pattern)) == eval(
        repr(pattern), {"starlift": __import__("starlift")}
    )
    assert (pattern.sub(r"<\g<word>>", "ж,"), pattern.search("abc", 2, 1)) == ("<ж>", None)
    with pytest.raises(re.error, match="invalid group reference 3"):
        pattern.sub(r"\3", "")
    with pytest.raises(re.error, match=r"bad escape \\p"):
        ours.compile(r"\p{L}")


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        (r"a\p{Nonsense}", re.error, r"unknown Unicode property(?s:.*) \^+"),
        (r"\p{L}(", re.error, "unclosed group"),
        (r"(?a)\p{L}", re.error, "needs Unicode"),
        (rb"\X", re.error, "needs Unicode"),
        (r"(\w)\1", ours.NotLinearError, "back-references"),
        (r"(?:word){e<=1}", ours.NotLinearError, "fuzzy"),
        (r"[[:alpha:]]", ours.NotLinearError, "POSIX"),
    ],
)
def test_what_would_be_read_otherwise_is_refused(source: Any, error: Any, message: str) -> None:
    with pytest.raises(error, match=message) as caught:
        ours.compile(source, ours.REGEX)
    assert caught.type is error
