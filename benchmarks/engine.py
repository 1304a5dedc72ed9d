"""The engine against other ways to the same numbers."""

import contextlib
import io
import json
import random
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import termdb
from benchmarks import numpy_recurrence
from benchmarks.harness import TERMDB, Result, alternately, cold, run, same, seconds
from termdb.api import Configuration, Subshell
from termdb.notation.momentum import LETTERS

Case = list[tuple[int, int]]


def _ours(configuration: Configuration) -> tuple[object, object]:
    c = termdb.compute(configuration)
    return c.projections.counts, c.term_grid


def _require_agreement(work: str, cases: list[Case], values: list[Any]) -> None:
    for case, value in zip(cases, values, strict=True):
        p, q = numpy_recurrence.projections_and_terms(case)
        c = termdb.compute(value)
        same(
            (p.tolist(), q.T.tolist()), (c.projections.counts.tolist(), c.term_grid.tolist()), work
        )


def _against_numpy(work: str, cases: list[Case], target: float) -> Result:
    values = [Configuration(tuple(Subshell(None, l, n) for l, n in case)) for case in cases]
    _require_agreement(work, cases, values)
    ours, theirs = alternately(
        lambda: sum(cold(partial(_ours, value)) for value in values),
        lambda: sum(seconds(partial(numpy_recurrence.projections_and_terms, c)) for c in cases),
        rounds=7,
    )
    detail = f"termdb {ours * 1e3:.2f} ms, NumPy recurrence {theirs * 1e3:.1f} ms"
    return Result(work, detail, theirs / ours, target, at_least=True)


def _random_cases(count: int) -> list[Case]:
    """3 to 6 open subshells from s to g, each with any occupation."""
    rng = random.Random(1)
    cases: set[tuple[tuple[int, int], ...]] = set()
    while len(cases) < count:
        ls = [rng.randint(0, 4) for _ in range(rng.randint(3, 6))]
        cases.add(tuple(sorted((l, rng.randint(1, 4 * l + 1)) for l in ls)))
    return [list(case) for case in sorted(cases)]


def _spell(case: Case) -> str:
    """Each subshell has the lowest n that is free, and they stand in order of n and ℓ."""
    words = [(l + 1 + [k for k, _ in case[:i]].count(l), l, n) for i, (l, n) in enumerate(case)]
    return " ".join(f"{n}{LETTERS[l]}{electrons}" for n, l, electrons in sorted(words))


def _in_a_new_process(side: str, cases: list[Any]) -> float:
    root = Path(__file__).parent.parent
    return float(run(sys.executable, "-m", "benchmarks.singles", side, json.dumps(cases), cwd=root))


def _from_text(work: str, cases: list[Case], target: float) -> Result:
    texts = list(map(_spell, cases))
    _require_agreement(work, cases, texts)
    ours, theirs = alternately(
        partial(_in_a_new_process, "termdb", texts),
        partial(_in_a_new_process, "numpy", cases),
        rounds=9,
    )
    detail = f"termdb {ours * 1e3:.2f} ms, NumPy recurrence {theirs * 1e3:.1f} ms"
    return Result(work, detail, theirs / ours, target, at_least=True)


def engine(_: Path) -> Iterator[Result]:
    every = [[(l, n)] for l in range(11) for n in range(4 * l + 3)]
    yield _against_numpy("P and Q of every l^N up to l = 10: faster by", every, 10)
    yield _against_numpy("200 configurations of 3-6 subshells: faster by", _random_cases(200), 10)
    yield _from_text("the same from text, in a new process: faster by", _random_cases(200), 10)
    halves = [[(l, 2 * l + 1) for l in range(7)]]
    yield _against_numpy("seven half-filled subshells: faster by", halves, 30)


def term_symbols(_: Path) -> Iterator[Result]:
    from term_symbols.terms import calc_term_symbols

    def theirs(name: str) -> list[str]:
        with contextlib.redirect_stdout(io.StringIO()):
            return list(calc_term_symbols(name))

    def ours(name: str) -> object:
        return termdb.compute(name).terms

    for name in ("3d5", "4f3"):
        # term-symbols lists each distinct level symbol, such as 4F3/2, once.
        symbols = {
            f"{term}{two_j}/2" for term in termdb.compute(name).terms for two_j in term.two_js
        }
        same(set(theirs(name)), symbols, f"the terms of {name}")
        a, b = alternately(
            # Each side's first call after the other's meets a cold processor cache: take three.
            lambda name=name: sorted(cold(partial(ours, name)) for _ in range(3))[1],
            lambda name=name: sorted(seconds(partial(theirs, name)) for _ in range(3))[1],
            rounds=5,
        )
        detail = f"termdb {a * 1e6:.0f} us from text, term-symbols {b * 1e3:.0f} ms"
        yield Result(f"the terms of {name}: faster by", detail, b / a, 500, at_least=True)


def startup(folder: Path) -> Iterator[Result]:
    empty = folder / "empty"
    empty.mkdir()
    same("16 terms" in run(TERMDB, "terms", "3d5", cwd=empty), True, "the terms of 3d5")
    ours, floor = alternately(
        partial(seconds, partial(run, TERMDB, "terms", "3d5", cwd=empty)),
        partial(seconds, partial(run, sys.executable, "-c", "import numpy, typer", cwd=empty)),
        rounds=15,
    )
    detail = f"termdb {ours * 1e3:.0f} ms, importing numpy and typer {floor * 1e3:.0f} ms"
    yield Result("termdb terms 3d5, whole process, over the imports", detail, ours / floor, 2)
