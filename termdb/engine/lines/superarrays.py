"""The lines and multiplets between two superconfigurations, without listing their members.

The counts are summed over all the pairs of members that a one-electron transition joins.

An array has Q(J = k) lines and Q(L = k, S = 0) multiplets, where Q belongs to the product of the
distributions of its two sides. Let p_N be the distribution of ℓ^N. Each subshell puts one factor
into that product:

- A spectator subshell gives p_N².
- The subshell that the electron leaves gives p_N p_(N−1).
- The subshell that the electron enters gives p_N p_(N+1).

The sum over all members is taken one subshell at a time. Between two subshells it only has to
remember how many electrons of the shell have been placed, and the stage of the transition.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from termdb.engine.counts.terms import term_counts
from termdb.engine.models.polynomials import Packing, check_work, product_seconds
from termdb.engine.models.pool import Fill, Pool
from termdb.engine.packing import ONE, ZERO, Counts, Packed, slot_width
from termdb.errors import NotationError
from termdb.notation import Configuration, Spec, Superconfiguration
from termdb.notation.configuration import extent
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import capacity
from termdb.notation.transitions import Multipole


class LinesAndMultiplets(NamedTuple):
    """The two exact counts of a transition array, or of a sum of arrays."""

    lines: int
    multiplets: int


class _Stage(NamedTuple):
    """How far the transition has got, among the subshells that the sum has passed.

    When one of its two subshells has been passed, `gain` is the electrons that this subshell
    gains, +1 or −1, and `l` is its ℓ. The constants below stand for the other two stages.
    """

    gain: int
    l: int


_NOT_STARTED = _Stage(0, -1)
_FINISHED = _Stage(0, -2)

# A function of the stage, and of the ℓ and occupation of the next subshell. For each thing that can
# happen there, it yields the next stage and the electrons that the subshell gains.
_Steps = Callable[[_Stage, int, int], Iterator[tuple[_Stage, int]]]
# A function of a subshell's ℓ and its occupations on the two sides, which gives its factor.
_SubshellFactor = Callable[[int, int, int], Packed]


@dataclass(frozen=True)
class _Occupations:
    """The occupations that one side of the array allows.

    Attributes
    ----------
    shells
        The number of electrons in each shell n.
    fixed
        For each shell whose subshells are written out, the occupation of each ℓ.
    """

    shells: dict[int, int]
    fixed: dict[int, dict[int, int]]

    @staticmethod
    def of(spec: Spec) -> "_Occupations":
        fixed: dict[int, dict[int, int]] = defaultdict(dict)
        for subshell in spec.subshells:
            if subshell.n is None:
                raise NotationError(
                    f"{spec} needs principal numbers, because the other side is a "
                    "superconfiguration: write 3d2 and not d2, for example"
                )
            fixed[subshell.n][subshell.l] = subshell.occupation
        shells = {n: sum(occupations.values()) for n, occupations in fixed.items()}
        if isinstance(spec, Superconfiguration):
            shells |= {shell.n: shell.occupation for shell in spec.shells}
        return _Occupations(shells, dict(fixed))

    def shared_with(self, other: "_Occupations") -> "_Occupations | None":
        """Return the members that both sides have, or None if they have none in common."""
        if self.shells != other.shells:
            return None
        for n in self.fixed.keys() & other.fixed.keys():
            if self.fixed[n] != other.fixed[n]:
                return None
        return _Occupations(self.shells, self.fixed | other.fixed)

    def allowed(self, n: int, l: int, placed: int) -> range:
        """Return the possible occupations of nℓ, if the lower ℓ hold `placed` electrons."""
        if n in self.fixed:
            occupation = self.fixed[n].get(l, 0)
            return range(occupation, occupation + 1)
        remaining = self.shells.get(n, 0) - placed
        capacity_above = 2 * n * n - 2 * (l + 1) ** 2
        return range(max(0, remaining - capacity_above), min(remaining, capacity(l)) + 1)


def count_between(first: Spec, second: Spec, multipole: Multipole) -> LinesAndMultiplets:
    """Sum the lines and the multiplets of the one-electron transitions between two sides.

    An array between two members that both sides have is counted once.
    """
    a = _Occupations.of(first)
    b = _Occupations.of(second)
    first_l_max, first_two_s_max = _extent(first)
    second_l_max, second_two_s_max = _extent(second)
    width = slot_width(first.n_states * second.n_states)
    packing = Packing(width, stride=first_two_s_max + second_two_s_max + 1)
    seconds = _estimate_seconds(a, b, packing, first_l_max + second_l_max)
    check_work(f"counting the lines from {first} to {second}", seconds)

    @cache
    def distribution(l: int, electrons: int) -> Packed:
        fill = Fill(electrons, odd=l * electrons % 2)
        one_subshell = Pool(((l + 1, 1 << l),))
        return packing.fill_distributions(one_subshell, [fill])[fill]

    @cache
    def both_sides(l: int, in_a: int, in_b: int) -> Packed:
        return distribution(l, in_a) * distribution(l, in_b)

    def one_side(l: int, in_a: int, in_b: int) -> Packed:
        return distribution(l, in_a)

    between = partial(_steps_between_subshells, multipole)
    total = _count_pairs(_summed_terms(a, b, between, both_sides, packing), multipole.rank)
    shared = a.shared_with(b)
    if shared is None:
        return total

    # Two corrections are needed for the members that both sides have. The arrays between two of
    # them have been counted in both directions, and the lines within each are still missing.
    within = partial(_steps_within_a_subshell, multipole)
    counted_twice = _count_pairs(
        _summed_terms(shared, shared, between, both_sides, packing), multipole.rank
    )
    ordered_pairs = _count_pairs(
        _summed_terms(shared, shared, within, both_sides, packing), multipole.rank
    )
    own_terms = _summed_terms(shared, shared, within, one_side, packing)
    self_pairs = _count_self_pairs(own_terms, first.n_electrons % 2, multipole.rank)
    lines = (ordered_pairs.lines - self_pairs.lines - counted_twice.lines) // 2
    multiplets = (ordered_pairs.multiplets - self_pairs.multiplets - counted_twice.multiplets) // 2
    return LinesAndMultiplets(total.lines + lines, total.multiplets + multiplets)


def _extent(spec: Spec) -> tuple[int, int]:
    """Return L_max and 2 S_max."""
    if isinstance(spec, Configuration):
        return extent(spec.pattern)
    return spec.extent


def _steps_between_subshells(
    multipole: Multipole, stage: _Stage, l: int, occupation: int
) -> Iterator[tuple[_Stage, int]]:
    """Yield what a subshell can do while one electron moves from one subshell to another."""
    yield stage, 0  # It is a spectator.
    if stage == _NOT_STARTED:
        yield _Stage(-1, l), -1
        yield _Stage(+1, l), +1
    elif stage != _FINISHED and multipole.drives(stage.l, l):
        yield _FINISHED, -stage.gain


def _steps_within_a_subshell(
    multipole: Multipole, stage: _Stage, l: int, occupation: int
) -> Iterator[tuple[_Stage, int]]:
    """Yield the one step of a subshell, when a transition inside an open subshell is wanted."""
    is_open = 0 < occupation < capacity(l)
    if is_open and multipole.drives(l, l):
        yield _FINISHED, 0
    else:
        yield stage, 0


def _summed_terms(
    a: _Occupations, b: _Occupations, steps: _Steps, factor: _SubshellFactor, packing: Packing
) -> Counts:
    """Return Q(L,S) of Σ Π factor, as an array of Python integers.

    The product is over the subshells, and the sum is over the pairs of members that the steps join.
    """
    # A key is the electrons of the current shell placed on each side, and the stage.
    sums: dict[tuple[int, int, _Stage], Packed] = {(0, 0, _NOT_STARTED): ONE}
    for n in sorted(a.shells.keys() | b.shells.keys()):
        for l in range(n):
            next_sums: dict[tuple[int, int, _Stage], Packed] = {}
            for (placed_a, placed_b, stage), value in sums.items():
                allowed_in_b = b.allowed(n, l, placed_b)
                for in_a in a.allowed(n, l, placed_a):
                    for next_stage, gain in steps(stage, l, in_a):
                        in_b = in_a + gain
                        if in_b in allowed_in_b:
                            key = (placed_a + in_a, placed_b + in_b, next_stage)
                            product = value * factor(l, in_a, in_b)
                            next_sums[key] = packing.add(next_sums.get(key, ZERO), product)
            sums = next_sums
        # The next shell starts with no electrons placed.
        sums = {(0, 0, stage): value for (_, _, stage), value in sums.items()}
    total = sums.get((0, 0, _FINISHED))
    if not total:
        return np.zeros((1, 1), object)
    return term_counts(packing.quadrant(total).astype(object))


def _count_pairs(q: Counts, rank: int) -> LinesAndMultiplets:
    """Return Q(J = k) and Q(L = k, S = 0), from Q(L,S) of the product of two sides."""
    # A term of the product has a level with J = k if |k − S| ≤ L ≤ k + S.
    lines = sum(int(q[s, abs(rank - s) : rank + s + 1].sum()) for s in range(len(q)))
    multiplets = int(q[0, rank : rank + 1].sum())  # The slice is empty if L_max < k.
    return LinesAndMultiplets(lines, multiplets)


def _count_self_pairs(q: Counts, odd: int, rank: int) -> LinesAndMultiplets:
    """Count the levels with 2J ≥ k and the terms with 2L ≥ k, which can pair with themselves."""
    levels = 0
    for spin_index, row in enumerate(q.tolist()):
        two_s = 2 * spin_index + odd
        for l, count in enumerate(row):
            two_js = range(abs(2 * l - two_s), 2 * l + two_s + 1, 2)
            levels += count * sum(two_j >= rank for two_j in two_js)
    terms = int(q[:, (rank + 1) // 2 :].sum())
    return LinesAndMultiplets(levels, terms)


def _estimate_seconds(a: _Occupations, b: _Occupations, packing: Packing, l_max: int) -> float:
    """Estimate the time that the sum takes, from the number and the size of its products."""
    seconds = 0.0
    n_stages = 2
    for n in sorted(a.shells.keys() | b.shells.keys()):
        # This is how many values the number of electrons placed so far in the shell can take.
        if n in a.fixed or n in b.fixed:
            n_placed = 1
        else:
            electrons = a.shells.get(n, 0)
            n_placed = min(electrons, 2 * n * n - electrons) + 1
        for l in range(n):
            n_stages = max(n_stages, 2 * l + 4)
            n_occupations = min(n_placed, capacity(l) + 1)
            factor_bits = packing.bits(2 * subshell_l_max(l, min(n_occupations, 2 * l + 1)))
            one_product = product_seconds(packing.bits(l_max) // 2, factor_bits)
            # This bound takes every product at full size, and is up to ten times the measured time.
            seconds += n_stages * n_placed * n_occupations * one_product / 10
    return seconds
