"""The moments and cumulants of ℓ^N as rational functions of ℓ, derived for any N.

The sum of M_L^m (2 M_S)^n over all states is a polynomial in ℓ. For one electron it is one of
Faulhaber's sums of powers. The Newton-Girard recurrence for the generating function also relates
its Taylor coefficients, which are these sums. So it gives the polynomials for N electrons.

SymPy is optional, so it is imported on use and passed to the functions that need it.
"""

from math import comb
from typing import Any

from termdb.common.integers import Integer, whole
from termdb.common.limits import check_order
from termdb.engine.counts.moments import OrderPair, cumulants_from_moments, even_orders
from termdb.errors import InputError, LimitError, require

_MAX_WORK = 150_000_000  # So many units of `_check_work` take a minute or two.


def formula(electrons: Integer, order: Integer = 4, moments: bool = False) -> dict[OrderPair, Any]:
    """Derive the cumulants or the moments of (M_L, M_S) in ℓ^N as formulas in ℓ.

    The formulas hold for every ℓ whose subshell can hold N electrons.

    Parameters
    ----------
    electrons : int
        The number of electrons N.
    order : int, default 4
        The highest total order m + n.
    moments : bool, default False
        Whether to derive the moments μ_mn instead of the cumulants κ_mn.

    Returns
    -------
    dict of (int, int) to SymPy expression
        A factored expression in the symbol `l` for all even m and n with 2 ≤ m + n ≤ `order`.

    Raises
    ------
    InputError
        If there is no electron, or the order is below 2.
    LimitError
        If the order is above 100, or the derivation would take too long.
    MissingExtraError
        If the extra `symbolic` is not installed.

    Examples
    --------
    >>> import termdb
    >>> termdb.formula(electrons=2, order=2)
    {(2, 0): 8*l**2*(l + 1)/(3*(4*l + 1)), (0, 2): 2*l/(4*l + 1)}
    """
    electrons = whole(electrons, "the number of electrons")
    if electrons < 1:
        raise InputError(f"{electrons} electrons is too few: a subshell needs at least one")
    order = check_order(order)
    _check_work(electrons, order)
    sympy = require("sympy", "symbolic")
    sums = _power_sums(sympy, electrons, order)

    # Most factors of the number of states divide every sum. Cancelling them keeps the degrees low.
    common_factor = sums[0, 0]
    for polynomial in sums.values():
        common_factor = common_factor.gcd(polynomial)
    sums = {orders: polynomial.exquo(common_factor) for orders, polynomial in sums.items()}
    states = sums.pop((0, 0))

    # The divisor 2^n turns a power of 2 M_S into one of M_S.
    if moments:
        return {
            (m, n): _factored(sympy, polynomial, states, power=1, divisor=2**n)
            for (m, n), polynomial in sums.items()
        }
    # A moment or cumulant times states^((m+n)/2) is a polynomial, so the recurrence never divides.
    scaled_moments = {
        (m, n): polynomial * states ** ((m + n) // 2 - 1) for (m, n), polynomial in sums.items()
    }
    return {
        (m, n): _factored(sympy, polynomial, states, power=(m + n) // 2, divisor=2**n)
        for (m, n), polynomial in cumulants_from_moments(scaled_moments).items()
    }


def _check_work(electrons: int, order: int) -> None:
    """Refuse a derivation that would take too long. The estimates are fitted to measured times."""
    recurrence = comb(order // 2 + 3, 3) * electrons**2 * (electrons + order + 20)
    factoring = (order**5 * (electrons - 1) + order**4 * 20) // 3
    if recurrence + factoring > _MAX_WORK:
        raise LimitError(
            f"formulas for {electrons} electrons to order {order} would take too long: "
            "use fewer electrons or a lower order"
        )


def _power_sums(sympy: Any, electrons: int, order: int) -> dict[OrderPair, Any]:
    """Return Σ M_L^m (2 M_S)^n over the states of ℓ^N, as polynomials in ℓ.

    They are the Taylor coefficients in N s_N(u, v) = Σ_p (−1)^(p+1) s_1(pu, pv) s_(N−p)(u, v).
    """
    ring, l = sympy.ring("l", sympy.QQ)
    # For one electron, (2 m_s)^n is 1. The sum of m^i over both spins and m = −ℓ…ℓ is
    # 4 B_(i+1)(ℓ+1) / (i+1), where B is a Bernoulli polynomial.
    one_electron = {0: 4 * l + 2}
    for i in range(2, order + 1, 2):
        bernoulli = sympy.bernoulli(i + 1, ring.symbols[0] + 1)
        one_electron[i] = ring(sympy.expand(4 * bernoulli / (i + 1)))

    all_orders = even_orders(order, 0)
    no_electrons = {orders: ring(0) for orders in all_orders}
    no_electrons[0, 0] = ring(1)
    by_electrons = [no_electrons]
    for count in range(1, electrons + 1):
        sums = {}
        for m, n in all_orders:
            total = ring(0)
            # The factor s_1 gives the orders (i, j), and the factor s_(N−p) gives the rest.
            for i in range(0, m + 1, 2):
                rest = ring(0)
                for p in range(1, count + 1):
                    for j in range(0, n + 1, 2):
                        weight = (-1) ** (p + 1) * comb(n, j) * p ** (i + j)
                        rest += by_electrons[count - p][m - i, n - j] * weight
                total += rest * one_electron[i] * comb(m, i)
            sums[m, n] = total / count
        by_electrons.append(sums)
    return by_electrons[electrons]


def _factored(sympy: Any, numerator: Any, denominator: Any, power: int, divisor: int) -> Any:
    """Return numerator / (divisor · denominator^power) as a product of irreducible polynomials."""
    constant = sympy.Rational(1, divisor)
    exponents: dict[Any, int] = {}
    for polynomial, its_power in ((numerator, 1), (denominator, -power)):
        content, factors = polynomial.factor_list()
        constant *= sympy.QQ.to_sympy(content) ** its_power
        for factor, exponent in factors:
            expression = factor.as_expr()
            exponents[expression] = exponents.get(expression, 0) + its_power * exponent
    product = sympy.Mul(*(factor**exponent for factor, exponent in exponents.items()))
    # If the product is a single sum, SymPy would multiply the constant in, and undo the factoring.
    if product.is_Add and constant != 1:
        return sympy.Mul(constant, product, evaluate=False)
    return constant * product
