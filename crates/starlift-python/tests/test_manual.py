"""The examples of the manual."""

import re
from pathlib import Path

import pytest

MANUAL = Path(__file__).resolve().parents[3] / "docs/python.md"
EXAMPLES = re.findall(r"(?ms)^```python\n(.*?)^```", MANUAL.read_text("utf-8"))


def test_the_examples_are_found() -> None:
    assert len(EXAMPLES) == MANUAL.read_text("utf-8").count("```python") > 0


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_an_example_runs(number: int) -> None:
    exec(EXAMPLES[number], {})
