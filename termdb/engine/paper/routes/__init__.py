"""The paper's own routes to P(M_L, M_S).

They share no code with the fast method in `engine/counts`, so they can check its results.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from termdb.engine.paper.routes import subshell
from termdb.engine.paper.routes.polynomials import ProjectionGrid, convolve, trim
from termdb.errors import InputError, LimitError
from termdb.notation import Pattern
from termdb.notation.configuration import count_states, format_pattern
from termdb.notation.size import abridge, subshell_l_max

ROUTES: dict[str, Callable[[int, int], ProjectionGrid]] = {
    "recurrence": subshell.recurrence,
    "newton-girard": subshell.newton_girard,
    "partitions": subshell.partitions,
    "bell": subshell.bell,
    "l-recurrence": subshell.l_recurrence,
}

# Work is measured in additions of Python integers.
_MAX_WORK = 6e8  # This takes about half a minute.
_MAX_CACHED_WORK = 20_000  # A pattern that needs less is small enough to keep in a cache.
_INT64_SPEEDUP = 25  # NumPy adds machine integers so many times faster.


def projections(pattern: Pattern, method: str) -> ProjectionGrid:
    """Return the whole grid of P. The named route gives each subshell, and these are convolved."""
    if method not in ROUTES:
        raise InputError(f"{method!r} is not a method: choose from fast, {', '.join(ROUTES)}")
    steps = work(pattern, method)
    if steps > _MAX_WORK:
        raise LimitError(
            f"the {method} method would take too long for {abridge(format_pattern(pattern))} "
            f"(about {steps:.0e} steps): use the fast method"
        )
    fits_int64 = count_states(pattern) < 2**63
    if fits_int64 and steps < _MAX_CACHED_WORK:
        return _small_pattern_grid(method, pattern)
    dtype = np.int64 if fits_int64 else object
    grid = np.ones((1, 1), dtype=dtype)
    for l, electrons in pattern:
        grid = convolve(grid, _subshell_grid(method, l, electrons).astype(dtype))
    return grid


@lru_cache(maxsize=4096)
def _small_pattern_grid(method: str, pattern: Pattern) -> ProjectionGrid:
    """Return P of a small pattern. Patterns that end alike share that part through the cache.

    The first subshell has the lowest ℓ and the fewest terms, so it is the cheapest to join last.
    """
    if not pattern:
        return np.ones((1, 1), dtype=np.int64)
    first = _subshell_grid(method, *pattern[0]).astype(np.int64)
    return convolve(_small_pattern_grid(method, pattern[1:]), first)


@lru_cache(maxsize=256)
def _subshell_grid(method: str, l: int, electrons: int) -> ProjectionGrid:
    return trim(ROUTES[method](l, electrons))


def work(pattern: Pattern, method: str) -> float:
    """Estimate how many additions of Python integers a route needs for a pattern."""
    speedup = _INT64_SPEEDUP if count_states(pattern) < 2**63 else 1
    convolutions = 0.0
    rows = columns = 1
    for l, electrons in pattern:
        l_max = subshell_l_max(l, electrons)
        convolutions += 2 * rows * columns * (2 * l_max + 1) * (electrons + 1) / speedup
        rows += 2 * l_max
        columns += electrons
    subshells = sum([_subshell_work(method, l, electrons) for l, electrons in set(pattern)])
    return convolutions + subshells


@lru_cache(maxsize=1024)
def _subshell_work(method: str, l: int, electrons: int) -> float:
    """Estimate the work for ℓ^N, from the passes over its grid for each one-electron state."""
    speedup = _INT64_SPEEDUP if count_states(((l, electrons),)) < 2**63 else 1
    passes = {
        "recurrence": electrons / 3 / speedup,
        "newton-girard": electrons**2 / 6,
        "partitions": _count_partitions(electrons) * electrons / 3,
        "bell": electrons**3 / 7,
        "l-recurrence": 3 * electrons,
    }
    return passes[method] * (4 * l + 2) * (2 * l * electrons + 1) * (electrons + 1)


@lru_cache(maxsize=256)
def _count_partitions(number: int) -> int:
    """Count the ways to write a number as a sum of positive integers."""
    ways = [1] + [0] * number
    for part in range(1, number + 1):
        for total in range(part, number + 1):
            ways[total] += ways[total - part]
    return ways[number]
