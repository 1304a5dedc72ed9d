"""Distributions of M_S + stride · M_L, each packed in one integer.

With a stride of 1 that is the distribution of M_J. With a stride above 2 S_max it holds the whole
of P(M_L, M_S). A distribution is even, and is kept with its lowest term in the lowest slot: so its
length gives its centre, a product needs no shift, and a sum only has to align the centres.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import gmpy2

from termdb.engine.models.pool import Fill, Pool
from termdb.engine.packing import ONE, ZERO, Counts, Packed, unpack
from termdb.errors import LimitError

_MOST_SECONDS = 60
_MOST_BITS = 2**34


def product_seconds(a: int, b: int) -> float:
    """About how long GMP and Python take to multiply and add integers of so many bits."""
    return 2e-6 + 7e-12 * max(a, b) * math.pow(min(a, b, 2**20) + 64, 0.45)


def check_work(what: str, seconds: float, bits_held: float = 0) -> None:
    if seconds > _MOST_SECONDS:
        raise LimitError(
            f"{what} would take about {seconds / 60:,.0f} minutes, past the limit of about one: "
            "take fewer electrons or shells"
        )
    if bits_held > _MOST_BITS:
        raise LimitError(
            f"{what} would need about {bits_held / 2**33:,.0f} GB of memory, past the limit of "
            f"{_MOST_BITS // 2**33}"
        )


@dataclass(frozen=True)
class Packing:
    width: int  # Bits a coefficient.
    stride: int

    def bits(self, l_max: int) -> int:
        """A bound on the size of a distribution that reaches so far."""
        return (2 * l_max + 1) * self.stride * self.width

    def reach(self, value: Packed) -> int:
        """Twice its largest M_S + stride · M_L."""
        return int(value.bit_length() - 1) // self.width

    def add(self, a: Packed, b: Packed) -> Packed:
        if not (a and b):
            return a or b
        margin = (self.reach(a) - self.reach(b)) // 2 * self.width
        return a + (b << margin) if margin >= 0 else (a << -margin) + b

    def upper_half(self, value: Packed) -> Counts:
        """The coefficients from 0 or 1/2 up, and then zeros to the end of a further stride."""
        reach = self.reach(value)
        length = (reach // 2 // self.stride + 2) * self.stride
        half: Counts = unpack([value], self.width, (reach + 1) // 2, length)[0]
        return half

    def quadrant(self, value: Packed) -> Counts:
        """P as an array [⌊M_S⌋, M_L], for M_L, M_S ≥ 0."""
        spins = (self.stride + 1 - self.reach(value) % 2) // 2
        return self.upper_half(value).reshape(-1, self.stride).T[:spins]

    def of_fills(self, pool: Pool, fills: Collection[Fill]) -> dict[Fill, Packed]:
        """The distribution of each fill, summed over its configurations.

        N electrons give the N-th elementary symmetric polynomial of the one-electron terms. Giving
        those of odd ℓ the sign t = ±1 parts the even configurations from the odd.
        """
        series = {}
        for paired in {fill.lone is not None for fill in fills} | {False}:
            most = max(map(pool.active, fills))
            even, odd = (self._power_sums(pool.ls, parity, most, paired) for parity in (0, 1))
            plus, minus = (
                _elementary([a + t**j * b for j, (a, b) in enumerate(zip(even, odd, strict=True))])
                for t in (1, -1)
            )
            series[paired] = plus, minus

        def of(fill: Fill, paired: bool) -> Packed:
            plus, minus = (values[pool.active(fill)] for values in series[paired])
            return (plus - minus if fill.odd else plus + minus) >> 1

        values = {f: of(f, f.lone is False) - (of(f, True) if f.lone else 0) for f in fills}
        return {f: v >> v.bit_scan1() // self.width * self.width for f, v in values.items()}

    def fills_seconds(self, pool: Pool, fills: Collection[Fill]) -> float:
        most = max(map(pool.active, fills))
        size = self.bits(max(pool.ls)) * most
        series = 2 + 2 * len(pool.ls) * any(fill.lone is not None for fill in fills)
        return series * most**2 / 2 * product_seconds(size // 2, size // 4)

    def _power_sums(self, ls: Counter[int], odd: int, most: int, paired: bool) -> list[Packed]:
        """p_j = Σ q^(j x) over the one-electron states of even or of odd ℓ, for j = 0…most.

        `paired` strikes the term of one electron from each subshell's series first.
        """
        top = max(ls)
        chosen = {l: count for l, count in ls.items() if l % 2 == odd}
        if not paired:
            return self._state_sums(chosen, top, most)
        sums = [ZERO] * (most + 1)
        for l, count in chosen.items():
            series = _elementary(self._state_sums({l: 1}, top, most))
            series[1:2] = [ZERO] * min(most, 1)
            sums = [a + count * b for a, b in zip(sums, _to_power_sums(series), strict=True)]
        return sums

    def _state_sums(self, ls: dict[int, int], top: int, most: int) -> list[Packed]:
        """Here x = stride · (m + top), and one more for spin up."""
        half, having = [], 0
        for m in range(top, -1, -1):
            having += ls.get(m, 0)
            half.append(having)
        orbits = half + half[-2::-1]
        return [ZERO] + [
            gmpy2.pack(orbits, j * self.stride * self.width) * ((ONE << j * self.width) + 1)
            for j in range(1, most + 1)
        ]


def _alternating(terms: Iterable[Packed]) -> Packed:
    total = ZERO
    for i, term in enumerate(terms):
        total += -term if i % 2 else term
    return total


def _elementary(sums: Sequence[Packed]) -> list[Packed]:
    """Newton and Girard: N e_N = p_1 e_(N−1) − p_2 e_(N−2) + …"""
    found = [ONE]
    for n in range(1, len(sums)):
        found.append(_alternating(sums[j] * found[n - j] for j in range(1, n + 1)) // n)
    return found


def _to_power_sums(series: Sequence[Packed]) -> list[Packed]:
    """The same identity, solved for p_N."""
    sums = [ZERO]
    for n in range(1, len(series)):
        rest = n * series[n] - _alternating(sums[j] * series[n - j] for j in range(1, n))
        sums.append(rest if n % 2 else -rest)
    return sums
