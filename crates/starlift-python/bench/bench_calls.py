"""Times single calls of `starlift.re` against `re`, where the glue counts for more than the search.

A figure is how many times as fast starlift is, once both are warm.
"""

import re
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import header, row, speedup, summary

import starlift.re

LETTERS = {"ASCII": "e", "Latin-1": "é", "BMP": "ж", "astral": "😀"}
CALLS = 5000
TOKENS = "|".join(f"(?P<t{n}>{'[a-z]+' if n == 15 else f'#{n};'})" for n in range(30))


def text(letter: str, length: int) -> str:
    return (f"word caf{letter}, and 12 more " * length)[:length]


def fresh(call: Callable[[str], object], whole: str) -> Callable[[], object]:
    """Each call gets a string of its own, as in a parser that slices."""
    return lambda: deque((call(whole[: len(whole) - n % 16 - 1]) for n in range(CALLS)), 0)


def reused(call: Callable[..., object], *arguments: object) -> Callable[[], object]:
    return lambda: deque((call(*arguments) for _ in range(CALLS)), 0)


def cases(module: Any, letter: str) -> dict[str, Callable[[], object]]:
    word, number, absent = (module.compile(it) for it in [r"\w+", r"\d+", "#+"])
    tokens, comma, twice = (module.compile(it) for it in [TOKENS, ",", r"(\w)\w+ (?!\1)"])
    short, middle, long = (text(letter, length) for length in [40, 250, 4000])
    found, token = word.match(short), tokens.match(short)
    return {
        "`match`, 40 characters": reused(word.match, short),
        "The same, fresh": fresh(word.match, short),
        "`match`, 4,000 fresh": fresh(word.match, long),
        "`search`, 4,000 fresh": fresh(number.search, long),
        "`match` at 240 of 250": reused(word.match, middle, 240),
        "`match` at 2,000 of 4,000": reused(word.match, long, 2003),
        "The same, failing": reused(absent.match, long, 2003),
        "`sub` by 1,000 characters": reused(number.sub, text(letter, 1000), short),
        "`sub` by 4,000, no match": reused(absent.sub, long, short),
        "`match` of 30 groups": reused(tokens.match, short),
        "Its `lastgroup`": reused(getattr, token, "lastgroup"),
        "`span`": reused(found.span),
        "`group`": reused(found.group),
        "`findall`": reused(word.findall, middle),
        "`split` at one character": reused(comma.split, middle),
        "A pattern that `re` runs": reused(twice.match, short),
    }


def main() -> None:
    header("call", *LETTERS)
    columns = [[cases(it, letter) for it in [starlift.re, re]] for letter in LETTERS.values()]
    table, timed = [], partial(speedup, before=int, runs=30)
    for name in columns[0][0]:
        table.append([timed(ours[name], theirs[name]) for ours, theirs in columns])
        row(name, *table[-1])
    summary(table)


if __name__ == "__main__":
    main()
