"""Exact coefficients of a large sum of products of subshells' distributions.

A distribution P(M_L, M_S) is represented by χ = Σ P cos(M_L θ) cos(M_S φ), on a grid of angles
(θ, φ). The χ of a product is the product of the χ, angle by angle. A coefficient P is then the mean
of χ cos(M_L θ) cos(M_S φ) over the grid. With θ = φ, the same gives P(M_J).

Nothing is rounded, because e^(iθ) is a root of unity among the integers modulo a prime. The
Chinese remainder theorem joins the results of several primes into the exact count.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import gmpy2
import numpy as np
from numpy.typing import NDArray

from termdb.common.progress import report_progress
from termdb.notation.subshell import capacity

# One number modulo a prime for each angle.
Residues = NDArray[np.int64]

# With primes of this size, a residue and this many products of residues can be added in int64.
PRIME_BITS = 28
_PRODUCTS_PER_REDUCTION = 127
# So many angles are taken at a time, which keeps the arrays in the processor's cache.
_BATCH_ANGLES = 4096


class SubshellProduct(NamedTuple):
    """The product of the distributions of ℓ^in_a and ℓ^in_b."""

    l: int
    in_a: int
    in_b: int


# One layer of a sum of products. It gives each of its partial sums as a list of terms. A term is
# the key of a partial sum in the layer before, and the factor by which that is multiplied. Before
# the first layer every partial sum is 1, and the last layer holds only the total.
SumLayer = dict[Hashable, list[tuple[Hashable, SubshellProduct]]]


class Coefficient(NamedTuple):
    """A multiple of P(M, M_S). On the grid of M_J, M is M_J and `two_m_s` is 0. Else M is M_L."""

    multiple: int
    two_m: int
    two_m_s: int = 0


class WantedCoefficients(NamedTuple):
    """A sum of products, and those of its coefficients that are to be added up."""

    layers: list[SumLayer]
    coefficients: list[Coefficient]


@dataclass(frozen=True)
class AngleGrid:
    """The angles θ = 2π orbital / period and φ = 2π spin / period.

    χ is even in each angle, so only the angles up to π are kept. `copies` is the number of angles
    of the whole grid that each stands for.
    """

    period: int
    orbital: NDArray[np.int64]
    spin: NDArray[np.int64]
    copies: NDArray[np.int64]

    @staticmethod
    def for_m_j(reach: int) -> "AngleGrid":
        """Return a grid that is exact if the largest M_J and the wanted one add up to `reach`."""
        angles, copies = _half_circle(reach + 1)
        return AngleGrid(reach + 1, angles, angles, copies)

    @staticmethod
    def for_m_l_and_m_s(orbital_reach: int, spin_reach: int) -> "AngleGrid":
        """Return a grid for P(M_L, M_S), with a reach for each projection as in `for_m_j`."""
        spin_period = spin_reach + 1
        spin_step = orbital_reach // spin_period + 1
        period = spin_step * spin_period
        orbital, orbital_copies = _half_circle(period)
        spin, spin_copies = _half_circle(spin_period)
        orbital, spin = np.meshgrid(orbital, spin * spin_step)
        copies = np.outer(spin_copies, orbital_copies)
        return AngleGrid(period, orbital.ravel(), spin.ravel(), copies.ravel())

    def batches(self) -> Iterator["AngleGrid"]:
        """Yield the grid in pieces."""
        for first in range(0, len(self.copies), _BATCH_ANGLES):
            piece = slice(first, first + _BATCH_ANGLES)
            yield AngleGrid(self.period, self.orbital[piece], self.spin[piece], self.copies[piece])


def _half_circle(period: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the angles from 0 to π, and their copies. Only 0 and π have no mirror image."""
    angles = np.arange(period // 2 + 1, dtype=np.int64)
    return angles, np.where(2 * angles % period == 0, 1, 2)


def add_coefficients(
    wanted: Sequence[WantedCoefficients], grid: AngleGrid, bound: int, description: str
) -> int:
    """Return the sum of all the wanted coefficients, which must lie between 0 and `bound`."""
    factors: set[SubshellProduct] = set()
    for each in wanted:
        for layer in each.layers:
            for terms in layer.values():
                factors.update(factor for _, factor in terms)
    if not factors:
        return 0
    # A half-integer M needs the half angles, and so a root of twice the period.
    primes = _primes_with_roots(2 * grid.period, bound)
    batches = list(grid.batches())
    n_angles = int(grid.copies.sum())

    result = 0
    modulus = 1
    for prime_index, prime in enumerate(primes):
        two_cosines = _two_cosines(2 * grid.period, prime)
        residue = 0
        for batch_index, batch in enumerate(batches):
            chi = _factor_values(factors, batch, two_cosines, prime)
            for each in wanted:
                if each.layers:
                    weights = _weights(each.coefficients, batch, two_cosines, prime)
                    residue += int((_evaluate(each.layers, chi, prime) * weights % prime).sum())
            done = prime_index * len(batches) + batch_index + 1
            report_progress(description, done, len(primes) * len(batches))
        # Take the mean. The weights are products of two doubled cosines, which explains the 4.
        residue *= pow(4 * n_angles, -1, prime)
        result += modulus * ((residue - result) * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return result


def _primes_with_roots(order: int, bound: int) -> list[int]:
    """Return primes that have roots of unity of this order, and whose product exceeds `bound`."""
    primes = []
    product = 1
    highest = (2**PRIME_BITS - 2) // order * order + 1
    for candidate in range(highest, order, -order):
        if gmpy2.is_prime(candidate):
            primes.append(candidate)
            product *= candidate
            if product > bound:
                return primes
    # The limits on the size of a configuration leave several times as many primes as are needed.
    raise AssertionError(f"too few primes have a root of unity of order {order}")


def _two_cosines(order: int, prime: int) -> Residues:
    """Return 2 cos(2π k / order) = w^k + w^(−k) for each k, where w is a root of that order."""
    for base in range(2, prime):
        root = pow(base, (prime - 1) // order, prime)
        powers = [1]
        power = root
        while power != 1:
            powers.append(power)
            power = power * root % prime
        if len(powers) == order:  # Otherwise the root's order is only a divisor of this one.
            break
    values = np.array(powers, dtype=np.int64)
    two_cosines: Residues = (values + values[-np.arange(order)]) % prime
    return two_cosines


def _factor_values(
    factors: set[SubshellProduct], grid: AngleGrid, two_cosines: Residues, prime: int
) -> dict[SubshellProduct, Residues]:
    """Return the χ of each factor.

    The χ of ℓ^N is the coefficient of z^N in the product of 1 + 2z cos(mθ + φ/2) + z², over
    m = −ℓ … ℓ. So each ℓ follows from the one before. Holes count like electrons.
    """
    by_l: dict[int, list[tuple[SubshellProduct, int, int]]] = {}
    most_active = 0
    for factor in factors:
        active_a = min(factor.in_a, capacity(factor.l) - factor.in_a)
        active_b = min(factor.in_b, capacity(factor.l) - factor.in_b)
        by_l.setdefault(factor.l, []).append((factor, active_a, active_b))
        most_active = max(most_active, active_a, active_b)

    values = {}
    chi = np.zeros((most_active + 1, len(grid.copies)), dtype=np.int64)
    chi[0] = 1
    for l in range(max(by_l) + 1):
        for m in {-l, l}:
            two_cosine = two_cosines[(2 * m * grid.orbital + grid.spin) % len(two_cosines)]
            before = chi.copy()
            chi[1:] += two_cosine * before[:-1]
            chi[2:] += before[:-2]
            chi %= prime
        for factor, active_a, active_b in by_l.get(l, []):
            values[factor] = chi[active_a] * chi[active_b] % prime
    return values


def _evaluate(layers: list[SumLayer], chi: dict[SubshellProduct, Residues], prime: int) -> Residues:
    """Return the χ of a sum of products."""
    sums: dict[Hashable, Residues] = {}
    for layer in layers:
        next_sums = {}
        for key, terms in layer.items():
            total = np.zeros_like(chi[terms[0][1]])
            for count, (source, factor) in enumerate(terms, start=1):
                total += sums.get(source, 1) * chi[factor]
                if count % _PRODUCTS_PER_REDUCTION == 0:
                    total %= prime
            next_sums[key] = total % prime
        sums = next_sums
    (total,) = sums.values()
    return total


def _weights(
    coefficients: list[Coefficient], grid: AngleGrid, two_cosines: Residues, prime: int
) -> Residues:
    """Return the sum of 2 cos(Mθ) · 2 cos(M_S φ) over the coefficients, with all multiples."""
    weights = np.zeros_like(grid.copies)
    for coefficient in coefficients:
        orbital = two_cosines[coefficient.two_m * grid.orbital % len(two_cosines)]
        spin = two_cosines[coefficient.two_m_s * grid.spin % len(two_cosines)]
        weights += coefficient.multiple * (orbital * spin % prime)
    return weights * grid.copies % prime
