"""Time two pieces of work side by side, and print how they compare."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

Work: TypeAlias = Callable[[], object]


def seconds(work: Work) -> float:
    """Return the time that one call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*works: Work, rounds: int = 15) -> list[float]:
    """Warm each up, then run them in turn, so that all meet the same noise."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)]
    return [statistics.median(t[1:]) for t in zip(*times, strict=True)]


@contextmanager
def busy_cores() -> Iterator[None]:
    """Keep every core at work, as other people do on a shared machine."""
    with ExitStack() as stack:
        for _ in range(os.cpu_count() or 1):
            other = subprocess.Popen([sys.executable, "-c", "while 1: pass"])
            stack.enter_context(other)
            stack.callback(other.kill)
        yield


def report(
    what: str,
    value: float,
    unit: str,
    *,
    most: float | None = None,
    least: float | None = None,
) -> None:
    """Print a figure beside its target."""
    met = value <= most if most else value >= (least or 0)
    target = f"at most {most:g}" if most else f"at least {least:g}"
    verdict = "met" if met else "SHORT"
    print(f"{what:66}{value:7.3g} {unit:3}{target:14}{verdict}", flush=True)


def report_speed(what: str, ours: Work, peer: Work, least: float) -> None:
    """Print how many times as fast as a peer we are."""
    our_time, peer_time = medians(ours, peer)
    report(what, peer_time / our_time, "×", least=least)
