"""How far each estimate is from the exact number of E1 lines, by the size of the array."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import termdb
from benchmarks.harness import Result
from termdb import Configuration, Subshell

ESTIMATORS = ("edgeworth", "gram-charlier", "bauche")
SIZES = {"under 100": 0, "100 to 999": 100, "1,000 to 9,999": 1_000, "10,000 or more": 10_000}
N_ARRAYS = 5_000

Array = tuple[Configuration, Configuration]


def random_array(rng: random.Random, max_l: int = 4) -> Array:
    """Draw a transition ℓ → ℓ+1, with any occupations and up to two open spectator subshells."""
    l = rng.randint(0, max_l - 1)
    in_lower = rng.randint(1, 4 * l + 2)
    in_upper = rng.randint(0, 4 * l + 5)
    spectator_ls = [rng.randint(0, max_l) for _ in range(rng.randint(0, 2))]
    spectators = []
    for index, spectator_l in enumerate(spectator_ls):
        spectators.append(Subshell(8 + index, spectator_l, rng.randint(1, 4 * spectator_l + 1)))
    before = (Subshell(7, l, in_lower), Subshell(7, l + 1, in_upper))
    after = (Subshell(7, l, in_lower - 1), Subshell(7, l + 1, in_upper + 1))
    return Configuration((*before, *spectators)), Configuration((*after, *spectators))


def hot_iron_array(rng: random.Random) -> Array:
    """Draw a transition out of the L shell of iron, with up to three excited spectators.

    The L shell holds 1 to 8 electrons. Each excited electron, the one that moves included, is in a
    subshell with n = 3 to 8.
    """
    excited = []
    for n in range(3, 9):
        excited += [(n, l) for l in range(n)]
    while True:
        before = [(2, 0)] * rng.randint(0, 2) + [(2, 1)] * rng.randint(0, 6)
        before += rng.sample(excited, rng.randint(0, 3))
        source = (2, rng.randint(0, 1))
        target = rng.choice([(n, l) for n, l in excited if abs(l - source[1]) == 1])
        if source in before:
            after = [*before, target]
            after.remove(source)
            return with_electrons(before), with_electrons(after)


def with_electrons(electrons: list[tuple[int, int]]) -> Configuration:
    """Return the configuration that has one electron for each (n, ℓ) in the list."""
    subshells = [Subshell(n, l, electrons.count((n, l))) for n, l in sorted(set(electrons))]
    return Configuration(tuple(subshells))


def errors(
    count: int, draw: Callable[[random.Random], Array] = random_array
) -> dict[str, list[list[float]]]:
    """Return, for each size of array, each array's relative error in percent by each estimator.

    No two of the arrays have the same pair of patterns, since those would have the same errors.
    """
    rng = random.Random(1)
    found: dict[str, list[list[float]]] = {size: [] for size in SIZES}
    seen = set()
    while len(seen) < count:
        a, b = draw(rng)
        if (a.pattern, b.pattern) in seen:
            continue
        seen.add((a.pattern, b.pattern))
        sides = termdb.compute(a), termdb.compute(b)
        arrays = [termdb.lines(*sides, estimator=estimator) for estimator in ESTIMATORS]
        n_lines = arrays[0].n_lines
        size = [size for size, least in SIZES.items() if n_lines >= least][-1]
        found[size].append([100 * abs(array.estimate / n_lines - 1) for array in arrays])
    return found


def print_table(title: str, found: dict[str, list[list[float]]]) -> None:
    print(f"Median / 95th percentile of the error: {title}\n")
    print(f"| lines | arrays | {' | '.join(ESTIMATORS)} |\n|{'---|' * 5}")
    for size, rows in found.items():
        percentiles = np.percentile(rows, [50, 95], axis=0).T
        cells = [f"{median:.2g}% / {tail:.2g}%" for median, tail in percentiles]
        print(f"| {size} | {len(rows):,} | {' | '.join(cells)} |")
    print()


def estimators(_: Path) -> Iterator[Result]:
    any_occupations = errors(N_ARRAYS)
    hot_iron = errors(N_ARRAYS, hot_iron_array)
    print_table("s to g subshells with any occupations", any_occupations)
    print_table("L-shell iron with excited spectators", hot_iron)
    detail = "edgeworth, arrays of 10,000 lines or more"
    median, tail = np.percentile(any_occupations["10,000 or more"], [50, 95], axis=0)[:, 0]
    yield Result("median error of the default estimate", detail, median, 0.05, unit="%")
    yield Result("its 95th percentile", detail, tail, 0.5, unit="%")
    tail = np.percentile(hot_iron["10,000 or more"], 95, axis=0)[0]
    yield Result("its 95th percentile in L-shell iron", detail, tail, unit="%")
    worst = max(max(row[0] for row in rows) for rows in hot_iron.values())
    yield Result("its largest error in L-shell iron", "arrays of any size", worst, unit="%")
