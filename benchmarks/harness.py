"""Timing two things side by side, and reporting their ratio."""

import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

import psutil

TERMDB = str(Path(sys.executable).with_name("termdb"))


@dataclass(frozen=True)
class Result:
    """`ratio` must reach `target` if `at_least`, and otherwise stay within it."""

    work: str
    detail: str
    ratio: float
    target: float | None = None
    at_least: bool = False
    unit: str = "x"

    @property
    def holds(self) -> bool:
        if self.target is None:
            return True
        return self.ratio >= self.target if self.at_least else self.ratio <= self.target

    def __str__(self) -> str:
        value = (f"{self.ratio:.3g}" if self.ratio < 100 else f"{self.ratio:,.0f}") + self.unit
        bound = f"{'>=' if self.at_least else '<='} {self.target:.3g}" if self.target else ""
        verdict = "" if self.target is None else "ok" if self.holds else "MISSED"
        return f"{self.work:58}{value:>11}  {bound:9}{verdict}\n    {self.detail}"


def same(a: object, b: object, what: str) -> None:
    if a != b:
        raise SystemExit(f"the two sides disagree on {what}")


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


@cache
def _caches(n_modules: int) -> list[Any]:
    """Found anew whenever more modules have been imported."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("termdb.")]
    caches = set()
    for module in modules:
        # The type is asked, because SQLAlchemy's `func` has an attribute of every name.
        caches |= {value for value in vars(module).values() if hasattr(type(value), "cache_clear")}
    return list(caches)


def cold(work: Callable[[], object]) -> float:
    """Seconds, after emptying every cache in termdb."""
    for each in _caches(len(sys.modules)):
        each.cache_clear()
    return seconds(work)


def alternately(*sides: Callable[[], float], rounds: int) -> list[float]:
    """The median of each side's own timing. Taking turns spreads any drift over all of them."""
    times = [[side() for side in sides] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def run(*command: str, cwd: Path | None = None) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=cwd).stdout


def run_watching_memory(*command: str, every: float = 0.1) -> tuple[float, float]:
    """Seconds, and the peak of the resident megabytes summed over all its processes."""
    peak = 0
    done = threading.Event()
    started = time.perf_counter()
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)

    def watch() -> None:
        nonlocal peak
        while not done.wait(every):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))

    watcher = threading.Thread(target=watch)
    watcher.start()
    _, status = process.communicate(), process.returncode
    elapsed = time.perf_counter() - started
    done.set()
    watcher.join()
    same(status, 0, "the exit status")
    return elapsed, peak / 1e6
