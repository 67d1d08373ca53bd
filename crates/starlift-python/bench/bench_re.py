"""Times `starlift.re`, `regex` and `re2` against the standard `re`, compiling included.

Each figure is how many times as fast as `re` a module is. CORPUS holds wild/mined-java.json, and REBAR
is rebar's `benchmarks` folder.
"""

import argparse
import json
import re
import tomllib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import geometric_mean
from typing import Any

import re2
import regex
from harness import access_log, header, row, service_log, speedup, summary

import starlift.re

MODULES: dict[str, Any] = {"starlift": starlift.re, "regex": regex, "re2": re2}
Work = Callable[[Any], object]


def forget(module: Any) -> None:
    module.purge()
    re.purge()


def ratio(module: Any, work: Work, expected: object, runs: int) -> float | str:
    try:
        if work(module) != expected:
            assert module is not starlift.re, "starlift and re disagree"
            return "differs"
    except (re2.error, regex.error):
        return "refused"
    return speedup(partial(work, module), partial(work, re), partial(forget, module), runs)


def ratios(work: Work, runs: int = 3, modules: dict[str, Any] = MODULES) -> list[float | str]:
    """From cold: each run compiles its pattern anew."""
    expected = work(re)
    return [ratio(module, work, expected, runs) for module in modules.values()]


def mixed_lines(rebar: Path, count: int) -> list[str]:
    lines = access_log(count) + service_log(count)
    for name in ["opensubtitles/en-sampled.txt", "wild/parol-veryl.vl"]:
        lines += (rebar / "haystacks" / name).read_text().splitlines()[:count]
    return Random(3).sample(lines, count)


def is_accepted(pattern: str) -> bool:
    try:
        re.compile(pattern)
    except (re.error, FutureWarning):
        return False
    return True


def search_lines(pattern: str, method: str, lines: list[str], module: Any) -> int:
    search = getattr(module.compile(pattern), method)
    return sum(1 for line in lines if search(line))


def mined(options: argparse.Namespace) -> None:
    warnings.simplefilter("error")
    patterns = json.loads((options.corpus / "wild/mined-java.json").read_text())["patterns"]
    patterns = Random(4).sample([p for p in patterns if is_accepted(p)], options.patterns)
    header("one call for each line", *MODULES, "starlift's lowest", "below 1x")
    for method in ["search", "match"]:
        for count in [30, 1000, 10000]:
            lines = mixed_lines(options.rebar, count)
            table = [ratios(partial(search_lines, p, method, lines), 2) for p in patterns]
            columns = [[c for c in col if isinstance(c, float)] for col in zip(*table, strict=True)]
            lowest, pattern = min(zip(columns[0], patterns, strict=True))
            slower = sum(ours < 1 for ours in columns[0]) / len(patterns)
            means = map(geometric_mean, columns)
            row(
                f"`{method}`, {count:,} lines",
                *means,
                f"{lowest:.3g}x {pattern!r:.30}",
                f"{slower:.0%}",
            )


def bulk(options: argparse.Namespace) -> None:
    size = 200_000
    folder = options.rebar / "haystacks/opensubtitles"
    prose = (folder / "en-sampled.txt").read_text()[:size]
    russian = (folder / "ru-sampled.txt").read_text()[: size // 2]
    access, log = ("\n".join(lines(4000))[:size] for lines in (access_log, service_log))
    tasks = [
        ("findall", "words", r"\w+", prose),
        ("findall", "names", r"\b[A-Z][a-z]+ [A-Z][a-z]+\b", prose),
        ("findall", "Russian words of 8 letters or more", r"\b\w{8,}\b", russian),
        ("findall", "addresses", r"\d{1,3}(?:\.\d{1,3}){3}", access),
        ("findall", "e-mail", r"[\w.+-]+@[\w-]+\.[\w.]+", log),
        ("findall", "keys and values", r"(\w+)=(\w+)", log),
        ("sub", "white space", r"\s+", " ", prose),
        ("sub", "punctuation", r"[^\w\s]", "", prose),
        ("sub", "caseless words", r"(?i)\b(?:hell|damn|stupid)\b", "***", prose),
        ("sub", "dates", r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", log),
        ("sub", "Russian numbers", r"\d+", "#", russian),
        ("split", "white space", r"\s+", prose),
        ("split", "sentences", r"(?<=[.!?])\s+", prose),
        ("split", "lines", r"\r?\n", access),
        ("split", "fields", r"\s*[,;:=]\s*", log),
    ]
    header("200 KB", *MODULES)
    table = []
    for function, name, *arguments in tasks:
        table.append(ratios(partial(call, function, arguments), 9))
        row(f"`{function}` {name}", *table[-1])
    summary(table)


def call(function: str, arguments: list[str], module: Any) -> object:
    return getattr(module, function)(*arguments)


def rebar_text(spec: Any, folder: Path) -> bytes:
    if isinstance(spec, str):
        return spec.encode()
    text: bytes = (
        (folder / spec["path"]).read_bytes() if "path" in spec else spec["contents"].encode()
    )
    if spec.get("utf8-lossy"):
        text = text.decode(errors="replace").encode()
    if "line-start" in spec or "line-end" in spec:
        text = b"".join(text.splitlines(True)[spec.get("line-start") : spec.get("line-end")])
    text = (text.strip() if spec.get("trim") else text) * spec.get("repeat", 1)
    return b"".join([spec.get("prepend", "").encode(), text, spec.get("append", "").encode()])


def rebar_jobs(folder: Path) -> Iterator[tuple[str, Work]]:
    """The searches with one pattern that `re` can compile. As in rebar, a Unicode one runs on `str`."""
    for path in sorted((folder / "definitions/curated").glob("*.toml")):
        for bench in tomllib.loads(path.read_text())["bench"]:
            spec = (
                bench["regex"] if isinstance(bench["regex"], dict) else {"patterns": bench["regex"]}
            )
            if bench["model"] == "compile" or spec.get("per-line") == "pattern":
                continue
            source = spec.get("patterns") or (folder / "regexes" / spec["path"]).read_text().strip()
            if not isinstance(source, str) or r"\p" in source:
                continue
            branches = source.splitlines() if spec.get("per-line") else [source]
            source = "|".join(map(re.escape, branches) if spec.get("literal") else branches)
            if not is_accepted(source):
                continue
            source = ("(?i)" if bench.get("case-insensitive") else "") + source
            text = rebar_text(bench["haystack"], folder / "haystacks")
            pair = (source, text.decode()) if bench.get("unicode") else (source.encode(), text)
            name = f"{path.stem[3:]}/{bench['name']}"
            lines = pair[1].splitlines() if bench["model"].startswith("grep") else [pair[1]]
            yield name, partial(run_model, bench["model"], pair[0], lines)


def run_model(model: str, source: Any, texts: list[Any], module: Any) -> int:
    pattern = module.compile(source)
    if model == "grep":
        return sum(1 for text in texts if pattern.search(text))
    matches = (found for text in texts for found in pattern.finditer(text))
    if model == "count":
        return sum(1 for _ in matches)
    if model == "count-spans":
        return sum(found.end() - found.start() for found in matches)
    return sum(1 + pattern.groups - found.groups().count(None) for found in matches)


def rebar(options: argparse.Namespace) -> None:
    header("rebar", *MODULES, "starlift, warm")
    table = []
    for name, work in rebar_jobs(options.rebar):
        cold = ratios(work, 2)
        table.append([*cold, speedup(partial(work, starlift.re), partial(work, re), int, 2)])
        row(name, *table[-1])
    summary(table)


def main() -> None:
    suites = {"mined": mined, "bulk": bulk, "rebar": rebar}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=suites)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("rebar", type=Path)
    parser.add_argument("--patterns", type=int, default=200, help="how many mined patterns to draw")
    parser.add_argument("--alone", action="store_true", help="leave out regex and re2")
    options = parser.parse_args()
    if options.alone:
        del MODULES["regex"], MODULES["re2"]
    suites[options.suite](options)


if __name__ == "__main__":
    main()
