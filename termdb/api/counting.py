"""Functions that count the states, terms and levels of a configuration."""

from typing import TYPE_CHECKING

from termdb.common.integers import Integer
from termdb.common.table import Table
from termdb.engine.counts import levels, terms
from termdb.engine.counts.results import Levels, Projections
from termdb.engine.counts.statistics import Statistics
from termdb.engine.paper import routes
from termdb.engine.paper.routes.counts import quadrant
from termdb.engine.paper.series import Series
from termdb.errors import NotationError, warn
from termdb.notation import (
    Configuration,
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

# These are the forms in which a caller may give a configuration.
Subject = str | Spec | Ion | Statistics


def parse(text: str) -> Spec:
    """Read a configuration or a superconfiguration from text.

    Parameters
    ----------
    text : str
        A configuration such as "3d6.4s" or "[Ar] 3d2", or a superconfiguration such as "2*7 3*1".

    Returns
    -------
    Configuration or Superconfiguration
        The value that the text describes. `str` gives its canonical name.

    Raises
    ------
    NotationError
        If the text does not describe exactly one configuration or superconfiguration.
    LimitError
        If the configuration is too large to count.

    Warns
    -----
    TermdbWarning
        If a part of the text is not used.

    Examples
    --------
    >>> import termdb
    >>> print(termdb.parse("4s.3d6"))
    3d6 4s1
    """
    return as_spec(text)


def compute(configuration: Subject) -> Statistics:
    """Count the states, terms and levels of a configuration, without a database.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to count. An ion stands for its ground configuration. For a superconfiguration, the
        counts are summed over its members.

    Returns
    -------
    Statistics
        All the counts. Each is computed when it is first used.

    Raises
    ------
    NotationError
        If the text cannot be read.
    LimitError
        If the configuration is too large to count.

    Examples
    --------
    >>> import termdb
    >>> counts = termdb.compute("3d2 4f3")
    >>> counts.n_states, counts.n_terms, counts.n_levels
    (16380, 561, 1628)
    """
    if isinstance(configuration, Statistics):
        return configuration
    return Statistics(as_spec(configuration))


def compute_many(configurations: "Entries") -> Table:
    """Count the states, terms and levels of many configurations at once.

    This is faster than calling `compute` in a loop.

    Parameters
    ----------
    configurations : list, numpy.ndarray or pandas.Series
        The configurations, each in any form that `compute` accepts.

    Returns
    -------
    Table
        One row for each entry, in the order given, with the columns of the view
        `termdb_configurations`. Its `to_pandas` keeps the index of a pandas Series.

    Raises
    ------
    InputError
        If some entries cannot be read. The message gives their positions.

    Examples
    --------
    >>> import termdb
    >>> table = termdb.compute_many(["3d2", "4s.3d", "3d2"])
    >>> [row["n_levels"] for row in table.to_dicts()]
    [9, 4, 9]
    """
    from termdb.jobs.many.configurations import configuration_table
    from termdb.jobs.many.entries import EntryReader

    reader = EntryReader()
    table = configuration_table(configurations, reader)
    warn(reader.notes)
    return table


def projections(configuration: Subject, method: str = "fast") -> Projections:
    """Compute P(M_L, M_S), the number of states with each pair of projections.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to count. Only the method "fast" accepts a superconfiguration.
    method : str, default "fast"
        Either "fast", or one of the methods of Pain and Poirier: "recurrence", "newton-girard",
        "partitions", "bell" or "l-recurrence". All give the same result.

    Returns
    -------
    Projections
        The distribution, with its two axes.

    Raises
    ------
    InputError
        If the text cannot be read, or the method is unknown.
    LimitError
        If the method would take too long for this configuration.

    Examples
    --------
    >>> import termdb
    >>> termdb.projections("2p1").counts.tolist()
    [[1, 1], [1, 1], [1, 1]]
    >>> termdb.projections("4f3", method="bell") == termdb.projections("4f3")
    True
    """
    statistics = compute(configuration)
    if method == "fast":
        return statistics.projections
    pattern = as_configuration(statistics.configuration).pattern
    grid = routes.projections(pattern, method)
    return Projections(quadrant(grid), statistics.n_electrons % 2)


def seniority(configuration: Subject) -> dict[tuple[Term, int], int]:
    """Count the terms of one open subshell by their seniority.

    Parameters
    ----------
    configuration : str, Configuration, Ion or Statistics
        A configuration that has at most one open subshell.

    Returns
    -------
    dict of (Term, int) to int
        The number of terms for each (term, seniority), in order of S, L and seniority.

    Raises
    ------
    InputError
        If the text cannot be read, or if more than one subshell is open.

    Examples
    --------
    >>> import termdb
    >>> for (term, seniority), count in termdb.seniority("2p3").items():
    ...     print(term, seniority, count)
    2P 1 1
    2D 3 1
    4S 3 1
    """
    return terms.seniority_counts(_one_configuration(configuration))


def subconfiguration_levels(subconfiguration: Subject | Subconfiguration) -> Levels:
    """Count the levels of one relativistic sub-configuration for each J.

    Parameters
    ----------
    subconfiguration : str, Subconfiguration, Configuration, Ion or Statistics
        A sub-configuration such as "2p-1 2p+2", in which "-" means j = ℓ − 1/2 and "+" means
        j = ℓ + 1/2. A subshell that is written without a sign is summed over both values of j.

    Returns
    -------
    Levels
        The number of levels Q(J) for each J that occurs.

    Raises
    ------
    NotationError
        If the text cannot be read, or is a superconfiguration.

    Examples
    --------
    >>> import termdb
    >>> termdb.subconfiguration_levels("2p-1 2p+2")
    {1/2: 1, 3/2: 1, 5/2: 1}
    """
    return Levels(levels.jj_levels(_as_subconfiguration(subconfiguration)))


def jj_levels(configuration: Subject | Subconfiguration) -> dict[str, Levels]:
    """Split a configuration into its relativistic sub-configurations, and count their levels.

    Parameters
    ----------
    configuration : str, Configuration, Subconfiguration, Ion or Statistics
        The configuration. A subshell that is already split, as in "2p-1 3d2", stays as written.

    Returns
    -------
    dict of str to Levels
        The number of levels Q(J) of each sub-configuration, by its name.

    Raises
    ------
    NotationError
        If the text cannot be read, or is a superconfiguration.
    LimitError
        If there are too many sub-configurations.

    Examples
    --------
    >>> import termdb
    >>> for name, levels in termdb.jj_levels("2p2").items():
    ...     print(name, levels)
    2p-2 {0: 1}
    2p-1 2p+1 {1: 1, 2: 1}
    2p+2 {0: 1, 2: 1}
    """
    parts = _as_subconfiguration(configuration).split()
    return {str(part): subconfiguration_levels(part) for part in parts}


def series(configuration: Subject, order: Integer) -> Series:
    """Approximate P(M_L, M_S) by a Gram-Charlier series.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        The configuration whose distribution is approximated.
    order : int
        The order T. The series keeps the terms of total degree up to 2T, and T = 1 is the Gaussian.

    Returns
    -------
    Series
        The series, with its coefficients, values and errors.

    Raises
    ------
    InputError
        If the text cannot be read, if the order is below 1, or if M_L is 0 in every state.
    LimitError
        If the order is above 50, or would take too long for this configuration.

    Examples
    --------
    >>> import termdb
    >>> series = termdb.series("4f3", order=2)
    >>> round(series.p(0, 0.5), 1), series.statistics.p(0, 0.5)
    (17.1, 17)
    """
    return Series(compute(configuration), order)


def ion(name: str) -> Ion:
    """Look up an ion and its ground configuration in NIST's table.

    Parameters
    ----------
    name : str
        The name of the ion, such as "Fe II", "Fe+" or "Fe16+". "Fe" is the neutral atom.

    Returns
    -------
    Ion
        The ion. It can be given in place of its ground configuration, for example to `compute`.

    Raises
    ------
    InputError
        If the name is not that of an ion, or if the table has no ground configuration for it.
    MissingExtraError
        If the extra `ions` is not installed.

    Examples
    --------
    >>> import termdb
    >>> ion = termdb.ion("O2+")
    >>> ion.name, ion.configuration
    ('O III', '1s2 2s2 2p2')
    """
    from termdb.db.ground_states import find_ion

    if not isinstance(name, str):
        raise NotationError(f"an ion's name is text such as 'Fe II', not {name!r}")
    return find_ion(name)


def _one_configuration(value: Subject) -> Configuration:
    """Return the configuration that a caller means, and refuse a superconfiguration."""
    return as_configuration(compute(value).configuration)


def _as_subconfiguration(value: Subject | Subconfiguration) -> Subconfiguration:
    """Return the sub-configuration that a caller means. In a configuration, nothing is split."""
    if isinstance(value, Subconfiguration):
        return value
    if isinstance(value, str):
        reading = read(value)
        if reading.subconfiguration:
            warn(reading.notes_using_subconfiguration)
            return reading.subconfiguration
    return Subconfiguration.whole(_one_configuration(value))
