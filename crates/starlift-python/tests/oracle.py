"""Compares `starlift.re` with the standard module."""

import re
import signal
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import starlift.re as ours

# The seconds of processor time after which `re` is taken to hang.
PATIENCE = 0.1


def described(found: Any) -> Any:
    if found is None:
        return None
    return found.regs, found.lastindex, found.lastgroup, found.pos, found.endpos, found.groups()


def outcome(action: Callable[..., Any], *arguments: Any) -> Any:
    """What a call returns or raises, and the warnings that it gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = action(*arguments)
        except Exception as error:
            result = (type(error), str(error))
    return result, [(warning.category, str(warning.message)) for warning in caught]


def compile_both(pattern: Any, flags: int = 0) -> tuple[Any, Any] | None:
    """Both compiled patterns, or None if both modules refuse in the same words."""
    re.purge()
    expected, expected_warnings = outcome(re.compile, pattern, flags)
    ours.purge()
    actual, actual_warnings = outcome(ours.compile, pattern, flags)
    assert actual_warnings == expected_warnings, (pattern, flags)
    if isinstance(expected, tuple) or isinstance(actual, tuple):
        assert actual == expected, (pattern, flags)
        return None
    for name in ["pattern", "flags", "groups", "groupindex"]:
        assert getattr(actual, name) == getattr(expected, name), (pattern, flags, name)
    return actual, expected


def answers(pattern: Any, text: Any, *limits: int) -> dict[str, Any]:
    template = r"<\g<0>\1>" if pattern.groups else r"<\g<0>>"
    return {
        "search": described(pattern.search(text, *limits)),
        "match": described(pattern.match(text, *limits)),
        "fullmatch": described(pattern.fullmatch(text, *limits)),
        "finditer": [described(found) for found in pattern.finditer(text, *limits)],
        "scanner": [described(found) for found in iter(pattern.scanner(text, *limits).match, None)],
        "findall": pattern.findall(text, *limits),
        "split": pattern.split(text),
        "subn": pattern.subn(template if isinstance(text, str) else template.encode(), text),
    }


def in_time(action: Callable[[], Any]) -> Any:
    """Raises TimeoutError if `re` backtracks for long. It looks for signals while it does."""

    def give_up(*_: object) -> None:
        raise TimeoutError

    before = signal.signal(signal.SIGVTALRM, give_up)
    try:
        # It repeats, since an exception is lost if the handler runs inside a finalizer.
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE, PATIENCE)
        return action()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def assert_same(both: tuple[Any, Any], text: Any, *limits: int, may_hang: bool = False) -> None:
    actual, expected = both
    ask = partial(answers, expected, text, *limits)
    wanted = in_time(ask) if may_hang else ask()
    for call, answer in answers(actual, text, *limits).items():
        assert answer == wanted[call], (call, expected, text[:200], limits, answer, wanted[call])
