"""Prints the character tables of this interpreter's `re` as a Rust expression, for build.rs."""

import re
import sys
from collections.abc import Iterable


def rust_field(name: str, pairs: Iterable[tuple[str, str]]) -> str:
    items = (f"('\\u{{{ord(a):x}}}', '\\u{{{ord(b):x}}}')" for a, b in pairs)
    return f"{name}: &[{', '.join(items)}],"


def main() -> None:
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    cased = "".join(c for c in everything if c.lower() != c or c.upper() != c)
    pairs = [(c, other) for c in cased for other in re.findall(c, cased, re.I) if other != c]
    print("Tables {")
    for name, pattern in [("word", r"\w+"), ("digit", r"\d+"), ("space", r"\s+")]:
        print(rust_field(name, ((run[0], run[-1]) for run in re.findall(pattern, everything))))
    print(rust_field("case_pairs", pairs))
    print(rust_field("odd_cases", ((a, b) for a, b in pairs if "a" <= a <= "z" and b > "\x7f")))
    print("}")


main()
