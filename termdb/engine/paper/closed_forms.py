"""The paper's closed expressions for a single subshell ℓ^N."""

from math import comb
from typing import Any

import numpy as np

from termdb.common.columns import named
from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.engine.lines.lookup_table import check_max_l
from termdb.errors import require
from termdb.notation import Subshell
from termdb.notation.momentum import Half, doubled
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import capacity


def operation_counts(l: Integer, electrons: Integer) -> tuple[int, int]:
    """Return the numbers of operations that Pain and Poirier give for computing P of ℓ^N.

    Brute force takes C(4ℓ+2, N) operations. Their recurrence over the one-electron states takes
    N (4ℓ+2) (2 L_max + 1) (2 S_max + 1).

    Parameters
    ----------
    l : int
        The orbital quantum number ℓ of the subshell.
    electrons : int
        The number of electrons N.

    Returns
    -------
    tuple of (int, int)
        The number of operations by brute force, and the number by the recurrence.

    Raises
    ------
    InputError
        If ℓ is negative, or the subshell cannot hold so many electrons.

    Examples
    --------
    >>> import termdb
    >>> termdb.operation_counts(l=3, electrons=7)
    (3432, 19600)
    """
    subshell = Subshell(None, l, electrons)
    l, electrons = subshell.l, subshell.occupation
    cells = (2 * subshell_l_max(l, electrons) + 1) * (subshell.active + 1)
    brute_force = comb(capacity(l), electrons)
    recurrence = electrons * capacity(l) * cells
    return brute_force, recurrence


def operation_table(max_l: Integer = 8) -> Table:
    """Return a table of the `operation_counts` of each half-filled subshell up to `max_l`."""
    max_l = check_max_l(max_l)
    rows = [(l, 2 * l + 1, *operation_counts(l, 2 * l + 1)) for l in range(max_l + 1)]
    return Table(named("l n_electrons brute_force recurrence"), rows)


def weyl_paldus(l: Integer, electrons: Integer, s: Half) -> int:
    """Count the states of ℓ^N that have the spin S and one given M_S, by the Weyl-Paldus formula.

    The formula is (2S+1)/(2ℓ+2) · C(2ℓ+2, N/2−S) · C(2ℓ+2, N/2+S+1). It equals Σ_L (2L+1) Q(L,S).

    Parameters
    ----------
    l : int
        The orbital quantum number ℓ of the subshell.
    electrons : int
        The number of electrons N.
    s : int, float, Fraction or str
        The total spin S, such as 1, 0.5 or "1/2".

    Returns
    -------
    int
        The number of states. It is 0 for a spin that does not occur.

    Raises
    ------
    InputError
        If ℓ is negative, the subshell cannot hold so many electrons, or S is not a multiple of 1/2.

    Examples
    --------
    >>> import termdb
    >>> termdb.weyl_paldus(l=3, electrons=3, s="1/2")
    112
    """
    subshell = Subshell(None, l, electrons)
    l, electrons = subshell.l, subshell.occupation
    two_s = doubled(s, "S")
    if not 0 <= two_s <= electrons or (electrons - two_s) % 2:
        return 0
    size = 2 * l + 2
    pairs = (electrons - two_s) // 2
    return (two_s + 1) * comb(size, pairs) * comb(size, pairs + two_s + 1) // size


def generating_function(electrons: Integer, l: Integer, u: Any, v: Any) -> Any:
    """Evaluate the generating function s(N, ℓ, u, v) = Σ P(M_L, M_S) exp(u M_L + v M_S) of ℓ^N.

    Parameters
    ----------
    electrons : int
        The number of electrons N.
    l : int
        The orbital quantum number ℓ of the subshell.
    u, v : number, numpy.ndarray or SymPy expression
        The variables that belong to M_L and to M_S. Arrays are broadcast together.

    Returns
    -------
    number, numpy.ndarray or SymPy expression
        The value of the function. It is a SymPy expression if `u` or `v` is one.

    Raises
    ------
    InputError
        If ℓ is negative, or the subshell cannot hold so many electrons.

    Examples
    --------
    At u = v = 0 it is the number of states.

    >>> import termdb
    >>> float(termdb.generating_function(electrons=3, l=3, u=0, v=0))
    364.0
    """
    subshell = Subshell(None, l, electrons)
    l, active = subshell.l, subshell.active
    symbolic = any(type(variable).__module__.startswith("sympy") for variable in (u, v))
    if symbolic:
        sympy = require("sympy", "symbolic")
        exp = sympy.exp
        u, v = sympy.sympify(u), sympy.sympify(v)
    else:
        exp = np.exp
        u, v = np.asarray(u), np.asarray(v)

    # The function is the N-th elementary symmetric polynomial of the one-electron exponentials.
    # Building it one state at a time adds only positive terms. The power sums would cancel, and so
    # lose precision in floating point.
    one = exp(0 * (u + v))  # This has the type and the shape of the result.
    by_electrons = [one] + [0] * active
    for m in range(-l, l + 1):
        for two_ms in (-1, 1):
            state = exp(m * u + two_ms * v / 2)
            for n in range(active, 0, -1):
                by_electrons[n] = by_electrons[n] + state * by_electrons[n - 1]
                if symbolic:
                    by_electrons[n] = by_electrons[n].expand()
    return by_electrons[active]
