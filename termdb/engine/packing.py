"""Polynomials packed into big integers (Kronecker substitution), so that GMP multiplies them.

A polynomial with coefficients below 2^width is held as its value at q = 2^width.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

Packed = Any  # gmpy2.mpz
Counts = NDArray[Any]  # int64 where every sum fits in it, else Python integers as objects

ZERO, ONE = gmpy2.mpz(0), gmpy2.mpz(1)
_INT64, _UINT32 = np.dtype("<i8"), np.dtype("<u4")


def slot_width(n_states: int) -> int:
    """Bits a coefficient, given the number of states, which bounds them all."""
    bits = n_states.bit_length()
    # NumPy reads whole bytes in place. A width above 64 marks counts that int64 cannot hold.
    return (bits + 7) // 8 * 8 if bits < 64 else max(bits, 65)


def times_run(polynomial: Packed, length: int, width: int) -> Packed:
    """The product with 1 + q + … + q^(length−1), by doubling the run: shifts and sums alone."""
    product, run = polynomial, 1
    for bit in f"{length:b}"[1:]:
        product += product << run * width
        run *= 2
        if bit == "1":
            product = (product << width) + polynomial
            run += 1
    return product


def gaussian_binomials(n: int, most: int, width: int) -> list[Packed]:
    """[n, k]_q for k = 0…most, from [n, k] = [n, k−1] (q^(n−k+1) − 1) / (q^k − 1).

    The coefficient of q^i in [n, k] counts the ways to put k fermions into n states, numbered
    in steps of one, with a sum that is i above the lowest.
    """
    value = ONE
    binomials = [value]
    for k in range(1, most + 1):
        if 2 * k > n:
            binomials.append(binomials[n - k])
        else:
            value = gmpy2.divexact((value << (n - k + 1) * width) - value, (ONE << k * width) - 1)
            binomials.append(value)
    return binomials


@lru_cache(maxsize=4096)
def gaussian_coefficients(n: int, k: int) -> tuple[int, ...]:
    """The coefficients of [n, k]_q, lowest power first."""
    width = int(gmpy2.comb(n, k).bit_length())
    return tuple(map(int, gmpy2.unpack(gaussian_binomials(n, min(k, n - k), width)[-1], width)))


def unpack(rows: Sequence[Packed], width: int, first: int, length: int) -> Counts:
    """Coefficients `first`… of each polynomial, as a (rows, length) array; none lies beyond."""
    shift = first * width
    if width <= 64:
        step = width // 8
        size = length * step
        data = b"".join([(row >> shift).to_bytes(size, "little") for row in rows])
        if width == 32:
            return np.ndarray((len(rows), length), _UINT32, data).astype(np.int64)
        # Read eight bytes at each slot, and mask those that belong to the following slots.
        overlapping = np.ndarray((len(rows), length), _INT64, data + bytes(7), 0, (size, step))
        masked: Counts = overlapping & ((1 << min(width, 63)) - 1)
        return masked
    counts = np.zeros((len(rows), length), dtype=object)
    for i, row in enumerate(rows):
        values = list(map(int, gmpy2.unpack(row >> shift, width)))
        counts[i, : len(values)] = values
    return counts
