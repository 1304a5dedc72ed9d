"""Time `compare` against reading its two files, on made-up lists of 20,000 levels."""

import random
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import termdb
from benchmarks.harness import Result, alternately, cold, same
from termdb.jobs.load.reading import read_levels
from termdb.notation.momentum import format_half

ROUNDS = 5
N_LEVELS = 20_000
ION = "Gd II"
OUTER = [f"{n}{letter}" for n in range(6, 12) for letter in "spdf"]
LARGE = "4f6 5d2 6p"


class MadeLevel(NamedTuple):
    parentage: str
    term: str
    two_j: int
    energy: float


def _labelled(configurations: list[str], coupling: str, most: int) -> list[MadeLevel]:
    """Return up to `most` levels of each configuration, and N_LEVELS in all."""
    draw = random.Random(1)
    levels = []
    for configuration in configurations:
        for label in islice(termdb.labels(configuration, coupling), most):
            levels.append(MadeLevel(label.parentage, label.term, label.two_j, draw.uniform(0, 5e5)))
    return levels[:N_LEVELS]


def _calculated(levels: list[MadeLevel]) -> list[MadeLevel]:
    """Return the levels in another order, with an error in each energy."""
    draw = random.Random(2)
    moved = [level._replace(energy=level.energy + draw.gauss(500, 100)) for level in levels]
    draw.shuffle(moved)
    return moved


def _cases() -> Iterator[tuple[str, list[MadeLevel], list[MadeLevel]]]:
    many = _labelled([f"4f8 {outer}" for outer in OUTER], "ls", 1000)
    yield "many configurations, by label", many, _calculated(many)

    large = _labelled([LARGE], "ls", N_LEVELS)
    no_parents = [level._replace(parentage=LARGE) for level in large]
    yield "one configuration, parents in one list", large, _calculated(no_parents)

    in_jj = _labelled([LARGE], "jj", N_LEVELS)
    yield "one configuration, both in jj coupling", in_jj, _calculated(in_jj)

    draw = random.Random(3)
    unlabelled = []
    for _ in range(2 * N_LEVELS):
        two_j = draw.choices([7, 9], weights=[3, 1])[0]
        unlabelled.append(MadeLevel("4f5 5d2 6p2", "", two_j, draw.uniform(0, 5e5)))
    others = [level._replace(two_j=16 - level.two_j) for level in unlabelled[N_LEVELS:]]
    yield "two J, with no labels", unlabelled[:N_LEVELS], others


def _write(path: Path, levels: list[MadeLevel]) -> Path:
    lines = ["Configuration\tTerm\tJ\tEnergy (cm-1)"]
    for parentage, term, two_j, energy in levels:
        lines.append(f"{parentage}\t{term}\t{format_half(two_j)}\t{energy:.6f}")
    path.write_text("\n".join(lines) + "\n")
    return path


def _read_both(paths: list[Path]) -> None:
    for path in paths:
        read_levels(path, termdb.ion(ION))


def _compare(paths: list[Path]) -> termdb.Table:
    return termdb.compare(*paths, ION).table()


def comparing(folder: Path) -> Iterator[Result]:
    for title, levels_a, levels_b in _cases():
        paths = [_write(folder / "a.tsv", levels_a), _write(folder / "b.tsv", levels_b)]
        rows = _compare(paths).to_dicts()
        for column in ("line_a", "line_b"):
            same(len({row[column] for row in rows} - {None}), N_LEVELS, "the number of levels")
        compared, read = alternately(
            partial(cold, partial(_compare, paths)),
            partial(cold, partial(_read_both, paths)),
            rounds=ROUNDS,
        )
        largest = max(Counter((row["configuration"], row["j"]) for row in rows).values())
        detail = f"{compared:.2f} s against {read:.2f} s; up to {largest:,} rows of one J"
        yield Result(f"compare: {title}", detail, compared / read, 2)
