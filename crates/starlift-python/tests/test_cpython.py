"""CPython's own tests of `re`, from the installed Python."""

import re
import sys
import unittest
from pathlib import Path

import pytest

import starlift.re

MANUAL = Path(__file__).resolve().parents[3] / "docs/python.md"


@pytest.mark.outside
def test_only_the_tests_that_the_manual_lists_fail(monkeypatch: pytest.MonkeyPatch) -> None:
    from test import test_re

    monkeypatch.setattr(test_re, "re", starlift.re)
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromModule(test_re).run(result)
    failures = {
        getattr(case, "test_case", case).id().rpartition(".")[2]: trace
        for case, trace in result.failures + result.errors
    }
    rows = re.findall(r"(?m)^\| `(test_\w+)` \| ([^|]*) \|", MANUAL.read_text("utf-8"))
    version = "{}.{}".format(*sys.version_info)
    listed = {name for name, versions in rows if version in versions.split(", ")}
    assert result.testsRun > 150
    assert {name: trace for name, trace in failures.items() if name not in listed} == {}
    assert listed <= set(failures)
