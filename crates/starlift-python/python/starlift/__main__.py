"""`python -m starlift app.py` runs a program with starlift as `re`, and its worker processes too.

It starts Python again, with a `sitecustomize` of ours first on `PYTHONPATH`. So the swap comes before the
program's first import, every Python that it starts does the same, and the arguments are Python's own.
"""

import argparse
import os
import subprocess
import sys

from . import _swap


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m starlift",
        usage="%(prog)s [--linear] [--list FILE] (SCRIPT | -m MODULE | -c CODE) [ARGUMENT ...]",
        description="Runs a program with starlift as `re`, and its worker processes too.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--linear", action="store_true", help="let no pattern that may backtrack search"
    )
    parser.add_argument(
        "--list", metavar="FILE", help="append those patterns to FILE; - is standard error"
    )
    return parser


def main() -> None:
    parser, arguments, count = _parser(), sys.argv[1:], 0
    # Ours come first. All from the first other one on are for Python.
    while count < len(arguments) and (arguments[count][:2] == "--" or arguments[count] == "-h"):
        count += 2 if arguments[count] == "--list" else 1
    options, program = parser.parse_args(arguments[:count]), arguments[count:]
    if not program:
        parser.error("name a script, or give -m MODULE or -c CODE")
    if program[0][:1] == "-" and program[0][:2] not in ("-", "-m", "-c"):
        parser.error(f"unknown option {program[0]}; Python's own go before -m starlift")
    if sys.flags.ignore_environment or sys.flags.no_site:
        parser.error("with -E, -I or -S, Python would not load starlift at its start")

    environment = dict(os.environ)
    package = os.path.dirname(os.path.abspath(__file__))
    paths = [os.path.join(package, "_startup"), environment.get("PYTHONPATH")]
    if os.path.dirname(package) == os.getcwd():
        # Python looks there only after it has run `sitecustomize`.
        paths.append(os.getcwd())
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    if options.linear:
        environment[_swap.LINEAR] = "1"
    if options.list == "-":
        environment[_swap.LIST] = "-"
    elif options.list is not None:
        environment[_swap.LIST] = os.path.abspath(options.list)
        try:
            open(options.list, "a").close()
        except OSError as error:
            parser.error(f"cannot write to {options.list}: {error.strerror}")

    command = [sys.executable, *_options_of_python(len(arguments)), *program]
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    # Windows would let the shell go on at once after an `exec`.
    sys.exit(subprocess.call(command, env=environment))


def _options_of_python(arguments: int) -> list[str]:
    """Those before `-m starlift`, which may also be written `-mstarlift` or `-um starlift`."""
    *options, last = sys.orig_argv[1 : len(sys.orig_argv) - arguments]
    if not last.startswith("-"):
        last = options.pop()
    letters = last.partition("m")[0]
    return options if letters == "-" else [*options, letters]


if __name__ == "__main__":
    main()
