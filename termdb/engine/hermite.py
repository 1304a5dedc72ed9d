"""The Hermite polynomials He_n of the Gram-Charlier and Edgeworth series."""

from typing import Any

# The series are summed with this many bits. Even at total order 100, far fewer bits are lost when
# their terms cancel.
PRECISION = 768


def even_hermite(x: Any, count: int) -> list[Any]:
    """Return He_0(x), He_2(x), …, He_2count(x), from He_(n+1) = x He_n − n He_(n−1).

    The argument x may be a number or an array.
    """
    one = x * 0 + 1  # He_0 must have the type and the shape of x.
    values = [one, x]
    for n in range(1, 2 * count):
        values.append(x * values[n] - n * values[n - 1])
    return values[::2]
