"""The look-up table of single subshells ℓ^N, from which a code can estimate any array."""

from termdb.common.columns import SUBSHELLS
from termdb.common.integers import Integer, whole
from termdb.common.table import Row, Table
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration, Subshell

_HIGHEST_TABLE_L = 25


def check_max_l(max_l: Integer) -> int:
    max_l = whole(max_l, "the highest ℓ")
    if max_l < 0:
        raise InputError(f"the highest ℓ is {max_l}, but ℓ starts at 0")
    if max_l > _HIGHEST_TABLE_L:
        raise LimitError(f"a table up to ℓ = {max_l} is past the limit of {_HIGHEST_TABLE_L}")
    return max_l


def subshells(max_l: Integer = 6) -> Table:
    """A row for every ℓ^N. States multiply and cumulants add, so rows combine into any array."""
    max_l = check_max_l(max_l)
    rows: list[Row] = []
    for l in range(max_l + 1):
        half = []
        for electrons in range(2 * l + 2):
            c = Statistics(Configuration((Subshell(None, l, electrons),)))
            kappas = (float(c.cumulant_j(order)) for order in (2, 4, 6))
            half.append((c.n_states, c.n_terms, c.n_levels, *kappas))
        rows += [(l, electrons, *row) for electrons, row in enumerate(half + half[-2::-1])]
    return Table(SUBSHELLS, rows)
