"""The patterns of real programs, from STARLIFT_CORPUS, against `re`."""

import json
import os
import re
from pathlib import Path
from random import Random
from typing import Any

import pytest
from oracle import assert_same, compile_both

# `re` takes exponential time on some of these patterns, so made-up texts are short.
LONGEST = 16


def load(name: str) -> Any:
    return json.loads(
        (Path(os.environ["STARLIFT_CORPUS"]) / f"wild/{name}.json").read_text("utf-8")
    )


def grown(pattern: str, rng: Random) -> str:
    """A text from pieces of the pattern, which is likelier to match than any other."""
    plain = re.sub(r"\\[dw]|0-9", "7", re.sub(r"\\s", " ", pattern))
    pieces = re.findall(r"[^][(){}|?*+^$\\]{1,6}", plain) or ["a"]
    return "".join(sorted(rng.choices(pieces, k=rng.randrange(1, 6)), key=pieces.index))[:LONGEST]


@pytest.mark.outside
@pytest.mark.parametrize(
    ("name", "least_native"),
    [
        *[("grok", 0.9), ("mined-java", 0.95), ("pygments", 0.95), ("regexlib", 0.9)],
        *[("secrets", 0.95), ("textmate", 0.95), ("tokenizers", 1), ("uap", 1)],
    ],
)
def test_real_patterns_give_the_answers_of_re(name: str, least_native: float) -> None:
    corpus, rng, engines, hung = load(name), Random(name), [], 0
    for source in corpus["patterns"]:
        both = compile_both(re.sub(r"\(\?<(?=\w)", "(?P<", source))
        if both is None:
            continue
        engines.append(both[0].engine)
        if both[0].engine == "starlift":
            lines = rng.sample(corpus["texts"], min(20, len(corpus["texts"])))
            lines += [line for line in corpus["texts"][:300] if both[0].search(line)][:10]
            try:
                for text in [*(grown(source, rng) for _ in range(8)), *lines]:
                    assert_same(both, text, may_hang=True)
            except TimeoutError:
                hung += 1
    native = engines.count("starlift")
    print(f"{name}: re takes {len(engines)} of {len(corpus['patterns'])}, starlift runs {native}")
    print(f"re hangs on a text with {hung}")
    assert hung <= native // 5
    assert native >= least_native * len(engines)
