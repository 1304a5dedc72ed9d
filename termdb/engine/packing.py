"""Polynomials that are packed into big integers, so that GMP can multiply them.

A polynomial in q whose coefficients are all below 2^width is held as its value at q = 2^width.
Each coefficient then has a *slot* of `width` bits to itself. For example, with a width of 8 the
polynomial 1 + 2q + q² is the integer 0x010201. Adding or multiplying the integers adds or
multiplies the polynomials, and a shift left by `k * width` bits multiplies by q^k. The method is
known as Kronecker substitution.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

# A packed polynomial. It is a gmpy2.mpz, for which mypy has no type.
Packed = Any
# An array of exact counts. It holds int64 if every sum fits in that, and else Python integers.
Counts = NDArray[Any]

ZERO = gmpy2.mpz(0)
ONE = gmpy2.mpz(1)

_INT64 = np.dtype("<i8")
_UINT32 = np.dtype("<u4")


def slot_width(n_states: int) -> int:
    """Return the bits that a coefficient needs. No coefficient exceeds the number of states."""
    bits = n_states.bit_length()
    if bits < 64:
        # NumPy can read slots of whole bytes without copying them.
        return (bits + 7) // 8 * 8
    # A width above 64 tells `unpack` that the counts do not fit in int64.
    return max(bits, 65)


def times_geometric_sum(polynomial: Packed, length: int, width: int) -> Packed:
    """Multiply a polynomial by 1 + q + … + q^(length−1), with shifts and additions only.

    The sum is built up as in binary exponentiation. Each binary digit of `length` doubles the
    number of its terms, and a digit of 1 then adds one more term.
    """
    product = polynomial
    terms = 1
    for digit in f"{length:b}"[1:]:
        product += product << (terms * width)
        terms *= 2
        if digit == "1":
            product = (product << width) + polynomial
            terms += 1
    return product


def gaussian_binomials(n: int, highest_k: int, width: int) -> list[Packed]:
    """Return [n, k]_q for k = 0…highest_k, from [n, k] = [n, k−1] (q^(n−k+1) − 1) / (q^k − 1).

    Put k fermions into n states that are numbered 0, 1, 2, …. The coefficient of q^i in [n, k]
    counts the ways in which the sum of their numbers is i more than the lowest possible sum.
    """
    binomial = ONE
    binomials = [binomial]
    for k in range(1, highest_k + 1):
        if 2 * k > n:
            binomials.append(binomials[n - k])  # Holes count like fermions.
        else:
            numerator = (binomial << ((n - k + 1) * width)) - binomial
            denominator = (ONE << (k * width)) - 1
            binomial = gmpy2.divexact(numerator, denominator)
            binomials.append(binomial)
    return binomials


@lru_cache(maxsize=4096)
def gaussian_coefficients(n: int, k: int) -> tuple[int, ...]:
    """Return the coefficients of the Gaussian binomial [n, k]_q, the lowest power first."""
    width = int(gmpy2.comb(n, k).bit_length())
    binomial = gaussian_binomials(n, min(k, n - k), width)[-1]
    return tuple(map(int, gmpy2.unpack(binomial, width)))


def unpack(rows: Sequence[Packed], width: int, first: int, length: int) -> Counts:
    """Return an array with one row for each polynomial, and `length` coefficients in each row.

    A row begins with the coefficient of q^first. The polynomials must have no term beyond the
    end of the row.
    """
    shift = first * width
    if width <= 64:
        slot_bytes = width // 8
        row_bytes = length * slot_bytes
        shape = (len(rows), length)
        data = b"".join([(row >> shift).to_bytes(row_bytes, "little") for row in rows])
        if width == 32:
            return np.ndarray(shape, _UINT32, data).astype(np.int64)
        # NumPy has no integers of 3, 5, 6 or 7 bytes. So read eight bytes at the start of each
        # slot, and then mask the bytes that belong to the following slots.
        overlapping = np.ndarray(shape, _INT64, data + bytes(7), 0, (row_bytes, slot_bytes))
        masked: Counts = overlapping & ((1 << min(width, 63)) - 1)
        return masked
    counts = np.zeros((len(rows), length), dtype=object)
    for index, row in enumerate(rows):
        coefficients = list(map(int, gmpy2.unpack(row >> shift, width)))
        counts[index, : len(coefficients)] = coefficients
    return counts
