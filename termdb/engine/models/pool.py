"""A pool: subshells that a set of configurations treats alike, so that they are counted as one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate
from math import comb
from typing import NamedTuple

import gmpy2

from termdb.common.iteration import leaves
from termdb.notation.momentum import letter
from termdb.notation.subshell import capacity

SubshellKey = tuple[int, int]  # (n, ℓ)
Words = tuple[str, ...]  # Subshells in their canonical spelling.


def mask_l_values(mask: int) -> list[int]:
    """Several subshells of one shell are a mask, in which bit ℓ stands for nℓ."""
    return [l for l, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]


@lru_cache(maxsize=1 << 12)
def mask_capacity(mask: int) -> int:
    return sum(map(capacity, mask_l_values(mask)))


class Fill(NamedTuple):
    """All the ways to put electrons in a pool with one parity.

    `lone` says whether some subshell then holds exactly one; None admits both.
    """

    electrons: int
    odd: int
    lone: bool | None = None


@dataclass(frozen=True, eq=False)
class Pool:
    masks: tuple[tuple[int, int], ...]  # (n, its subshells), in order of n.
    _counts: dict[tuple[int, bool], tuple[int, int]] = field(default_factory=dict, init=False)

    @cached_property
    def ls(self) -> Counter[int]:
        """How many of its subshells have each ℓ."""
        return Counter(l for _, mask in self.masks for l in mask_l_values(mask))

    @cached_property
    def capacity(self) -> int:
        return sum(capacity(l) * count for l, count in self.ls.items())

    @cached_property
    def first(self) -> SubshellKey:
        n, mask = self.masks[0]
        return n, (mask & -mask).bit_length() - 1

    @property
    def last(self) -> SubshellKey:
        n, mask = self.masks[-1]
        return n, mask.bit_length() - 1

    def active(self, fill: Fill) -> int:
        """Holes count like electrons, unless lone electrons are told apart."""
        holes = self.capacity - fill.electrons
        return min(fill.electrons, holes) if fill.lone is None else fill.electrons

    def l_max(self, electrons: int) -> int:
        """The largest M_L: each subshell with ℓ ≥ m has two states of that m."""
        total, states, left = 0, 0, min(electrons, self.capacity - electrons)
        for m in range(max(self.ls), 0, -1):
            if not left:
                break
            states += 2 * self.ls[m]
            total, left = total + m * min(left, states), left - min(left, states)
        return total

    def count(self, fill: Fill) -> int:
        """The configurations of a fill."""
        electrons = self.active(fill)
        found = self._count(electrons, fill.lone is False)[fill.odd]
        return found - self._count(electrons, True)[fill.odd] if fill.lone else found

    def _count(self, electrons: int, paired: bool) -> tuple[int, int]:
        """The coefficient of z^N in Π (1 + tz + … + (tz)^(4ℓ+2)), even and odd in t = ±1.

        The series is packed in an integer, and the remainder cuts it off after z^N.
        """
        if (electrons, paired) not in self._counts:
            width = comb(self.ls.total() + electrons, electrons).bit_length() + 1
            modulus = gmpy2.mpz(1) << width * (electrons + 1)
            kinds: Counter[tuple[int, int]] = Counter()
            for l, count in self.ls.items():
                kinds[min(capacity(l), electrons), l % 2] += count
            series = {1: 1, -1: 1}
            for t in series:
                for (most, odd), count in kinds.items():
                    ks = (k for k in range(most + 1) if k != 1 or not paired)
                    factor = sum(t ** (k * odd) << k * width for k in ks)
                    series[t] = series[t] * pow(factor, count, modulus) % modulus
            even, odd = (
                int((series[1] + t * series[-1]) % modulus >> width * electrons + 1) for t in series
            )
            self._counts[electrons, paired] = even, odd
        return self._counts[electrons, paired]

    @cached_property
    def _orbitals(self) -> tuple[list[SubshellKey], list[int]]:
        """Its subshells in order, and the room in each together with all later ones."""
        orbitals = [(n, l) for n, mask in self.masks for l in mask_l_values(mask)]
        rooms = accumulate((capacity(l) for _, l in reversed(orbitals)), initial=0)
        return orbitals, list(rooms)[::-1]

    def spellings(self, electrons: int, odd: int | None, lone: bool | None) -> Iterator[Words]:
        """The configurations of a fill, the lowest subshells filled first. None admits both."""
        orbitals, room = self._orbitals
        Step = tuple[int, int, int, bool, Words]

        def occupy(start: int, left: int, l_sum: int, single: bool, words: Words) -> Iterator[Step]:
            for i in range(start, len(orbitals)):
                if room[i] < left:
                    return
                n, l = orbitals[i]
                fewest = max(2 if lone is False else 1, left - room[i + 1])
                for k in range(min(left, capacity(l)), fewest - 1, -1):
                    word = f"{n}{letter(l)}{k}"
                    yield i + 1, left - k, l_sum + k * l, single or k == 1, (*words, word)

        root: Step = (0, electrons, 0, False, ())
        return (
            words
            for _, _, l_sum, single, words in leaves(root, lambda s: occupy(*s) if s[1] else None)
            if odd in (None, l_sum % 2) and lone in (None, single)
        )
