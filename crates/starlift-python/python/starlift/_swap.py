"""Puts starlift in the place of `re`, in a process that `python -m starlift` has started."""

import os
import sys

from . import _support, re

#: The environment variables that carry the options to each process.
LINEAR = "STARLIFT_LINEAR"
LIST = "STARLIFT_LIST"


def swap() -> None:
    if path := os.environ.get(LIST):
        _support.watchers.append(_Lister(path).add)
    if os.environ.get(LINEAR):
        _support.watchers.append(_refuse)
    sys.modules["re"] = re


def _refuse(pattern: str | bytes, reason: str) -> None:
    raise _support.not_linear(pattern, f"{reason}: {pattern!r}")


class _Lister:
    """Writes each line at once, so that it is there even if the process is killed."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.seen: set[str] = set()

    def add(self, pattern: str | bytes, reason: str) -> None:
        frame = sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame = frame.f_back
        line = f"{frame.f_code.co_filename}:{frame.f_lineno}: {reason}: {pattern!r}\n"
        if line in self.seen:
            return
        self.seen.add(line)
        if self.path == "-":
            sys.stderr.write(line)
            return
        # It is not kept open, since a daemon closes what it has inherited.
        with open(self.path, "ab", buffering=0) as file:
            file.write(line.encode(errors="backslashreplace"))
