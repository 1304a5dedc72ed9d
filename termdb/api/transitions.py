"""Functions that count the lines between configurations."""

from typing import TYPE_CHECKING

from termdb.api.counting import Subject, compute
from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.engine.lines.one_array import TransitionArray, transition_array
from termdb.errors import (
    warn,
)
from termdb.notation.transitions import read_multipole

if TYPE_CHECKING:
    from termdb.jobs.many.entries import Entries


def lines(
    a: Subject,
    b: Subject,
    multipole: str = "E1",
    estimator: str = "edgeworth",
    order: Integer | None = None,
) -> TransitionArray:
    """Exact lines and multiplets between two configurations, or within one, and an estimate.

    Between superconfigurations they are the sums over all the arrays that one jump joins.
    """
    chosen = read_multipole(multipole)
    return transition_array(compute(a), compute(b), chosen, estimator, order)


def lines_many(a: "Entries", b: "Entries", multipole: str = "E1") -> Table:
    """The row of `lines(a[i], b[i], multipole)` for each i. One side may be one configuration.

    >>> [row["n_lines"] for row in lines_many("3d4", ["3d3 4p", "3d3 4s"]).to_dicts()]
    [1718, 0]
    """
    from termdb.jobs.many.arrays import array_table
    from termdb.jobs.many.entries import EntryReader

    table = array_table(a, b, read_multipole(multipole), reader := EntryReader())
    warn(reader.notes)
    return table


def count_lines(a: Subject, b: Subject, multipole: str = "E1") -> int:
    """The exact number of lines.

    >>> count_lines("3d4", "3d3 4p1")
    1718
    """
    return lines(a, b, multipole).n_lines
