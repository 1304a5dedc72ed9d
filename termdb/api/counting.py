"""Functions that count the states, terms and levels of a configuration."""

from fractions import Fraction
from typing import TYPE_CHECKING

from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.engine.counts import levels, terms
from termdb.engine.counts.results import Levels, Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.paper import routes
from termdb.engine.paper.routes.counts import quadrant
from termdb.engine.paper.series import Series
from termdb.errors import (
    NotationError,
    warn,
)
from termdb.notation import (
    Spec,
    Subconfiguration,
    Term,
    as_configuration,
    as_spec,
    read,
)
from termdb.notation.ion import Ion

if TYPE_CHECKING:
    from termdb.jobs.many.entries import Entries

Subject = str | Spec | Ion | Statistics


def parse(text: str) -> Spec:
    """The Configuration or Superconfiguration that the text spells."""
    return as_spec(text)


def compute(configuration: Subject) -> Statistics:
    """The counts of a configuration, or the totals of a superconfiguration. No database is used.

    >>> c = compute("3d2 4f3")
    >>> c.n_states, c.n_terms, c.n_levels
    (16380, 561, 1628)
    """
    if isinstance(configuration, Statistics):
        return configuration
    return Statistics(as_spec(configuration))


def compute_many(configurations: "Entries") -> Table:
    """The row of `termdb_configurations` for each entry of a list, array or Series, in order.

    >>> [row["n_levels"] for row in compute_many(["3d2", "4s.3d", "3d2"]).to_dicts()]
    [9, 4, 9]
    """
    from termdb.jobs.many.configurations import configuration_table
    from termdb.jobs.many.entries import EntryReader

    table = configuration_table(configurations, reader := EntryReader())
    warn(reader.notes)
    return table


def projections(configuration: Subject, method: str = "fast") -> Projections:
    """P(M_L, M_S) by the fast path or one of the paper's routes, which all agree.

    The routes are `recurrence`, `newton-girard`, `partitions`, `bell` and `l-recurrence`.
    """
    statistics = compute(configuration)
    if method == "fast":
        return statistics.projections
    grid = routes.projections(as_configuration(statistics.configuration).pattern, method)
    return Projections(quadrant(grid), statistics.n_electrons % 2)


def seniority(configuration: Subject) -> dict[tuple[Term, int], int]:
    """(term, seniority) → number of terms, for a configuration with one open subshell."""
    return terms.seniority_counts(as_configuration(compute(configuration).configuration))


def _subconfiguration(value: Subject | Subconfiguration) -> Subconfiguration:
    if isinstance(value, Subconfiguration):
        return value
    if isinstance(value, str) and (reading := read(value)).subconfiguration:
        warn(reading.notes_using_subconfiguration)
        return reading.subconfiguration
    return Subconfiguration.whole(as_configuration(compute(value).configuration))


def subconfiguration_levels(subconfiguration: Subject | Subconfiguration) -> Levels:
    """Q(J) of one relativistic sub-configuration.

    >>> subconfiguration_levels("2p-1 2p+2")
    {1/2: 1, 3/2: 1, 5/2: 1}
    """
    counts: dict[Fraction, int] = levels.jj_levels(_subconfiguration(subconfiguration))
    return Levels(counts)


def jj_levels(configuration: Subject | Subconfiguration) -> dict[str, Levels]:
    """Q(J) of each relativistic sub-configuration, by its spelling."""
    return {str(s): subconfiguration_levels(s) for s in _subconfiguration(configuration).split()}


def series(configuration: Subject, order: Integer) -> Series:
    """The Gram-Charlier series at order T, which holds the terms of total degree up to 2T."""
    return Series(compute(configuration), order)


def ion(name: str) -> Ion:
    """`Fe II`, `Fe+`, `Fe16+` or `Fe`, with NIST's ground configuration. Needs the extra `ions`."""
    from termdb.db.ground_states import find_ion

    if not isinstance(name, str):
        raise NotationError(f"an ion's name is text such as 'Fe II', not {name!r}")
    return find_ion(name)
