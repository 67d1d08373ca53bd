"""`python -m starlift`, and our patterns in code that expects those of `re`."""

import functools
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import starlift.re as ours

APP = """
import multiprocessing, re, subprocess, sys

def engine(pattern):
    return re.compile(pattern).engine

if __name__ == "__main__":
    print(sys.argv[1:], sys.flags.optimize, engine("a"), flush=True)
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(*pool.map(engine, ["b"]), flush=True)
    subprocess.run([sys.executable, "-c", "import re; print(re.__name__)"])
    sys.exit(3)
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def python(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    "command", ["-O -m starlift app.py", "-Om starlift -m app", "-X utf8 -Omstarlift app.py"]
)
def test_a_program_and_its_workers_get_starlift(command: str) -> None:
    Path("app.py").write_text(APP)
    run = python(*command.split(), "--linear", "-h")
    assert (run.returncode, run.stderr) == (3, "")
    assert run.stdout == "['--linear', '-h'] 1 starlift\n" + "starlift\n" * 3 + "starlift.re\n"


def test_pytest_runs_on_it() -> None:
    Path("test_it.py").write_text("import re\ndef test(): assert not re.match('(a+)+b', 'a' * 99)")
    assert "1 passed" in python("-m", "starlift", "--linear", "-m", "pytest").stdout


def test_a_package_in_the_current_folder_is_the_one_that_is_used() -> None:
    Path("starlift").symlink_to(Path(ours.__file__).parent)
    run = python("-m", "starlift", "-c", "import re; print(re.__file__)")
    assert run.stdout == os.path.abspath("starlift/re.py") + "\n"


def test_another_sitecustomize_still_runs(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("sitecustomize.py").write_text("import re; name = re.__name__")
    monkeypatch.setenv("PYTHONPATH", os.getcwd(), prepend=os.pathsep)
    run = python("-m", "starlift", "-c", "import sitecustomize; print(sitecustomize.name)")
    assert (run.stdout, run.stderr) == ("starlift.re\n", "")


@pytest.mark.parametrize(
    "call",
    [
        *[rf"re.{name}(r'(a)\1', 'a')" for name in ["search", "findall", "finditer", "split"]],
        *[rf"re.sub(r'(a)\1', {repl}, 'a')" for repl in ["''", "str"]],
        r"re.Scanner([(r'(?:\w{1000}){1000}', 0)], re.U)",
    ],
)
def test_linear_refuses_what_may_backtrack(call: str) -> None:
    run = python(
        "-m", "starlift", "--linear", "-c", f"import re; print(re.compile(r'(a)\\1')); {call}"
    )
    assert (run.returncode, run.stdout) == (1, "re.compile('(a)\\\\1')\n")
    assert re.search(r"NotLinearError: .*(back-references.*\(a\)|100 MiB.*1000)", run.stderr)


def test_list_names_each_such_pattern_and_its_place() -> None:
    Path("app.py").write_text(r"""if True:
        import os, re, subprocess, sys
        os.chdir("/")
        for _ in range(2):
            assert re.search(r"(a)\1", "aa") and re.search("a", "a")
            re.purge()
        subprocess.run([sys.executable, "-c", "import re; re.compile(b'(a)?(?(1)b)')"])
    """)
    expected = [
        rf"{os.path.abspath('app.py')}:5: back-references are not supported: '(a)\\1'",
        "<string>:1: conditional groups are not supported: b'(a)?(?(1)b)'",
    ]
    assert python("-m", "starlift", "--list", "-", "app.py").stderr.splitlines() == expected
    assert python("-m", "starlift", "--list=found", "app.py").stderr == ""
    assert Path("found").read_text().splitlines() == expected


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("-m starlift --linear", "name a script"),
        ("-m starlift --lineal app.py", "unrecognized arguments: --lineal"),
        ("-m starlift -E app.py", "unknown option -E"),
        ("-I -m starlift app.py", "with -E, -I or -S"),
        ("-m starlift --list no/such app.py", "cannot write to no/such"),
        ("-m starlift app.py", "can't open file"),
    ],
)
def test_mistakes_are_named(command: str, message: str) -> None:
    run = python(*command.split())
    assert (run.returncode, message in run.stderr) == (2, True)


@pytest.mark.parametrize(
    "start",
    [
        "import typing, starlift.re as re",
        "import starlift.re as re; assert 'typing' not in sys.modules",
        "import typing, starlift.re as re; typing.Pattern; sys.modules['re'] = re",
        "import starlift.re as re; sys.modules['re'] = re",
    ],
)
def test_the_aliases_of_typing_take_our_objects(start: str) -> None:
    program = f"""if True:
        import sys
        finders = list(sys.meta_path)
        {start}
        import typing
        pattern, found = re.compile("a"), re.match("a", "a")
        assert isinstance(pattern, typing.Pattern) and isinstance(found, typing.Match)
        assert not isinstance(found, typing.Pattern) and not isinstance("a", typing.Match)
        assert typing.get_args(typing.Pattern[str]) == (str,)
        assert sys.meta_path == finders
    """
    assert python("-c", program).stderr == ""


@pytest.mark.parametrize("module", [re, ours])
def test_our_objects_pass_for_those_of_either_module(module: type[object]) -> None:
    describe = functools.singledispatch(lambda _: "other")
    for name, instance in [("Pattern", ours.compile("a")), ("Match", ours.match("a", "a"))]:
        describe.register(getattr(module, name), lambda _, name=name: name)
        assert isinstance(instance, getattr(module, name))
        assert describe(instance) == name


def test_the_standard_module_takes_our_patterns_and_never_misreads_them() -> None:
    pattern = ours.compile("(a+)+b")
    assert re.compile(pattern) is pattern
    assert re.sub(pattern, "", "a" * 99) == "a" * 99
    for call in [lambda: re.Pattern.match(pattern, "a"), pattern.__class__]:
        with pytest.raises(TypeError):
            call()


@pytest.mark.parametrize("dtype", [object, "string[python]", "string[pyarrow]"])
def test_pandas_takes_our_patterns(dtype: object) -> None:
    series, pattern = pd.Series(["xa", "A", "c"], dtype=dtype), ours.compile("a", ours.I)
    assert series.replace(pattern, "b", regex=True).tolist() == ["xb", "b", "c"]
    assert series.str.replace(pattern, "b", regex=True).tolist() == ["xb", "b", "c"]
    assert series.str.contains(pattern).tolist() == [True, True, False]
