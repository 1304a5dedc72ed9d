"""Adding angular momenta, all of them doubled."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any

from gmpy2 import mpq

from termdb.engine.counts.levels import level_counts
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.terms import as_terms, term_counts
from termdb.engine.packing import gaussian_coefficients
from termdb.notation import Pattern

# (2L, 2S). A J that stands alone is (2J, 0), which adds by the same rule.
State = tuple[int, int]
Ratio = Any  # gmpy2.mpq

G_ORBIT, G_SPIN = mpq(1), mpq(2)


def triangle(a: int, b: int) -> range:
    """The sums of two momenta: |a − b| … a + b."""
    return range(abs(a - b), a + b + 1, 2)


def among(values: range, wanted: int | None) -> Sequence[int]:
    return values if wanted is None else [wanted] * (wanted in values)


def sums(a: State, b: State) -> list[State]:
    """In order of S and then L."""
    return [(l, s) for s in triangle(a[1], b[1]) for l in triangle(a[0], b[0])]


def in_order(states: Iterable[State]) -> list[State]:
    return sorted(states, key=lambda state: state[::-1])


def _runs(states: Iterable[State]) -> list[list[int]]:
    """[2S, lowest 2L, highest 2L] for each unbroken run of L."""
    runs: list[list[int]] = []
    for l, s in in_order(states):
        if runs and runs[-1][0] == s and runs[-1][2] == l - 2:
            runs[-1][2] = l
        else:
            runs.append([s, l, l])
    return runs


def reach(first: Iterable[State], second: Iterable[State]) -> set[State]:
    """Every sum of one state of each. Two runs of L give one run, so thousands of states are quick.

    The triangle rule is symmetric: this is also all that adds to one of `second` to give one of
    `first`.
    """
    by_spin: dict[int, set[int]] = defaultdict(set)
    for (s1, low1, high1), (s2, low2, high2) in product(_runs(first), _runs(second)):
        lowest = max((low1 + low2) % 2, low1 - high2, low2 - high1)
        for s in triangle(s1, s2):
            by_spin[s].update(range(lowest, high1 + high2 + 1, 2))
    return {(l, s) for s, ls in by_spin.items() for l in ls}


def add_levels(first: Mapping[int, int], second: Mapping[int, int]) -> dict[int, int]:
    """Q(J) of two groups of electrons together."""
    total: dict[int, int] = defaultdict(int)
    for (a, m), (b, n) in product(first.items(), second.items()):
        for two_j in triangle(a, b):
            total[two_j] += m * n
    return dict(total)


@lru_cache(maxsize=1 << 12)
def levels_of(pattern: Pattern) -> Mapping[int, int]:
    """Q(J) of whole subshells."""
    odd = sum(electrons for _, electrons in pattern) % 2
    counts = level_counts(term_counts(quadrant(pattern)), odd).tolist()
    return {2 * i + odd: count for i, count in enumerate(counts) if count}


@lru_cache(maxsize=1 << 12)
def terms_of(pattern: Pattern, parents: tuple[State, ...] = ()) -> Mapping[State, int]:
    """Q(L,S) of whole subshells, together with other electrons whose terms are given."""
    if parents:
        total: dict[State, int] = defaultdict(int)
        for state, count in terms_of(pattern, parents[:-1]).items():
            for result in sums(state, parents[-1]):
                total[result] += count
        return dict(total)
    if not pattern:
        return {(0, 0): 1}
    if pattern[-1][1] == 1 and len(pattern) < 4:  # A lone electron is quicker added than packed.
        return terms_of(pattern[:-1], ((2 * pattern[-1][0], 1),))
    odd = sum(electrons for _, electrons in pattern) % 2
    found = as_terms(term_counts(quadrant(pattern)), odd)
    return {(2 * term.l, term.two_s): count for term, count in found.items()}


@lru_cache(maxsize=1 << 12)
def half_levels(two_j: int, electrons: int) -> Mapping[int, int]:
    """Q(J) = P(J) − P(J+1) of j^N, whose P(M_J) is the Gaussian binomial [2j+1, N]."""
    p = (0, *gaussian_coefficients(two_j + 1, electrons))
    highest = len(p) - 2
    steps = ((highest - 2 * i, p[i + 1] - p[i]) for i in range(highest // 2, -1, -1))
    return {total: count for total, count in steps if count}


@lru_cache(maxsize=1 << 12)
def seniorities(two_j: int, active: int, total: int) -> Mapping[int, int]:
    """The levels of one J in j^N by seniority v: those of j^v less those of j^(v−2)."""
    counts = {v: half_levels(two_j, v).get(total, 0) for v in range(active % 2, active + 1, 2)}
    return {v: new for v, count in counts.items() if (new := count - counts.get(v - 2, 0))}


def lande(g1: Ratio, j1: int, g2: Ratio, j2: int, j: int) -> Ratio:
    """g = [g₁(J² + j₁² − j₂²) + g₂(J² + j₂² − j₁²)] / 2J², each square being j(j+1).

    J = 0 has no g, and any value serves further on, where it gets no weight.
    """
    whole, excess = j * (j + 2), j1 * (j1 + 2) - j2 * (j2 + 2)
    return (g1 * (whole + excess) + g2 * (whole - excess)) / (2 * whole) if j else G_ORBIT


@lru_cache(maxsize=1 << 14)
def lande_ls(state: State, two_j: int) -> Ratio:
    return lande(G_ORBIT, state[0], G_SPIN, state[1], two_j)
