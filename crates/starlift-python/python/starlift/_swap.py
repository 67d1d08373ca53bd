"""Puts starlift in the place of `re`, in a process that `python -m starlift` has started."""

import os
import sys
from re import Pattern

from . import _support, re

#: The environment variables that carry the options to each process.
LINEAR = "STARLIFT_LINEAR"
LIST = "STARLIFT_LIST"

_Standard = Pattern[str] | Pattern[bytes]


def swap() -> None:
    if path := os.environ.get(LIST):
        _support.watchers.append(_Lister(path).add)
    if os.environ.get(LINEAR):
        _support.watchers.append(_Refused)
    sys.modules["re"] = re


class _Refused:
    """Raises when it is used. Compiling must pass, or even `platform` could not be imported."""

    def __init__(self, standard: _Standard, reason: str) -> None:
        self._standard, self._reason = standard, reason

    def __getattr__(self, name: str) -> object:
        pattern = self._standard.pattern
        raise _support.not_linear(pattern, f"{self._reason}: {pattern!r}")

    def __repr__(self) -> str:
        return repr(self._standard)


class _Lister:
    """Writes each line at once, so that it is there even if the process is killed."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.seen: set[str] = set()

    def add(self, standard: _Standard, reason: str) -> None:
        frame = sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame = frame.f_back
        line = f"{frame.f_code.co_filename}:{frame.f_lineno}: {reason}: {standard.pattern!r}\n"
        if line in self.seen:
            return
        self.seen.add(line)
        if self.path == "-":
            sys.stderr.write(line)
            return
        # It is not kept open, since a daemon closes what it has inherited.
        with open(self.path, "ab", buffering=0) as file:
            file.write(line.encode(errors="backslashreplace"))
