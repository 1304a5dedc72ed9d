"""Functions that count the lines between configurations."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from termdb.api.counting import Subject, compute
from termdb.common.columns import ARRAY_ROWS
from termdb.common.integers import Integer
from termdb.common.table import Row, Table
from termdb.engine.lines.one_array import TransitionArray, transition_array
from termdb.errors import warn
from termdb.notation import Reading, Subconfiguration, Superconfiguration, read
from termdb.notation.ordinary import ordinary_name
from termdb.notation.transitions import MULTIPOLES, read_multipole, read_multipoles

if TYPE_CHECKING:
    from termdb.jobs.many.entries import Entries


def lines(
    a: Subject,
    b: Subject,
    multipole: str = "E1",
    estimator: str = "edgeworth",
    order: Integer | None = None,
) -> TransitionArray:
    """Count the lines and the LS multiplets between two configurations, and estimate the lines.

    A line is a pair of levels that parity and the triangle rule allow. Between superconfigurations,
    the counts are summed over all the pairs of members that a one-electron transition joins.

    Parameters
    ----------
    a, b : str, Configuration, Superconfiguration, Ion or Statistics
        The two sides, which must have the same number of electrons. To count the lines within one
        configuration, give it twice.
    multipole : str, default "E1"
        The multipole: "E1", "M1", "E2", "M2", "E3" and so on.
    estimator : str, default "edgeworth"
        The formula for the estimate: "edgeworth", "gram-charlier" or "bauche".
    order : int, optional
        The order T of the estimate. The default is 3 for "edgeworth" and 2 for "gram-charlier".
        "bauche" has no order.

    Returns
    -------
    TransitionArray
        The exact counts, the estimate, and notes on how to read them. The counts are 0 if parity
        forbids the multipole.

    Raises
    ------
    InputError
        If a side cannot be read, if the sides have different numbers of electrons, or if the
        multipole, the estimator or the order is not valid.
    LimitError
        If the rank or the order is above 50, or if the count would take too long.

    Examples
    --------
    >>> import termdb
    >>> array = termdb.lines("4f7", "4f6 5d")
    >>> array.n_lines, array.n_multiplets, round(array.estimate)
    (277827, 14829, 277859)
    """
    chosen = read_multipole(multipole)
    array = transition_array(compute(a), compute(b), chosen, estimator, order)
    if _is_relativistic(a) or _is_relativistic(b):
        warn(["termdb.lines_jj() counts the lines between the sub-configurations themselves"])
    return array


def _is_relativistic(side: Subject) -> bool:
    if not isinstance(side, str) or ordinary_name(side):
        return False
    return read(side).subconfiguration is not None


def lines_jj(
    a: Subject | Subconfiguration,
    b: Subject | Subconfiguration,
    multipoles: str | Iterable[str] | None = None,
) -> Table:
    """Count the lines of each relativistic sub-array between two configurations.

    A sub-array joins two sub-configurations that differ by one electron, which goes from nℓj to
    n′ℓ′j′ with |j − j′| ≤ k ≤ j + j′. The sub-arrays of an array together have fewer lines than the
    array, since its other lines need sub-configurations to mix.

    Parameters
    ----------
    a, b : str, Configuration, Subconfiguration, Superconfiguration, Ion or Statistics
        The two sides, which must have the same number of electrons. A subshell that has no sign is
        split in every way. To get the sub-arrays within one configuration, give it twice. A
        superconfiguration stands for all its members.
    multipoles : str or iterable of str, optional
        The multipoles, such as ``"E1"`` or ``"M1,E2"``. The default is E1, M1 and E2.

    Returns
    -------
    Table
        A row for each sub-array that has lines. The columns are the attributes of `ArrayRow`.

    Raises
    ------
    InputError
        If a side cannot be read, if the sides have different numbers of electrons, or if a
        multipole is not valid.
    LimitError
        If a side has more than 100,000 sub-configurations, or a superconfiguration 10,000.

    Warns
    -----
    TermdbWarning
        If there is no sub-array.

    Examples
    --------
    >>> import termdb
    >>> termdb.lines_jj("2p-2 2p+3", "2p-1 2p+3 3d-1").rows
    [('2p-2 2p+3', '2p-1 2p+3 3d-1', 'E1', '2p-', '3d-', 6)]
    >>> len(termdb.lines_jj("3d4", "3d3 4p"))
    12
    """
    from termdb.engine.lines.jj_array import sub_arrays_between

    first, second = _as_side(a), _as_side(b)
    chosen = read_multipoles(MULTIPOLES if multipoles is None else multipoles)
    rows: list[Row] = []
    for multipole in chosen:
        rows += map(tuple, sub_arrays_between(first, second, multipole))
    if not rows:
        names = " or ".join(multipole.name for multipole in chosen)
        warn([f"no one-electron {names} transition gives a line between {first} and {second}"])
    return Table(ARRAY_ROWS, rows)


def _as_side(value: Subject | Subconfiguration) -> Subconfiguration | Superconfiguration:
    """Return the sub-configuration or the superconfiguration that a caller means."""
    if isinstance(value, Subconfiguration | Superconfiguration):
        return value
    reading = read(value) if isinstance(value, str) else Reading(compute(value).configuration)
    warn(reading.notes_using_subconfiguration)
    if isinstance(reading.spec, Superconfiguration):
        return reading.spec
    return reading.subconfiguration or Subconfiguration.whole(reading.spec)


def lines_many(a: "Entries", b: "Entries", multipole: str = "E1") -> Table:
    """Count the lines of many pairs of configurations at once.

    This is faster than calling `lines` in a loop.

    Parameters
    ----------
    a, b : list, numpy.ndarray, pandas.Series or one configuration
        The two sides of each pair. Two lists must have the same length. A single configuration is
        paired with every entry of the other side.
    multipole : str, default "E1"
        The multipole: "E1", "M1", "E2", "M2", "E3" and so on.

    Returns
    -------
    Table
        One row for each pair, in the order given, with the columns of the view `termdb_arrays`.
        Row i has the counts of `lines(a[i], b[i], multipole)`.

    Raises
    ------
    InputError
        If the lists differ in length, if some entries cannot be read, or if the sides of some
        pairs have different numbers of electrons. The message gives their positions.

    Examples
    --------
    >>> import termdb
    >>> table = termdb.lines_many("3d4", ["3d3 4p", "3d3 4s"])
    >>> [row["n_lines"] for row in table.to_dicts()]
    [1718, 0]
    """
    from termdb.jobs.many.arrays import array_table
    from termdb.jobs.many.entries import EntryReader

    reader = EntryReader()
    table = array_table(a, b, read_multipole(multipole), reader)
    warn(reader.notes)
    return table


def count_lines(a: Subject, b: Subject, multipole: str = "E1") -> int:
    """Count the lines between two configurations exactly.

    Parameters
    ----------
    a, b : str, Configuration, Superconfiguration, Ion or Statistics
        The two sides, which must have the same number of electrons. To count the lines within one
        configuration, give it twice.
    multipole : str, default "E1"
        The multipole: "E1", "M1", "E2", "M2", "E3" and so on.

    Returns
    -------
    int
        The number of pairs of levels that parity and the triangle rule allow. It is the `n_lines`
        of the result of `lines`.

    Raises
    ------
    InputError
        If a side cannot be read, if the sides have different numbers of electrons, or if the
        multipole is not valid.
    LimitError
        If the rank is above 50, or if the count would take too long.

    Examples
    --------
    >>> import termdb
    >>> termdb.count_lines("3d4", "3d3 4p")
    1718
    >>> termdb.count_lines("2p2", "2p2", "M1")
    5
    """
    return lines(a, b, multipole).n_lines
