"""How far each estimate is from the exact number of E1 lines, by the size of the array."""

import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import termdb
from benchmarks.harness import Result
from termdb import Configuration, Subshell

ESTIMATORS = ("edgeworth", "gram-charlier", "bauche")
SIZES = {"under 100": 0, "100 to 999": 100, "1,000 to 9,999": 1_000, "10,000 or more": 10_000}


def random_arrays(count: int) -> Iterator[tuple[Configuration, Configuration]]:
    """A jump ℓ → ℓ+1 among s to g, with any occupations and up to two open spectator subshells."""
    rng = random.Random(1)
    seen = set()
    while len(seen) < count:
        l = rng.randint(0, 3)
        low, high = rng.randint(1, 4 * l + 2), rng.randint(0, 4 * l + 5)
        ls = [rng.randint(0, 4) for _ in range(rng.randint(0, 2))]
        others = [Subshell(6 + i, k, rng.randint(1, 4 * k + 1)) for i, k in enumerate(ls)]
        a, b = (
            Configuration((Subshell(5, l, low - k), Subshell(5, l + 1, high + k), *others))
            for k in (0, 1)
        )
        if (a.pattern, b.pattern) not in seen:
            seen.add((a.pattern, b.pattern))
            yield a, b


def errors(count: int) -> dict[str, list[list[float]]]:
    """For each size, each array's relative error in percent by each estimator."""
    found: dict[str, list[list[float]]] = {size: [] for size in SIZES}
    for pair in random_arrays(count):
        a, b = map(termdb.compute, pair)
        arrays = [termdb.lines(a, b, estimator=estimator) for estimator in ESTIMATORS]
        size = [size for size, least in SIZES.items() if arrays[0].n_lines >= least][-1]
        found[size].append([100 * abs(x.estimate / x.n_lines - 1) for x in arrays])
    return found


def estimators(_: Path) -> Iterator[Result]:
    found = errors(5_000)
    print("Median / 95th percentile of the error\n")
    print(f"| lines | arrays | {' | '.join(ESTIMATORS)} |\n|{'---|' * 5}")
    for size, rows in found.items():
        cells = (f"{m:.2g}% / {p:.2g}%" for m, p in np.percentile(rows, [50, 95], axis=0).T)
        print(f"| {size} | {len(rows):,} | {' | '.join(cells)} |")
    print()
    middle, tail = np.percentile(found["10,000 or more"], [50, 95], axis=0)[:, 0]
    detail = "edgeworth, arrays of 10,000 lines or more"
    yield Result("median error of the default estimate", detail, middle, 0.05, unit="%")
    yield Result("its 95th percentile", detail, tail, 0.5, unit="%")
