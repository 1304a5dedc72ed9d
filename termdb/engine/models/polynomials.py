"""Distributions of x = M_S + stride · M_L, each packed into one integer.

With a stride of 1, x is M_J. With a stride above 2 S_max, every pair (M_L, M_S) has an x of its
own, so that the one integer holds the whole of P(M_L, M_S).

A distribution is even in x, and its lowest term is kept in the lowest slot. So its centre is at
half its length. A product then needs no shift, and a sum only has to align the two centres.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import gmpy2

from termdb.engine.models.pool import Fill, Pool
from termdb.engine.packing import ONE, ZERO, Counts, Packed, unpack
from termdb.errors import LimitError

_MAX_SECONDS = 60
_BITS_PER_GB = 2**33
_MAX_BITS = 2 * _BITS_PER_GB

_shorter_limit: ContextVar[float] = ContextVar("shorter_limit", default=_MAX_SECONDS)


def product_seconds(first_bits: int, second_bits: int) -> float:
    """Estimate the time to multiply two integers of these sizes and add the product to a sum.

    The constants are fitted to measured times.
    """
    longer = max(first_bits, second_bits)
    shorter = min(first_bits, second_bits, 2**20)
    return 2e-6 + 7e-12 * longer * math.pow(shorter + 64, 0.45)


@contextmanager
def shorter_time_limit(seconds: float) -> Iterator[None]:
    """Inside this block, make `check_work` refuse any calculation estimated to take longer."""
    token = _shorter_limit.set(seconds)
    try:
        yield
    finally:
        _shorter_limit.reset(token)


def check_work(what: str, seconds: float, bits_held: float = 0) -> None:
    """Refuse a calculation whose estimated time or memory is past the limit."""
    if seconds > _MAX_SECONDS:
        raise LimitError(
            f"{what} would take about {seconds / 60:,.0f} minutes, past the limit of about one: "
            "take fewer electrons or shells"
        )
    if seconds > _shorter_limit.get():
        raise LimitError(f"{what} would take more than a few seconds")
    if bits_held > _MAX_BITS:
        raise LimitError(
            f"{what} would need about {bits_held / _BITS_PER_GB:,.0f} GB of memory, past the limit "
            f"of {_MAX_BITS // _BITS_PER_GB} GB: take fewer electrons or shells"
        )


class _SignedSeries(NamedTuple):
    """At index N, the sum and the difference of the even and odd distributions of N electrons."""

    even_plus_odd: list[Packed]
    even_minus_odd: list[Packed]

    def of_parity(self, electrons: int, odd: int) -> Packed:
        if odd:
            return (self.even_plus_odd[electrons] - self.even_minus_odd[electrons]) >> 1
        return (self.even_plus_odd[electrons] + self.even_minus_odd[electrons]) >> 1


@dataclass(frozen=True)
class Packing:
    """The layout of the packed distributions in one calculation.

    Attributes
    ----------
    width
        The number of bits for each coefficient.
    stride
        The number of slots from one M_L to the next.
    """

    width: int
    stride: int

    def bits(self, l_max: int) -> int:
        """Return an upper bound on the size in bits of a distribution with this L_max."""
        return (2 * l_max + 1) * self.stride * self.width

    def two_x_max(self, distribution: Packed) -> int:
        """Return twice the largest x in a distribution, which is the index of its highest slot."""
        return int(distribution.bit_length() - 1) // self.width

    def add(self, first: Packed, second: Packed) -> Packed:
        """Return the sum of two distributions, after shifting the shorter to the same centre."""
        if not (first and second):
            return first or second
        shift = (self.two_x_max(first) - self.two_x_max(second)) // 2 * self.width
        if shift >= 0:
            return first + (second << shift)
        return (first << -shift) + second

    def upper_half(self, distribution: Packed) -> Counts:
        """Return the coefficients for x ≥ 0, padded with zeros to whole strides and one more."""
        two_x_max = self.two_x_max(distribution)
        n_strides = two_x_max // 2 // self.stride + 2
        centre = (two_x_max + 1) // 2
        half: Counts = unpack([distribution], self.width, centre, n_strides * self.stride)[0]
        return half

    def quadrant(self, distribution: Packed) -> Counts:
        """Return P for M_L, M_S ≥ 0, as an array with the indices [⌊M_S⌋, M_L]."""
        # The second half of each stride holds the negative M_S of the next M_L.
        n_spins = (self.stride + 1 - self.two_x_max(distribution) % 2) // 2
        return self.upper_half(distribution).reshape(-1, self.stride).T[:n_spins]

    def fill_distributions(self, pool: Pool, fills: Collection[Fill]) -> dict[Fill, Packed]:
        """Return the distribution of each fill, summed over all its configurations."""
        most_electrons = max(map(pool.active, fills))
        unrestricted = self._series(pool, most_electrons, forbid_lone=False)
        without_lone = unrestricted
        if any(fill.lone is not None for fill in fills):
            without_lone = self._series(pool, most_electrons, forbid_lone=True)

        distributions = {}
        for fill in fills:
            electrons = pool.active(fill)
            if fill.lone is None:
                distribution = unrestricted.of_parity(electrons, fill.odd)
            elif fill.lone:
                distribution = unrestricted.of_parity(electrons, fill.odd)
                distribution -= without_lone.of_parity(electrons, fill.odd)
            else:
                distribution = without_lone.of_parity(electrons, fill.odd)
            empty_slots = distribution.bit_scan1() // self.width
            distributions[fill] = distribution >> (empty_slots * self.width)
        return distributions

    def fill_seconds(self, pool: Pool, fills: Collection[Fill]) -> float:
        """Estimate the time that `fill_distributions` takes."""
        most_electrons = max(map(pool.active, fills))
        bits = self.bits(max(pool.ls)) * most_electrons
        n_series = 2
        if any(fill.lone is not None for fill in fills):
            n_series += 2 * len(pool.ls)
        return n_series * most_electrons**2 / 2 * product_seconds(bits // 2, bits // 4)

    def _series(self, pool: Pool, most_electrons: int, forbid_lone: bool) -> _SignedSeries:
        """Return the distributions e_N of N = 0…most_electrons electrons in a pool.

        e_N is the N-th elementary symmetric polynomial of the one-electron terms q^x. If the terms
        of odd ℓ get a minus sign, so do the odd configurations. That separates the two parities.
        """
        even_l = self._power_sums(pool.ls, 0, most_electrons, forbid_lone)
        odd_l = self._power_sums(pool.ls, 1, most_electrons, forbid_lone)
        unsigned = []
        signed = []
        for power, (even, odd) in enumerate(zip(even_l, odd_l, strict=True)):
            unsigned.append(even + odd)
            signed.append(even - odd if power % 2 else even + odd)
        return _SignedSeries(_to_elementary(unsigned), _to_elementary(signed))

    def _power_sums(
        self, ls: Counter[int], l_parity: int, highest_power: int, forbid_lone: bool
    ) -> list[Packed]:
        """Return p_k = Σ q^(kx) for k = 0…highest_power, over the states of even or of odd ℓ.

        To forbid lone electrons, e_1 is removed from the series of each subshell. That series is
        then turned back into power sums, because power sums add over subshells.
        """
        highest_l = max(ls)
        chosen = {l: count for l, count in ls.items() if l % 2 == l_parity}
        if not forbid_lone:
            return self._one_electron_sums(chosen, highest_l, highest_power)
        sums = [ZERO] * (highest_power + 1)
        for l, count in chosen.items():
            series = _to_elementary(self._one_electron_sums({l: 1}, highest_l, highest_power))
            if highest_power >= 1:
                series[1] = ZERO
            for power, subshell_sum in enumerate(_to_power_sums(series)):
                sums[power] += count * subshell_sum
        return sums

    def _one_electron_sums(
        self, ls: dict[int, int], highest_l: int, highest_power: int
    ) -> list[Packed]:
        """Return p_k = Σ q^(kx) over all the one-electron states of some subshells.

        `ls` gives the number of subshells with each ℓ. So that no power is negative, x is here
        stride · (m + highest_l) for spin down, and one more for spin up. The unused p_0 is zero.
        """
        down_to_zero = []  # This has the number of orbitals with each m, from the highest m to 0.
        orbitals = 0
        for m in range(highest_l, -1, -1):
            orbitals += ls.get(m, 0)
            down_to_zero.append(orbitals)
        orbitals_by_m = down_to_zero + down_to_zero[-2::-1]
        sums = [ZERO]
        for power in range(1, highest_power + 1):
            one_spin = gmpy2.pack(orbitals_by_m, power * self.stride * self.width)
            both_spins = (ONE << (power * self.width)) + 1
            sums.append(one_spin * both_spins)
        return sums


def _alternating_sum(terms: Iterable[Packed]) -> Packed:
    total = ZERO
    for index, term in enumerate(terms):
        total += -term if index % 2 else term
    return total


def _to_elementary(power_sums: Sequence[Packed]) -> list[Packed]:
    """Return e_0, e_1, … from the Newton-Girard identity N e_N = p_1 e_(N−1) − p_2 e_(N−2) + …."""
    elementary = [ONE]
    for n in range(1, len(power_sums)):
        total = _alternating_sum(power_sums[k] * elementary[n - k] for k in range(1, n + 1))
        elementary.append(total // n)
    return elementary


def _to_power_sums(elementary: Sequence[Packed]) -> list[Packed]:
    """Return the power sums, from ±p_N = N e_N − (p_1 e_(N−1) − p_2 e_(N−2) + …), + for odd N."""
    power_sums = [ZERO]
    for n in range(1, len(elementary)):
        lower_terms = _alternating_sum(power_sums[k] * elementary[n - k] for k in range(1, n))
        rest = n * elementary[n] - lower_terms
        power_sums.append(rest if n % 2 else -rest)
    return power_sums
