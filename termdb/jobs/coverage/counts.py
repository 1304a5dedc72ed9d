"""Count a file's levels by configuration and J, and compare them with the numbers that exist."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from termdb.common.columns import named
from termdb.common.table import Row, Table
from termdb.common.wording import counted, option
from termdb.engine.counts.results import Tabular
from termdb.engine.counts.statistics import Statistics
from termdb.engine.labels.listing import check_label_limit
from termdb.errors import FileFormatError, first_few, raise_all
from termdb.formats.entries import Entry, Listing, format_lines
from termdb.formats.levels import distinct_levels
from termdb.formats.overrides import option_with
from termdb.jobs.coverage.labels import LabelCheck, check_labels
from termdb.jobs.coverage.missing import LevelsOfJ, MissingLabels, find_missing_labels
from termdb.notation import Spec, Term
from termdb.notation.momentum import format_half

_LINES_OF_IMPOSSIBLE_LEVELS = 20


@dataclass(frozen=True)
class ConfigurationCoverage:
    """The levels that a file has of one configuration, beside those that must exist.

    Attributes
    ----------
    statistics : Statistics
        The configuration and its exact counts.
    lines : dict of int to list of int
        For each 2J, the lines of the file that have such a level.
    labels : collections.Counter
        The number of the file's levels for each pair of an LS term and 2J.
    found : collections.Counter
        The number of the file's levels for each 2J.
    """

    statistics: Statistics
    lines: dict[int, list[int]]
    labels: Counter[tuple[Term, int]]
    found: Counter[int]

    def by_j(self) -> list[LevelsOfJ]:
        """Compare the numbers of levels for each J that exists or that the file has.

        Returns
        -------
        list of LevelsOfJ
            The numbers for each J, in rising order.
        """
        existing = {int(2 * j): count for j, count in self.statistics.levels.items()}
        two_js = sorted(existing.keys() | self.lines.keys())
        return [LevelsOfJ(two_j, self.found[two_j], existing.get(two_j, 0)) for two_j in two_js]

    @property
    def n_found(self) -> int:
        """The number of levels that the file has of this configuration."""
        return self.found.total()

    @property
    def n_missing(self) -> int:
        """The number of levels that exist and that the file lacks, summed over J."""
        return sum(max(0, row.n_levels - row.n_found) for row in self.by_j())

    @property
    def n_impossible(self) -> int:
        """The number of the file's levels beyond those that exist, summed over J."""
        return sum(max(0, row.n_found - row.n_levels) for row in self.by_j())

    @property
    def missing_terms(self) -> dict[tuple[Term, Fraction], int]:
        """The number of levels, by LS term and J, that no label in the file accounts for.

        It is empty if the file gives no LS term. If only some levels lack one, these are the
        candidates for the missing levels, and there are more of them than `n_missing`.
        """
        if not self.labels:
            return {}
        incomplete = {row.two_j for row in self.by_j() if row.n_found < row.n_levels}
        missing = {}
        for term, count in self.statistics.terms.items():
            for two_j in term.two_js:
                if two_j in incomplete and count > self.labels[term, two_j]:
                    missing[term, Fraction(two_j, 2)] = count - self.labels[term, two_j]
        return missing


@dataclass(frozen=True)
class Coverage(Tabular):
    """The levels in a file beside those that must exist, as `coverage` returns them.

    Attributes
    ----------
    configurations : list of ConfigurationCoverage
        The comparison for each configuration, in the file's order.
    notes : list of str
        A sentence on the rows that were left out, on each guess, and on any wrong labels.
    labels : LabelCheck
        The result of checking each level's label.

    Examples
    --------
    >>> import termdb
    >>> with open("levels.csv", "w") as file:
    ...     print("Configuration,Term,J", "2p2,3P,0", "2p2,3P,1", sep="\\n", file=file)
    >>> result = termdb.coverage("levels.csv")
    >>> result.configurations[0].n_missing
    3
    >>> result.table(missing=True).rows
    [('2p2', 0.0, 1, 2), ('2p2', 2.0, 0, 2)]
    """

    configurations: list[ConfigurationCoverage]
    notes: list[str]
    labels: LabelCheck = field(default_factory=lambda: LabelCheck(""))

    def table(self, missing: bool = False) -> Table:
        """Compare the numbers of levels in a table, with a row for each configuration and J.

        Parameters
        ----------
        missing : bool, optional
            Whether to give only the rows in which the file lacks a level.

        Returns
        -------
        Table
            The columns are ``configuration, j, n_found, n_levels``.
        """
        rows: list[Row] = []
        for each in self.configurations:
            name = str(each.statistics.configuration)
            for two_j, n_found, n_levels in each.by_j():
                if n_found < n_levels or not missing:
                    rows.append((name, two_j / 2, n_found, n_levels))
        return Table(named("configuration j n_found n_levels"), rows)

    def missing_labels(self, force: bool = False) -> MissingLabels:
        """Find the labels that the file lacks, for each J that lacks a level or has a wrong label.

        Parameters
        ----------
        force : bool, optional
            Whether to go on even if more than ten million levels are missing.

        Returns
        -------
        MissingLabels
            The labels, in the coupling scheme that the file uses for each configuration.

        Raises
        ------
        LimitError
            If more than ten million levels are missing, and `force` is False.
        """
        if not force:
            n_missing = sum(each.n_missing for each in self.configurations)
            check_label_limit(n_missing, f"{self.labels.name} lacks")
        counts = {each.statistics.configuration: each.by_j() for each in self.configurations}
        return find_missing_labels(self.labels, counts)

    @property
    def impossible(self) -> list[str]:
        """A sentence for each J of which the file has more levels than can exist."""
        sentences = []
        for each in self.configurations:
            for two_j, n_found, n_levels in each.by_j():
                if n_found > n_levels:
                    lines = format_lines(each.lines[two_j], _LINES_OF_IMPOSSIBLE_LEVELS)
                    sentences.append(
                        f"{each.statistics.configuration} has {counted(n_levels, 'level')} of "
                        f"J = {format_half(two_j)}, but the file gives it {n_found}: {lines}"
                    )
        return sentences


def coverage(
    listing: Listing,
    lookup: Callable[[Spec], Statistics] = Statistics,
    skip_invalid: bool = False,
    judge_labels: bool = True,
) -> Coverage:
    """Compare a file's levels with the exact counts, which `lookup` gives for a configuration."""
    if not skip_invalid:
        raise_all(listing.problems, "nothing was compared")
    if listing.entries and not any(entry.two_js for entry in listing.entries):
        raise FileFormatError(
            f"{listing.name} gives no J: it needs a column headed J, 2J or g, or symbols like 3P0. "
            f"If a column with another heading holds J, give {option_with('columns', 'j=COLUMN')}"
        )
    listing = distinct_levels(listing)
    notes = [*listing.notes, *first_few(listing.problems)]
    if not listing.entries:
        message = f"{listing.name} has no row with both a configuration and a J"
        raise FileFormatError("\n  ".join([message, *notes]))

    entries_by_configuration: dict[Spec, list[Entry]] = defaultdict(list)
    for entry in listing.entries:
        entries_by_configuration[entry.spec].append(entry)
    configurations = []
    for configuration, entries in entries_by_configuration.items():
        _refuse_two_ions(listing.name, entries)
        configurations.append(_count_entries(lookup(configuration), entries))

    labels = check_labels(listing) if judge_labels else LabelCheck(listing.name)
    notes += labels.notes
    if labels.warning:
        notes.append(labels.warning)
    return Coverage(configurations, notes, labels)


def _refuse_two_ions(file_name: str, entries: list[Entry]) -> None:
    """Raise an error if the entries of one configuration belong to different ions."""
    first = entries[0]
    for entry in entries:
        if entry.ion.casefold() != first.ion.casefold():
            raise FileFormatError(
                f"{file_name} has {first.spec} in both {first.ion} and {entry.ion} (line "
                f"{entry.line}): choose one with {option('ion')}"
            )


def _count_entries(statistics: Statistics, entries: list[Entry]) -> ConfigurationCoverage:
    lines: dict[int, list[int]] = defaultdict(list)
    found: Counter[int] = Counter()
    labels: Counter[tuple[Term, int]] = Counter()
    for entry in entries:
        # One of FAC's rows may stand for billions of levels, so they are not taken one by one.
        for two_j, count in entry.counts.items():
            lines[two_j].append(entry.line)
            found[two_j] += count
            if entry.term:
                labels[entry.term, two_j] += count
    return ConfigurationCoverage(statistics, dict(lines), labels, found)
