"""The look-up table of single subshells ℓ^N, from which another code can estimate any array."""

from termdb.common.columns import SUBSHELLS
from termdb.common.integers import Integer, whole
from termdb.common.table import Row, Table
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration, Subshell

_HIGHEST_TABLE_L = 25


def check_max_l(max_l: Integer) -> int:
    """Return the highest ℓ of a table as a Python integer, and refuse one that is out of range."""
    max_l = whole(max_l, "the highest ℓ")
    if max_l < 0:
        raise InputError(f"the highest ℓ is {max_l}, but ℓ starts at 0")
    if max_l > _HIGHEST_TABLE_L:
        raise LimitError(f"a table up to ℓ = {max_l} is past the limit of {_HIGHEST_TABLE_L}")
    return max_l


def subshells(max_l: Integer = 6) -> Table:
    """Tabulate the counts and the cumulants of M_J for every single subshell ℓ^N.

    The numbers of states multiply over subshells, and the cumulants add. So this table is enough
    to estimate the lines of any transition array.

    Parameters
    ----------
    max_l : int, default 6
        The highest ℓ in the table.

    Returns
    -------
    Table
        One row for each ℓ and each N from 0 to 4ℓ + 2. The columns are `l`, `n_electrons`,
        `n_states`, `n_terms`, `n_levels`, `kappa2_j`, `kappa4_j` and `kappa6_j`.

    Raises
    ------
    InputError
        If `max_l` is negative.
    LimitError
        If `max_l` is above 25.

    Examples
    --------
    >>> import termdb
    >>> for row in termdb.subshells(max_l=0):
    ...     print(row)
    (0, 0, 1, 1, 1, 0.0, 0.0, 0.0)
    (0, 1, 2, 1, 1, 0.25, -0.125, 0.25)
    (0, 2, 1, 1, 1, 0.0, 0.0, 0.0)
    """
    max_l = check_max_l(max_l)
    rows: list[Row] = []
    for l in range(max_l + 1):
        capacity = 4 * l + 2
        up_to_half_full = [_subshell_cells(l, electrons) for electrons in range(capacity // 2 + 1)]
        for electrons in range(capacity + 1):
            active = min(electrons, capacity - electrons)  # Holes count like electrons.
            rows.append((l, electrons, *up_to_half_full[active]))
    return Table(SUBSHELLS, rows)


def _subshell_cells(l: int, electrons: int) -> Row:
    counts = Statistics(Configuration((Subshell(None, l, electrons),)))
    kappas = [float(counts.cumulant_j(order)) for order in (2, 4, 6)]
    return counts.n_states, counts.n_terms, counts.n_levels, *kappas
