"""A drop-in for the standard `re`, with the same answers: `import starlift.re as re`.

A search takes time linear in the text. A pattern that starlift cannot run, such as one with a
back-reference, is run by `re`. `Pattern.engine` tells which, and `LINEAR` forbids it.
"""

import re as _re
from re import (
    ASCII,
    DEBUG,
    DOTALL,
    IGNORECASE,
    LOCALE,
    MULTILINE,
    NOFLAG,
    UNICODE,
    VERBOSE,
    A,
    I,
    L,
    M,
    RegexFlag,
    S,
    U,
    X,
    error,
    escape,
)  # fmt: skip

from . import _aliases, _native
from ._native import (
    Match,
    Pattern,
    compile,
    findall,
    finditer,
    fullmatch,
    match,
    prefixmatch,
    purge,
    search,
    split,
    sub,
    subn,
)  # fmt: skip
from ._scanner import Scanner as Scanner
from ._support import NotLinearError

#: Raises `NotLinearError` for a pattern that the standard module would have to run.
LINEAR = RegexFlag(_native.LINEAR)
#: Reads a pattern as the module `regex` does: with `\p`, `\X`, `(?<name>...)` and any look-behind.
REGEX = RegexFlag(_native.EXTRAS | _native.OWN_TABLES)
PatternError = error

__all__ = [
    "ASCII", "DEBUG", "DOTALL", "IGNORECASE", "LINEAR", "LOCALE", "MULTILINE", "NOFLAG", "REGEX",
    "UNICODE", "VERBOSE", "A", "I", "L", "M", "Match", "NotLinearError", "Pattern", "PatternError",
    "RegexFlag", "S", "U", "X", "compile", "error", "escape", "findall", "finditer", "fullmatch",
    "match", "prefixmatch", "purge", "search", "split", "sub", "subn",
]  # fmt: skip

# What `re` has but does not document, such as `template`, is its own. A module's `__getattr__` would make
# each look-up in it slower.
globals().update(
    (name, value)
    for name, value in vars(_re).items()
    if name not in globals() and (name == "__version__" or not name.startswith("__"))
)
_aliases.amend_typing()
