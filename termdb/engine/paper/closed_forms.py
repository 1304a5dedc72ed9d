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
    """The paper's cost of P by brute force, C(4ℓ+2, N), and by its recurrence over states."""
    subshell = Subshell(None, l, electrons)
    l, electrons = subshell.l, subshell.occupation
    cells = (2 * subshell_l_max(l, electrons) + 1) * (subshell.active + 1)
    return comb(capacity(l), electrons), electrons * capacity(l) * cells


def operation_table(max_l: Integer = 8) -> Table:
    """`operation_counts` of each half-filled subshell."""
    max_l = check_max_l(max_l)
    rows = [(l, 2 * l + 1, *operation_counts(l, 2 * l + 1)) for l in range(max_l + 1)]
    return Table(named("l n_electrons brute_force recurrence"), rows)


def weyl_paldus(l: Integer, electrons: Integer, s: Half) -> int:
    """The states of ℓ^N with spin S and one M_S: (2S+1)/(2ℓ+2) C(2ℓ+2, N/2−S) C(2ℓ+2, N/2+S+1)."""
    subshell = Subshell(None, l, electrons)
    l, electrons = subshell.l, subshell.occupation
    two_s = doubled(s, "S")
    if not 0 <= two_s <= electrons or (electrons - two_s) % 2:
        return 0
    n = 2 * l + 2
    pairs = (electrons - two_s) // 2
    return (two_s + 1) * comb(n, pairs) * comb(n, pairs + two_s + 1) // n


def generating_function(electrons: Integer, l: Integer, u: Any, v: Any) -> Any:
    """s(N, ℓ, u, v) = Σ P(M_L, M_S) exp(u M_L + v M_S), for numbers, arrays or SymPy symbols.

    It is the N-th elementary symmetric polynomial of the one-electron exponentials. Building that
    state by state adds only positive terms, whereas the power sums cancel in floating point.
    """
    subshell = Subshell(None, l, electrons)
    l, active = subshell.l, subshell.active
    symbolic = any(type(x).__module__.startswith("sympy") for x in (u, v))
    exp = require("sympy", "symbolic").exp if symbolic else np.exp
    if symbolic:
        u, v = (require("sympy", "symbolic").sympify(x) for x in (u, v))
    else:
        u, v = np.asarray(u), np.asarray(v)
    sums = [exp(0 * (u + v))] + [0] * active
    for m in range(-l, l + 1):
        for two_ms in (-1, 1):
            x = exp(m * u + two_ms * v / 2)
            for k in range(active, 0, -1):
                sums[k] = sums[k] + x * sums[k - 1]
                if symbolic:
                    sums[k] = sums[k].expand()
    return sums[active]
