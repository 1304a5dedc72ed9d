"""The rules for adding angular momenta. Every momentum here is doubled, to make it an integer."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from gmpy2 import mpq

from termdb.engine.counts.levels import level_counts
from termdb.engine.counts.projections import quadrant
from termdb.engine.counts.terms import as_terms, term_counts
from termdb.engine.packing import gaussian_coefficients
from termdb.notation import Pattern, Term

LandeFactor = Any  # An exact fraction, gmpy2.mpq, for which there are no type annotations.

G_ORBIT = mpq(1)
G_SPIN = mpq(2)

# Up to this many subshells, adding a single electron's term is quicker than counting all at once.
_FEW_SUBSHELLS = 3


class TermMomenta(NamedTuple):
    """The 2S and 2L of an LS term. They sort by S and then by L, as labels are listed.

    A search makes and hashes very many of these, for which the public `Term` is too slow.
    """

    two_s: int
    two_l: int

    @staticmethod
    def of(term: Term) -> "TermMomenta":
        return TermMomenta(term.two_s, 2 * term.l)

    def as_term(self) -> Term:
        return Term(self.two_l // 2, self.two_s)

    @property
    def two_js(self) -> range:
        return triangle(self.two_l, self.two_s)


def triangle(first: int, second: int) -> range:
    """Return the sums of two momenta a and b: |a − b|, …, a + b."""
    return range(abs(first - second), first + second + 1, 2)


def only_wanted(values: range, wanted: int | None) -> Sequence[int]:
    """Return the wanted value if it is among the values, or all of them if `wanted` is None."""
    if wanted is None:
        return values
    if wanted in values:
        return [wanted]
    return []


def couple_terms(first: TermMomenta, second: TermMomenta) -> list[TermMomenta]:
    """Return the LS terms that two terms couple to, in order of S and then L."""
    two_ss = triangle(first.two_s, second.two_s)
    two_ls = triangle(first.two_l, second.two_l)
    return list(map(TermMomenta._make, product(two_ss, two_ls)))


def reachable_momenta(first: Iterable[int], second: Iterable[int]) -> set[int]:
    """Return every sum of one momentum from `first` and one from `second`.

    The triangle rule is symmetric. So these are also the momenta that can be added to one from
    `second` to give one from `first`.
    """
    return _add_runs(_unbroken_runs(first), _unbroken_runs(second))


def reachable_terms(
    first: Iterable[TermMomenta], second: Iterable[TermMomenta]
) -> set[TermMomenta]:
    """Return every LS term that a term from `first` and a term from `second` couple to.

    As in `reachable_momenta`, this also works backwards.
    """
    two_ls_by_spin: dict[int, set[int]] = defaultdict(set)
    spin_pairs = product(_l_runs_by_spin(first).items(), _l_runs_by_spin(second).items())
    for (first_spin, first_runs), (second_spin, second_runs) in spin_pairs:
        two_ls = _add_runs(first_runs, second_runs)
        for two_s in triangle(first_spin, second_spin):
            two_ls_by_spin[two_s] |= two_ls
    terms: set[TermMomenta] = set()
    for two_s, two_ls in two_ls_by_spin.items():
        terms.update(TermMomenta(two_s, two_l) for two_l in two_ls)
    return terms


def _l_runs_by_spin(terms: Iterable[TermMomenta]) -> dict[int, list[range]]:
    two_ls_by_spin = defaultdict(list)
    for two_s, two_l in terms:
        two_ls_by_spin[two_s].append(two_l)
    return {two_s: _unbroken_runs(two_ls) for two_s, two_ls in two_ls_by_spin.items()}


def _unbroken_runs(momenta: Iterable[int]) -> list[range]:
    """Gather momenta into runs that have no gap, such as L = 2, 3, 4."""
    present = set(momenta)
    runs = []
    for lowest in present:
        if lowest - 2 not in present:
            stop = lowest + 2
            while stop in present:
                stop += 2
            runs.append(range(lowest, stop, 2))
    return runs


def _add_runs(first_runs: list[range], second_runs: list[range]) -> set[int]:
    """Return all sums of momenta. Two runs add up to one run, so thousands of values are quick."""
    sums: set[int] = set()
    for first, second in product(first_runs, second_runs):
        lowest_if_overlapping = (first[0] + second[0]) % 2
        lowest = max(lowest_if_overlapping, first[0] - second[-1], second[0] - first[-1])
        sums.update(range(lowest, first[-1] + second[-1] + 1, 2))
    return sums


def couple_levels(first: Mapping[int, int], second: Mapping[int, int]) -> dict[int, int]:
    """Return Q(J) of two groups of electrons together, from Q(J) of each."""
    total: dict[int, int] = defaultdict(int)
    for (two_j1, count1), (two_j2, count2) in product(first.items(), second.items()):
        for two_j in triangle(two_j1, two_j2):
            total[two_j] += count1 * count2
    return dict(total)


@lru_cache(maxsize=1 << 12)
def pattern_levels(pattern: Pattern) -> Mapping[int, int]:
    """Return Q(J) of whole subshells, by 2J."""
    lowest_two_j = sum(electrons for _, electrons in pattern) % 2
    counts = level_counts(term_counts(quadrant(pattern)), lowest_two_j).tolist()
    return {lowest_two_j + 2 * step: count for step, count in enumerate(counts) if count}


@lru_cache(maxsize=1 << 12)
def pattern_terms(
    pattern: Pattern, parents: tuple[TermMomenta, ...] = ()
) -> Mapping[TermMomenta, int]:
    """Return Q(L,S) of whole subshells, coupled to other electrons whose terms are `parents`."""
    if parents:
        total: dict[TermMomenta, int] = defaultdict(int)
        for term, count in pattern_terms(pattern, parents[:-1]).items():
            for coupled in couple_terms(term, parents[-1]):
                total[coupled] += count
        return dict(total)
    if not pattern:
        return {TermMomenta(0, 0): 1}
    last_l, last_electrons = pattern[-1]
    if last_electrons == 1 and len(pattern) <= _FEW_SUBSHELLS:
        return pattern_terms(pattern[:-1], (one_electron_term(last_l),))
    lowest_two_s = sum(electrons for _, electrons in pattern) % 2
    counts = as_terms(term_counts(quadrant(pattern)), lowest_two_s)
    return {TermMomenta.of(term): count for term, count in counts.items()}


def count_term(pattern: Pattern, term: Term) -> int:
    """Return how often an LS term occurs in whole subshells."""
    return pattern_terms(pattern).get(TermMomenta.of(term), 0)


def one_electron_term(l: int) -> TermMomenta:
    return TermMomenta(1, 2 * l)


@lru_cache(maxsize=1 << 12)
def relativistic_levels(two_j: int, electrons: int) -> Mapping[int, int]:
    """Return Q(J) = P(J) − P(J+1) of j^N, whose P(M_J) is the Gaussian binomial [2j+1, N]."""
    # The coefficients run from the highest M_J to the lowest.
    projections = gaussian_coefficients(two_j + 1, electrons)
    highest_two_j = len(projections) - 1
    levels = {}
    for step in reversed(range(highest_two_j // 2 + 1)):
        one_higher = projections[step - 1] if step else 0
        if projections[step] > one_higher:
            levels[highest_two_j - 2 * step] = projections[step] - one_higher
    return levels


@lru_cache(maxsize=1 << 12)
def levels_by_seniority(two_j: int, active: int, total_two_j: int) -> Mapping[int, int]:
    """Return Q(v, J) = Q(J) of j^v − Q(J) of j^(v−2), for each seniority v that has a level."""
    levels = {}
    at_lower_seniority = 0
    for seniority in range(active % 2, active + 1, 2):
        count = relativistic_levels(two_j, seniority).get(total_two_j, 0)
        if count > at_lower_seniority:
            levels[seniority] = count - at_lower_seniority
        at_lower_seniority = count
    return levels


def lande(g1: LandeFactor, two_j1: int, g2: LandeFactor, two_j2: int, two_j: int) -> LandeFactor:
    """Return g = [g₁(J² + j₁² − j₂²) + g₂(J² + j₂² − j₁²)] / 2J², where each square is j(j+1).

    J = 0 has no g. It gets 1, which has no weight in any later step.
    """
    if not two_j:
        return G_ORBIT
    square = two_j * (two_j + 2)
    difference = two_j1 * (two_j1 + 2) - two_j2 * (two_j2 + 2)
    return (g1 * (square + difference) + g2 * (square - difference)) / (2 * square)


@lru_cache(maxsize=1 << 14)
def lande_ls(term: TermMomenta, two_j: int) -> LandeFactor:
    """Return the Landé factor of one level of an LS term."""
    return lande(G_ORBIT, term.two_l, G_SPIN, term.two_s, two_j)
