"""The lines and multiplets of all the one-jump arrays between two superconfigurations.

An array has Q(J = k) lines and Q(L = k, S = 0) multiplets, where Q is that of the product of its
two sides. With p_N the distribution of ℓ^N, a spectator subshell puts p_N² into that product, the
one that the electron leaves p_N p_(N−1), and the one that it enters p_N p_(N+1). The sum over all
members goes one subshell at a time, carrying the electrons placed and how far the jump has got.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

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

# None before the jump, then (what the first of its two subshells gains, its ℓ), and _DONE after.
Jump = tuple[int, int] | None
_DONE = (0, 0)
# How a jump goes on in a subshell of ℓ with N electrons: (the jump after it, what it gains).
Moves = Callable[[Jump, int, int], Iterator[tuple[Jump, int]]]
Weight = Callable[[int, int, int], Packed]  # Of ℓ, and its electrons on each side.


@dataclass(frozen=True)
class _Side:
    """For each shell its electrons, and unless it is given whole those of each subshell."""

    shells: dict[int, int]
    fixed: dict[int, dict[int, int]]

    @staticmethod
    def of(spec: Spec) -> "_Side":
        fixed: dict[int, dict[int, int]] = defaultdict(dict)
        for s in spec.subshells:
            if s.n is None:
                raise NotationError(f"{spec} needs principal numbers beside a superconfiguration")
            fixed[s.n][s.l] = s.occupation
        shells = {n: sum(held.values()) for n, held in fixed.items()}
        if isinstance(spec, Superconfiguration):
            shells |= {shell.n: shell.occupation for shell in spec.shells}
        return _Side(shells, dict(fixed))

    def shared_with(self, other: "_Side") -> "_Side | None":
        both = self.fixed.keys() & other.fixed.keys()
        agree = self.shells == other.shells and all(self.fixed[n] == other.fixed[n] for n in both)
        return _Side(self.shells, self.fixed | other.fixed) if agree else None

    def allows(self, n: int, l: int, placed: int) -> range:
        """The electrons of nℓ, after `placed` in the subshells below it."""
        if n in self.fixed:
            return range(held := self.fixed[n].get(l, 0), held + 1)
        left = self.shells.get(n, 0) - placed
        return range(max(0, left - 2 * n * n + 2 * (l + 1) ** 2), min(left, capacity(l)) + 1)


def _sum(a: _Side, b: _Side, moves: Moves, weight: Weight, add: Callable[..., Packed]) -> Packed:
    """Σ over the pairs of members that the moves join, of the product of their weights."""
    sums: dict[tuple[int, int, Jump], Packed] = {(0, 0, None): ONE}
    for n in sorted(a.shells.keys() | b.shells.keys()):
        for l in range(n):
            following: dict[tuple[int, int, Jump], Packed] = {}
            for (in_a, in_b, jump), value in sums.items():
                theirs = b.allows(n, l, in_b)
                for held in a.allows(n, l, in_a):
                    for after, gain in moves(jump, l, held):
                        if held + gain in theirs:
                            key = in_a + held, in_b + held + gain, after
                            product = value * weight(l, held, held + gain)
                            following[key] = add(following.get(key, ZERO), product)
            sums = following
        sums = {(0, 0, jump): value for (_, _, jump), value in sums.items()}
    return sums.get((0, 0, _DONE), ZERO)


def count_between(first: Spec, second: Spec, multipole: Multipole) -> tuple[int, int]:
    """(lines, multiplets). An array between members that both sides have counts once."""
    a, b = _Side.of(first), _Side.of(second)
    extents = [
        extent(s.pattern) if isinstance(s, Configuration) else s.extent for s in (first, second)
    ]
    l_max, two_s_max = map(sum, zip(*extents, strict=True))
    packing = Packing(slot_width(first.n_states * second.n_states), two_s_max + 1)
    _check_work(a, b, packing, l_max, f"counting the lines from {first} to {second}")

    @cache
    def single(l: int, electrons: int) -> Packed:
        fill = Fill(electrons, l * electrons % 2)
        return packing.of_fills(Pool(((l + 1, 1 << l),)), [fill])[fill]

    @cache
    def pair(l: int, here: int, there: int) -> Packed:
        return single(l, here) * single(l, there)

    def jumps(jump: Jump, l: int, held: int) -> Iterator[tuple[Jump, int]]:
        yield jump, 0
        if jump is None:
            yield from (((gain, l), gain) for gain in (-1, 1))
        elif jump != _DONE and multipole.drives(jump[1], l):
            yield _DONE, -jump[0]

    def within(jump: Jump, l: int, held: int) -> Iterator[tuple[Jump, int]]:
        yield _DONE if 0 < held < capacity(l) and multipole.drives(l, l) else jump, 0

    def counts(a: _Side, b: _Side, moves: Moves) -> tuple[int, int]:
        q = _terms(packing, _sum(a, b, moves, pair, packing.add))
        rank = multipole.rank
        lines = sum(int(q[s, abs(rank - s) : rank + s + 1].sum()) for s in range(len(q)))
        return lines, int(q[0, rank : rank + 1].sum())

    lines, multiplets = counts(a, b, jumps)
    if shared := a.shared_with(b):
        twice, pairs = counts(shared, shared, jumps), counts(shared, shared, within)
        alone = _sum(shared, shared, within, lambda l, held, _: single(l, held), packing.add)
        own = _own(_terms(packing, alone), first.n_electrons % 2, multipole.rank)
        lines += (pairs[0] - own[0] - twice[0]) // 2
        multiplets += (pairs[1] - own[1] - twice[1]) // 2
    return lines, multiplets


def _terms(packing: Packing, value: Packed) -> Counts:
    """Q(L,S) as an array [⌊S⌋, L] of Python integers."""
    return (
        term_counts(packing.quadrant(value).astype(object)) if value else np.zeros((1, 1), object)
    )


def _own(q: Counts, odd: int, rank: int) -> tuple[int, int]:
    """The levels with 2J ≥ k and the terms with 2L ≥ k, which the product pairs with themselves."""
    levels = sum(
        count * sum(two_j >= rank for two_j in range(abs(2 * l - two_s), 2 * l + two_s + 1, 2))
        for two_s, row in zip(range(odd, 2 * len(q), 2), q.tolist(), strict=True)
        for l, count in enumerate(row)
    )
    return levels, int(q[:, (rank + 1) // 2 :].sum())


def _check_work(a: _Side, b: _Side, packing: Packing, l_max: int, what: str) -> None:
    """A bound on the products, each at full size, runs to ten times the measured time."""
    seconds, jumps = 0.0, 2
    for n in sorted(a.shells.keys() | b.shells.keys()):
        electrons = a.shells.get(n, 0)
        placings = 1 if n in a.fixed or n in b.fixed else min(electrons, 2 * n * n - electrons) + 1
        for l in range(n):
            jumps = max(jumps, 2 * l + 4)
            choices = min(placings, capacity(l) + 1)
            own = packing.bits(2 * subshell_l_max(l, min(choices, 2 * l + 1)))
            each = product_seconds(packing.bits(l_max) // 2, own)
            seconds += jumps * placings * choices * each / 10
    check_work(what, seconds)
