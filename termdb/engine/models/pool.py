"""A pool is a group of subshells that a set of configurations treats alike.

The set only says how many electrons a pool holds, and not in which of its subshells they are. So
all the ways to arrange them can be counted at once.

Several subshells of one shell n are written as a *mask*: an integer in which bit ℓ stands for nℓ.
"""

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

# The n and ℓ of a subshell.
SubshellKey = tuple[int, int]
# Occupied subshells as they stand in a canonical name, such as ("3d2", "4s1").
SubshellNames = tuple[str, ...]
# A partly filled pool: the index of the next subshell, the electrons still to place, Σℓ so far,
# whether some subshell holds one electron, and the occupied subshells. Listing a model makes
# millions of these, so it is a plain tuple.
_PartlyFilled = tuple[int, int, int, bool, SubshellNames]


def mask_l_values(mask: int) -> list[int]:
    """Return the ℓ of each subshell in a mask, the lowest first."""
    bits_from_lowest = f"{mask:b}"[::-1]
    return [l for l, bit in enumerate(bits_from_lowest) if bit == "1"]


@lru_cache(maxsize=4096)
def mask_capacity(mask: int) -> int:
    """Return how many electrons the subshells in a mask can hold together."""
    return sum(map(capacity, mask_l_values(mask)))


class Fill(NamedTuple):
    """All the ways to put a number of electrons into a pool, with one parity.

    Attributes
    ----------
    electrons
        The number of electrons in the pool.
    odd
        1 if their parity is odd, and 0 if it is even.
    lone
        True if some subshell must hold exactly one electron, False if none may, and None if that
        does not matter.
    """

    electrons: int
    odd: int
    lone: bool | None = None


@dataclass(frozen=True, eq=False)
class Pool:
    """A group of subshells that are counted together.

    Attributes
    ----------
    masks
        The pair (n, mask) for each shell that has subshells in the pool, in order of n.
    """

    masks: tuple[tuple[int, int], ...]
    _cached_counts: dict[tuple[int, bool], tuple[int, int]] = field(
        default_factory=dict, init=False
    )

    @cached_property
    def ls(self) -> Counter[int]:
        """The number of the pool's subshells that have each ℓ."""
        counts: Counter[int] = Counter()
        for _, mask in self.masks:
            counts.update(mask_l_values(mask))
        return counts

    @cached_property
    def capacity(self) -> int:
        """The number of electrons that the pool can hold."""
        return sum(capacity(l) * count for l, count in self.ls.items())

    @cached_property
    def first(self) -> SubshellKey:
        """The n and ℓ of the pool's first subshell."""
        n, mask = self.masks[0]
        lowest_bit = mask & -mask
        return n, lowest_bit.bit_length() - 1

    @property
    def last(self) -> SubshellKey:
        """The n and ℓ of the pool's last subshell."""
        n, mask = self.masks[-1]
        return n, mask.bit_length() - 1

    def active(self, fill: Fill) -> int:
        """Return the number of electrons or of holes with which a fill is counted.

        Holes count like electrons, so the fewer are taken. That does not hold if the fill has a
        condition on lone electrons.
        """
        if fill.lone is not None:
            return fill.electrons
        return min(fill.electrons, self.capacity - fill.electrons)

    def l_max(self, electrons: int) -> int:
        """Return the largest M_L of so many electrons, by filling the states of highest m first."""
        remaining = min(electrons, self.capacity - electrons)
        total = 0
        states_with_m = 0
        for m in range(max(self.ls), 0, -1):
            if not remaining:
                break
            states_with_m += 2 * self.ls[m]  # Each subshell with ℓ ≥ m has two such states.
            placed = min(remaining, states_with_m)
            total += m * placed
            remaining -= placed
        return total

    def count(self, fill: Fill) -> int:
        """Return the number of configurations in a fill."""
        electrons = self.active(fill)
        if fill.lone is None:
            return self._count_by_parity(electrons, forbid_lone=False)[fill.odd]
        without_lone = self._count_by_parity(electrons, forbid_lone=True)[fill.odd]
        if not fill.lone:
            return without_lone
        return self._count_by_parity(electrons, forbid_lone=False)[fill.odd] - without_lone

    def _count_by_parity(self, electrons: int, forbid_lone: bool) -> tuple[int, int]:
        """Return the numbers of even and of odd configurations of N electrons in the pool.

        Take the coefficient of z^N in Π (1 + tz + … + (tz)^(4ℓ+2)), with one factor for each
        subshell. With t = 1 it is even + odd, and with t = (−1)^ℓ it is even − odd. To forbid
        lone electrons, the term tz is left out.
        """
        key = (electrons, forbid_lone)
        if key not in self._cached_counts:
            width = comb(self.ls.total() + electrons, electrons).bit_length() + 1
            # The series are packed. The remainder by this modulus cuts one off after z^N.
            modulus = gmpy2.mpz(1) << (width * (electrons + 1))
            # Subshells that have the same factor up to z^N are multiplied as one power.
            equal_factors: Counter[tuple[int, int]] = Counter()
            for l, count in self.ls.items():
                equal_factors[min(capacity(l), electrons), l % 2] += count
            products = []
            for sign in (1, -1):
                product = 1
                for (highest_power, l_is_odd), count in equal_factors.items():
                    t = sign if l_is_odd else 1
                    powers = [k for k in range(highest_power + 1) if k != 1 or not forbid_lone]
                    factor = sum(t**k << (k * width) for k in powers)
                    product = product * pow(factor, count, modulus) % modulus
                products.append(product)
            plus, minus = products
            shift = width * electrons + 1  # This takes the coefficient of z^N, and halves it.
            even = ((plus + minus) % modulus) >> shift
            odd = ((plus - minus) % modulus) >> shift
            self._cached_counts[key] = (int(even), int(odd))
        return self._cached_counts[key]

    @cached_property
    def subshells(self) -> list[SubshellKey]:
        """The n and ℓ of all the pool's subshells, in order."""
        subshells = []
        for n, mask in self.masks:
            subshells += [(n, l) for l in mask_l_values(mask)]
        return subshells

    @cached_property
    def _capacity_from(self) -> list[int]:
        """At index i, the capacity of subshell i and all later ones together. It ends with 0."""
        from_the_end = accumulate((capacity(l) for _, l in reversed(self.subshells)), initial=0)
        return list(from_the_end)[::-1]

    def configurations(
        self, electrons: int, odd: int | None, lone: bool | None
    ) -> Iterator[SubshellNames]:
        """Yield each configuration of so many electrons, with the lowest subshells filled first.

        `odd` and `lone` are as in `Fill`. Either may be None, which allows both of its values.
        """
        subshells = self.subshells
        capacity_from = self._capacity_from
        least_occupation = 2 if lone is False else 1

        def occupy_next(partly_filled: _PartlyFilled) -> Iterator[_PartlyFilled]:
            """Yield each choice of the next occupied subshell and of its occupation."""
            start, remaining, l_sum, has_lone, names = partly_filled
            for index in range(start, len(subshells)):
                if capacity_from[index] < remaining:
                    return
                n, l = subshells[index]
                fewest = max(least_occupation, remaining - capacity_from[index + 1])
                for occupation in range(min(remaining, capacity(l)), fewest - 1, -1):
                    yield (
                        index + 1,
                        remaining - occupation,
                        l_sum + occupation * l,
                        has_lone or occupation == 1,
                        (*names, f"{n}{letter(l)}{occupation}"),
                    )

        def children(partly_filled: _PartlyFilled) -> Iterator[_PartlyFilled] | None:
            remaining = partly_filled[1]
            return occupy_next(partly_filled) if remaining else None

        empty: _PartlyFilled = (0, electrons, 0, False, ())
        for _, _, l_sum, has_lone, names in leaves(empty, children):
            if odd in (None, l_sum % 2) and lone in (None, has_lone):
                yield names
