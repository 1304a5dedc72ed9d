"""The Hermite polynomials He_n of the Gram-Charlier and Edgeworth series."""

from typing import Any

# Bits with which the series are summed. Their terms cancel by far less, even at total order 100.
PRECISION = 768


def even_hermite(x: Any, count: int) -> list[Any]:
    """He_0(x), He_2(x), … He_2count(x), from He_(n+1) = x He_n − n He_(n−1)."""
    values = [x * 0 + 1, x]
    for n in range(1, 2 * count):
        values.append(x * values[n] - n * values[n - 1])
    return values[::2]
