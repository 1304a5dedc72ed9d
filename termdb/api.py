"""The functions of the Python interface. Each takes text in any spelling, or a parsed value."""

import os
from fractions import Fraction
from typing import TYPE_CHECKING

from termdb.engine.counts import levels, terms
from termdb.engine.counts.moments import cumulants_from_moments, moments_from_cumulants
from termdb.engine.counts.results import Levels, Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.two_momenta import shell
from termdb.engine.lines import one_array as transitions
from termdb.engine.lines.lookup_table import subshells
from termdb.engine.lines.one_array import TransitionArray
from termdb.engine.paper import routes
from termdb.engine.paper.closed_forms import (
    generating_function,
    operation_counts,
    weyl_paldus,
)
from termdb.engine.paper.formula import formula
from termdb.engine.paper.routes.counts import quadrant
from termdb.engine.paper.series import Series
from termdb.errors import (
    DatabaseError,
    FileFormatError,
    InputError,
    LimitError,
    MissingExtraError,
    NoSchemaError,
    NotationError,
    NotStoredError,
    SchemaError,
    TermdbError,
    TermdbWarning,
    warn,
)
from termdb.notation import (
    Configuration,
    Spec,
    Subconfiguration,
    Subshell,
    Superconfiguration,
    Term,
    as_configuration,
    as_spec,
    read,
)
from termdb.notation.excitation import Excitation
from termdb.notation.ion import Ion
from termdb.notation.jumps import read_multipole
from termdb.table import Table

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.jobs.coverage.counts import Coverage
    from termdb.jobs.database import Database

__all__ = [
    "Configuration", "DatabaseError", "Excitation", "FileFormatError", "InputError", "LimitError",
    "MissingExtraError", "NoSchemaError", "NotStoredError", "NotationError", "SchemaError",
    "Series", "Statistics", "Subconfiguration", "Subshell", "Superconfiguration", "Table", "Term",
    "TermdbError", "TermdbWarning", "TransitionArray", "compute", "connect",
    "count_lines", "coverage", "cumulants_from_moments", "excite", "formula",
    "generating_function", "ion", "jj_levels", "lines", "moments_from_cumulants",
    "operation_counts", "parse", "projections", "seniority", "series", "shell",
    "subconfiguration_levels", "subshells", "weyl_paldus",
]  # fmt: skip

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
    if isinstance(value, str) and (found := read(value).subconfiguration):
        return found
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


def lines(
    a: Subject,
    b: Subject,
    multipole: str = "E1",
    estimator: str = "edgeworth",
    order: int | None = None,
) -> TransitionArray:
    """Exact lines and multiplets between two configurations, or within one, and an estimate."""
    chosen = read_multipole(multipole)
    return transitions.transition_array(compute(a), compute(b), chosen, estimator, order)


def count_lines(a: Subject, b: Subject, multipole: str = "E1") -> int:
    """The exact number of lines.

    >>> count_lines("3d4", "3d3 4p1")
    1718
    """
    return lines(a, b, multipole).n_lines


def series(configuration: Subject, order: int) -> Series:
    """The Gram-Charlier series at order T, which holds the terms of total degree up to 2T."""
    return Series(compute(configuration), order)


def ion(name: str) -> Ion:
    """`Fe II`, `Fe+`, `Fe16+` or `Fe`, with NIST's ground configuration. Needs the extra `ions`."""
    from termdb.db.ground_states import find_ion

    if not isinstance(name, str):
        raise NotationError(f"an ion's name is text such as 'Fe II', not {name!r}")
    return find_ion(name)


def excite(configuration: str | Spec, excitation: Excitation) -> list[str]:
    """The spellings of the configuration and of all that the excitation reaches from it."""
    from termdb.jobs.plan import make_plan

    plan = make_plan([as_spec(configuration)], excitation)
    warn(plan.notes)
    return list(plan.names())


def coverage(
    path: str | os.PathLike[str],
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
) -> "Coverage":
    """The levels in a file against those that each of its configurations must have."""
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job

    return job.coverage(read_file(path, column, sheet), skip_invalid=skip_invalid)


def connect(target: "Target" = None) -> "Database":
    """A database, by path, URL or a host's Engine; without one, TERMDB_URL or termdb.sqlite.

    Nothing is created until something is added.
    """
    from termdb.jobs.database import Database

    return Database(target)
