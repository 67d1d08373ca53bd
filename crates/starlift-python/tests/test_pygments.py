"""Pygments gives the same tokens on starlift."""

import os
import subprocess
import sys
from pathlib import Path

from pygments import lexer, lexers

ROOT = Path(__file__).resolve().parents[3]
FILES = [
    *["README.md", "Cargo.toml", ".ci/run", "examples/c/dates.c", "docs/pictures/tour-dfa.svg"],
    *["crates/starlift-syntax/src/unicode/mod.rs", "crates/starlift-python/tests/test_re.py"],
    "crates/starlift-study/package.json",
]
# Every lexer that is made of regexes reads some text, whatever its language.
PROGRAM = """if True:
    import hashlib, importlib, json, pathlib, sys
    import importlib.metadata
    module = sys.modules["re"] = importlib.import_module(sys.argv[1])
    from pygments import lexer, lexers
    assert lexer.re is module
    texts = {name: pathlib.Path(name).read_text("utf-8") for name in sys.argv[2:]}
    jobs = [(lexers.get_lexer_for_filename(n.replace("/run", "/run.sh")), texts[n]) for n in texts]
    mixed = "".join(text[300:550] for text in texts.values()) + "größe = 'İı' # слово\\n"
    classes = (lexers.find_lexer_class(entry[0]) for entry in sorted(lexers.get_all_lexers()))
    jobs += [(cls(), mixed) for cls in classes if issubclass(cls, lexer.RegexLexer)]
    for job, text in jobs:
        tokens = list(job.get_tokens_unprocessed(text))
        print(job.name, len(tokens), hashlib.sha256(ascii(tokens).encode()).hexdigest())
"""


def test_every_lexer_gives_the_same_tokens() -> None:
    def start(module: str) -> subprocess.Popen[str]:
        command = [sys.executable, "-c", PROGRAM, module, *FILES]
        environment = {**os.environ, "PYTHONHASHSEED": "0"}
        return subprocess.Popen(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True
        )

    runs = [start("starlift.re"), start("re")]
    actual, expected = (run.communicate()[0].splitlines() for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    classes = (lexers.find_lexer_class(entry[0]) for entry in lexers.get_all_lexers())
    assert len(expected) == len(FILES) + sum(issubclass(cls, lexer.RegexLexer) for cls in classes)
    assert actual == expected
