"""The paper's own routes to P. They share no code with the fast path, and so can check it."""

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

# Additions of Python integers: about half a minute's worth.
_MOST_WORK = 6e8
_MACHINE_INTEGER_GAIN = 25
_LITTLE_WORK = 20_000


def projections(pattern: Pattern, method: str) -> ProjectionGrid:
    """The whole grid P[M_L, M_S] by the named route, with subshells joined by convolution."""
    if method not in ROUTES:
        raise InputError(f"{method!r} is no method: choose from fast, {', '.join(ROUTES)}")
    if (steps := work(pattern, method)) > _MOST_WORK:
        raise LimitError(
            f"the {method} method would take too long for {abridge(format_pattern(pattern))} "
            f"(about {steps:.0e} steps): use the fast method"
        )
    if steps < _LITTLE_WORK and count_states(pattern) < 2**63:
        return _small_product(method, pattern)
    dtype = np.int64 if count_states(pattern) < 2**63 else object
    grid = np.ones((1, 1), dtype=dtype)
    for l, electrons in pattern:
        grid = convolve(grid, _subshell(method, l, electrons).astype(dtype))
    return grid


@lru_cache(maxsize=4096)
def _small_product(method: str, pattern: Pattern) -> ProjectionGrid:
    """Patterns that end alike share that product. The lowest ℓ, of fewest terms, joins last."""
    if not pattern:
        return np.ones((1, 1), dtype=np.int64)
    first = _subshell(method, *pattern[0]).astype(np.int64)
    return convolve(_small_product(method, pattern[1:]), first)


@lru_cache(maxsize=256)
def _subshell(method: str, l: int, electrons: int) -> ProjectionGrid:
    return trim(ROUTES[method](l, electrons))


def work(pattern: Pattern, method: str) -> float:
    """Roughly how many additions of Python integers the route needs."""
    steps, rows, columns = 0.0, 1, 1
    gain = _MACHINE_INTEGER_GAIN if count_states(pattern) < 2**63 else 1
    for l, electrons in pattern:
        l_max = subshell_l_max(l, electrons)
        steps += 2 * rows * columns * (2 * l_max + 1) * (electrons + 1) / gain
        rows, columns = rows + 2 * l_max, columns + electrons
    return steps + sum([_subshell_work(method, *part) for part in set(pattern)])


@lru_cache(maxsize=1024)
def _subshell_work(method: str, l: int, n: int) -> float:
    passes = {
        "recurrence": n / 3 / (_MACHINE_INTEGER_GAIN if count_states(((l, n),)) < 2**63 else 1),
        "newton-girard": n * n / 6,
        "partitions": _count_partitions(n) * n / 3,
        "bell": n**3 / 7,
        "l-recurrence": 3 * n,
    }[method]
    return passes * (4 * l + 2) * (2 * l * n + 1) * (n + 1)


@lru_cache(maxsize=256)
def _count_partitions(n: int) -> int:
    ways = [1] + [0] * n
    for part in range(1, n + 1):
        for total in range(part, n + 1):
            ways[total] += ways[total - part]
    return ways[n]
