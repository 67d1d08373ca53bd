"""What the benchmarks share: texts, timing and tables."""

import gc
import time
from collections.abc import Callable, Iterable, Sequence
from random import Random
from statistics import geometric_mean

AGENTS = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0.0.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 Safari/604.1",
    "curl/8.5.0",
    "Mozilla/5.0 (compatible; Googlebot/2.1)",
]
NAMES = ["ada", "grace", "alan", "edsger", "barbara", "donald", "radia", "ken", "niklaus"]


def access_log(count: int) -> list[str]:
    rng = Random(1)

    def line() -> str:
        host = ".".join(str(rng.randrange(256)) for _ in range(4))
        when = (
            f"{rng.randrange(1, 29):02}/Mar/2025:{rng.randrange(24):02}:{rng.randrange(60):02}:07"
        )
        method = rng.choices(["GET", "POST", "DELETE"], [80, 18, 2])[0]
        path = rng.choice(["/", "/static/app.js", "/api/v1/users/{}", "/search?q={}&page=2"])
        status = rng.choices([200, 304, 404, 500, 503], [85, 8, 5, 1, 1])[0]
        return (
            f'{host} - - [{when} +0000] "{method} {path.format(rng.randrange(10**5))} HTTP/1.1" '
            f'{status} {rng.randrange(50000)} "-" "{rng.choice(AGENTS)}"'
        )

    return [line() for _ in range(count)]


def service_log(count: int) -> list[str]:
    rng = Random(2)
    messages = {
        "INFO request finished in {n} ms, status=ok trace={h}": 50,
        "DEBUG cache lookup for key session:{h} took {n} us": 25,
        "INFO user {u}@example.org signed in from 10.2.{b}.{b}": 10,
        "INFO worker {b}  picked up job {n}   from queue mail": 8,
        "WARN slow query on table orders took {n} ms": 4,
        "ERROR connection to db-{b} timed out after {n} ms": 1,
        "ERROR Connection refused by upstream 10.0.0.{b}": 1,
        "ERROR java.lang.NullPointerException in OrderService for {u}": 1,
    }

    def line(message: str) -> str:
        clock = ":".join(f"{rng.randrange(most):02}" for most in (24, 60, 60))
        n, h, b = rng.randrange(5000), f"{rng.getrandbits(48):012x}", rng.randrange(256)
        text = message.format(n=n, h=h, b=b, u=rng.choice(NAMES))
        return f"2025-03-{rng.randrange(1, 29):02} {clock} {text}"

    return [line(m) for m in rng.choices(list(messages), list(messages.values()), k=count)]


def seconds(work: Callable[[], object], before: Callable[[], object], runs: int) -> float:
    """The least time of some runs of `work`, each of which follows an untimed `before`."""
    best = float("inf")
    for _ in range(runs):
        before()
        gc.collect(0)
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def speedup(
    ours: Callable[[], object], peer: Callable[[], object], before: Callable[[], object], runs: int
) -> float:
    """The two take turns, so that both meet the same load on the machine."""
    pairs = [(seconds(ours, before, 1), seconds(peer, before, 1)) for _ in range(runs)]
    return min(pair[1] for pair in pairs) / min(pair[0] for pair in pairs)


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{c:.3g}x" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def summary(rows: Iterable[Sequence[float | str]]) -> None:
    """The geometric mean and the lowest of each column's ratios."""
    columns = [[c for c in column if isinstance(c, float)] for column in zip(*rows, strict=True)]
    row("**geometric mean**", *(geometric_mean(column) if column else "" for column in columns))
    row("lowest", *(min(column, default="") for column in columns))
