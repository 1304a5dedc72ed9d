"""The functions of the Python interface. Each takes text in any spelling, or a parsed value."""

from fractions import Fraction
from typing import TYPE_CHECKING

from termdb.engine.counts import levels, terms
from termdb.engine.counts.moments import cumulants_from_moments, moments_from_cumulants
from termdb.engine.counts.results import Levels, Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.two_momenta import shell
from termdb.engine.lines.lookup_table import subshells
from termdb.engine.lines.one_array import TransitionArray, transition_array
from termdb.engine.paper import routes
from termdb.engine.paper.closed_forms import generating_function, operation_counts, weyl_paldus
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
from termdb.integers import Integer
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
from termdb.notation.ion import Ion
from termdb.notation.jumps import read_multipole
from termdb.notation.labels.label import Label
from termdb.notation.momentum import Half
from termdb.selection.excitation import Excitation
from termdb.table import Table

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.engine.labels.listing import Labels
    from termdb.formats.source import Origin
    from termdb.jobs.coverage.counts import Coverage
    from termdb.jobs.database import Database
    from termdb.jobs.many.entries import Entries
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import Where
    from termdb.selection.request import Files, Ions, Specs

__all__ = [
    "Configuration", "DatabaseError", "Excitation", "FileFormatError", "InputError", "Label",
    "LimitError", "MissingExtraError", "NoSchemaError", "NotStoredError", "NotationError",
    "SchemaError", "Series", "Statistics", "Subconfiguration", "Subshell", "Superconfiguration",
    "Table", "Term", "TermdbError", "TermdbWarning", "TransitionArray", "check_label", "compute",
    "compute_many", "connect", "count_lines", "coverage", "cumulants_from_moments", "excite",
    "formula", "generating_function", "ion", "jj_levels", "labels", "lines", "lines_many", "model",
    "moments_from_cumulants", "operation_counts", "parse", "projections", "seniority", "series",
    "shell", "subconfiguration_levels", "subshells", "weyl_paldus",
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


def compute_many(configurations: "Entries") -> Table:
    """The row of `termdb_configurations` for each entry of a list, array or Series, in order.

    >>> [row["n_levels"] for row in compute_many(["3d2", "4s.3d", "3d2"]).to_dicts()]
    [9, 4, 9]
    """
    from termdb.jobs.many.configurations import configuration_table
    from termdb.jobs.many.entries import Reader

    table = configuration_table(configurations, reader := Reader())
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


def labels(
    configuration: Subject | Subconfiguration,
    coupling: str = "ls",
    term: str | Term | None = None,
    j: Half | None = None,
) -> "Labels":
    """The name of each level, made lazily, in `ls`, `jk`, `lk`, `j1j2` or `jj` coupling.

    Subshells couple in the order written, and parents that are written are honoured.

    >>> [str(label) for label in labels("3d6(5D)4s", j="9/2")]
    ['3d6.(5D).4s 6D<9/2>']
    """
    from termdb.engine.labels.listing import find_labels
    from termdb.engine.labels.request import read_wishes

    if not isinstance(configuration, str | Subconfiguration):
        configuration = compute(configuration).configuration
    found = find_labels(str(configuration), read_wishes(coupling, term, j))
    warn(found.notes)
    return found


def check_label(label: str | Label, term: str | None = None, j: Half | None = None) -> str | None:
    """Why a level cannot have this name, or None if it can.

    A mark of odd parity may be left out, but not put where it does not belong.

    >>> check_label("3d6.(5F).4s", "6D", "9/2")
    '3d6 has no ⁵F'
    """
    from termdb.engine.labels.check import problem_of

    return problem_of(label, term, j)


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
    from termdb.jobs.many.entries import Reader

    table = array_table(a, b, read_multipole(multipole), reader := Reader())
    warn(reader.notes)
    return table


def count_lines(a: Subject, b: Subject, multipole: str = "E1") -> int:
    """The exact number of lines.

    >>> count_lines("3d4", "3d3 4p1")
    1718
    """
    return lines(a, b, multipole).n_lines


def series(configuration: Subject, order: Integer) -> Series:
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
    from termdb.selection.plan import make_plan

    plan = make_plan([as_spec(configuration)], excitation)
    warn(plan.notes)
    return list(plan.names())


def model(
    specs: "Specs" = (),
    excite: Excitation | None = None,
    where: "Where" = (),
    parity: str | None = None,
    *,
    ions: "Ions" = (),
    files: "Files" = (),
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
    min_j: Half | None = None,
    max_j: Half | None = None,
    force: bool = False,
) -> "Model":
    """The size of a calculation on one ion. No database is used, and no member is listed.

    >>> m = model(["4f3", "4f2 5d", "4f2 6s", "4f2 6p"])
    >>> m.n_levels, m.n_lines, m.blocks["even", 3.5]
    (241, 5784, 23)
    """
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import plan_request
    from termdb.selection.request import read_request

    request = read_request(specs, ions, files, column, sheet, skip_invalid, "nothing is shown")
    found = Model(plan_request(request, excite, where, parity, force), min_j, max_j)
    warn(found.notes)
    return found


def coverage(
    path: "Origin",
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
) -> "Coverage":
    """The levels in a file or a DataFrame against those that its configurations must have."""
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job

    return job.coverage(read_file(path, column, sheet), skip_invalid=skip_invalid)


def connect(target: "Target" = None) -> "Database":
    """A database, by path, URL or a host's Engine; without one, TERMDB_URL or termdb.sqlite.

    Nothing is created until something is added.
    """
    from termdb.jobs.database import Database

    return Database(target)
