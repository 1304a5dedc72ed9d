"""Moments and cumulants of ℓ^N as rational functions of ℓ, derived for any N.

Σ M_L^m (2 M_S)^n over the states is a polynomial in ℓ. Those of one electron are Faulhaber's sums,
and the Newton-Girard recurrence, read as one between Taylor coefficients, gives those of N.
"""

from math import comb
from typing import Any

from termdb.common.integers import Integer, whole
from termdb.common.limits import check_order
from termdb.engine.counts.moments import OrderPair, cumulants_from_moments, even_orders
from termdb.errors import InputError, LimitError, require

_MOST_WORK = 150_000_000  # A minute or two.


def formula(electrons: Integer, order: Integer = 4, moments: bool = False) -> dict[OrderPair, Any]:
    """Factored SymPy expressions in the symbol `l`, for each pair of even orders.

    They hold for every ℓ whose subshell has room for the electrons.
    """
    electrons = whole(electrons, "the number of electrons")
    if electrons < 1:
        raise InputError(f"{electrons} electrons is too few: a subshell needs at least one")
    order = check_order(order)
    # The recurrence, and then factoring, in units fitted to measured times.
    recurrence = comb(order // 2 + 3, 3) * electrons**2 * (electrons + order + 20)
    if recurrence + (order**5 * (electrons - 1) + order**4 * 20) // 3 > _MOST_WORK:
        raise LimitError(
            f"formulas for {electrons} electrons to order {order} would take too long: "
            "lower either of them"
        )
    sympy = require("sympy", "symbolic")
    ring, l = sympy.ring("l", sympy.QQ)
    sums = _power_sums(sympy, ring, l, electrons, order)

    # Most of the number of states divides every sum; cancelling it keeps the degrees low.
    common = sums[0, 0]
    for value in sums.values():
        common = common.gcd(value)
    sums = {orders: value.exquo(common) for orders, value in sums.items()}
    states = sums.pop((0, 0))
    if moments:
        return {(m, n): _factored(sympy, value, states, 1, 2**n) for (m, n), value in sums.items()}
    scaled = {(m, n): value * states ** ((m + n) // 2 - 1) for (m, n), value in sums.items()}
    return {
        (m, n): _factored(sympy, value, states, (m + n) // 2, 2**n)
        for (m, n), value in cumulants_from_moments(scaled).items()
    }


def _power_sums(sympy: Any, ring: Any, l: Any, electrons: int, order: int) -> dict[OrderPair, Any]:
    """N s_N(u, v) = Σ_p (−1)^(p+1) s_1(pu, pv) s_(N−p)(u, v), coefficient by coefficient."""
    x = ring.symbols[0]
    # Both spins of Σ m^i over m = −ℓ…ℓ, by the Bernoulli polynomials; (2 m_s)^j is 1.
    one = {
        i: ring(sympy.expand(4 * sympy.bernoulli(i + 1, x + 1) / (i + 1)))
        for i in range(2, order + 1, 2)
    }
    one[0] = 4 * l + 2
    orders = even_orders(order, 0)
    found = [{o: ring(int(o == (0, 0))) for o in orders}]
    for count in range(1, electrons + 1):
        row = {}
        for m, n in orders:
            total = ring(0)
            for i in range(0, m + 1, 2):
                inner = ring(0)
                for p in range(1, count + 1):
                    for j in range(0, n + 1, 2):
                        weight = (-1) ** (p + 1) * comb(n, j) * p ** (i + j)
                        inner += found[count - p][m - i, n - j] * weight
                total += inner * one[i] * comb(m, i)
            row[m, n] = total / count
        found.append(row)
    return found[-1]


def _factored(sympy: Any, top: Any, bottom: Any, power: int, divisor: int) -> Any:
    """top / (divisor · bottom^power), as a product of irreducible integer polynomials."""
    constant = sympy.Rational(1, divisor)
    exponents: dict[Any, int] = {}
    for polynomial, sign in ((top, 1), (bottom, -power)):
        content, factors = polynomial.factor_list()
        constant *= sympy.QQ.to_sympy(content) ** sign
        for factor, exponent in factors:
            key = factor.as_expr()
            exponents[key] = exponents.get(key, 0) + sign * exponent
    product = sympy.Mul(*(factor**exponent for factor, exponent in exponents.items()))
    # SymPy would multiply a number into a lone sum, and so undo the factoring.
    if product.is_Add and constant != 1:
        return sympy.Mul(constant, product, evaluate=False)
    return constant * product
