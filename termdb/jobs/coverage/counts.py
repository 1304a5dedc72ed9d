"""A list of levels against the levels that each configuration must have."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from termdb.common.columns import named
from termdb.common.table import Row, Table
from termdb.engine.counts.results import Tabular
from termdb.engine.counts.statistics import Statistics
from termdb.engine.labels.listing import check_rows
from termdb.errors import FileFormatError, first_few, raise_all
from termdb.formats.entries import Entry, Listing, format_lines
from termdb.formats.levels import distinct_levels
from termdb.formats.overrides import option_with
from termdb.jobs.coverage.labels import LabelCheck, check_labels
from termdb.jobs.coverage.missing import Missing
from termdb.notation import Spec, Term
from termdb.notation.momentum import format_half


@dataclass(frozen=True)
class ConfigurationCoverage:
    """For each 2J, `found` counts the file's levels and `lines` has the rows that hold them.

    `labels` counts them by term.
    """

    statistics: Statistics
    lines: dict[int, list[int]]
    labels: Counter[tuple[Term, int]]
    found: Counter[int]

    def by_j(self) -> list[tuple[int, int, int]]:
        """(2J, levels found, levels that exist)."""
        theory = {int(2 * j): count for j, count in self.statistics.levels.items()}
        two_js = sorted(theory.keys() | self.lines.keys())
        return [(j, self.found[j], theory.get(j, 0)) for j in two_js]

    @property
    def n_found(self) -> int:
        return self.found.total()

    @property
    def n_missing(self) -> int:
        return sum(max(0, exist - found) for _, found, exist in self.by_j())

    @property
    def n_impossible(self) -> int:
        return sum(max(0, found - exist) for _, found, exist in self.by_j())

    @property
    def missing_terms(self) -> dict[tuple[Term, Fraction], int]:
        """The levels, by term and J, that no LS label in the file accounts for.

        Where some levels have no LS label these outnumber `n_missing`, and are the candidates.
        """
        short = {two_j for two_j, found, exist in self.by_j() if found < exist}
        return {
            (term, Fraction(two_j, 2)): count - self.labels[term, two_j]
            for term, count in (self.statistics.terms.items() if self.labels else ())
            for two_j in term.two_js
            if two_j in short and count > self.labels[term, two_j]
        }


@dataclass(frozen=True)
class Coverage(Tabular):
    configurations: list[ConfigurationCoverage]
    notes: list[str]
    labels: LabelCheck = field(default_factory=lambda: LabelCheck(""))

    def table(self, missing: bool = False) -> Table:
        rows: list[Row] = [
            (str(c.statistics.configuration), two_j / 2, found, exist)
            for c in self.configurations
            for two_j, found, exist in c.by_j()
            if found < exist or not missing
        ]
        return Table(named("configuration j n_found n_levels"), rows)

    def missing_labels(self, force: bool = False) -> Missing:
        """The labels that the file does not name, at each J that lacks a level or misnames one."""
        misnamed = self.labels.misnamed
        short = [
            c for c in self.configurations if c.n_missing or c.statistics.configuration in misnamed
        ]
        rows = sum(c.n_missing for c in short)
        check_rows(rows, f"{self.labels.name} lacks", force)
        return Missing(self.labels, [(c.statistics.configuration, c.by_j()) for c in short])

    @property
    def impossible(self) -> list[str]:
        """A sentence for each J of which the file has more levels than can exist."""
        return [
            f"{c.statistics.configuration} has {exist} level{'s' * (exist != 1)} of "
            f"J = {format_half(two_j)}, but the file gives it {found}: "
            f"{format_lines(c.lines[two_j], 20)}"
            for c in self.configurations
            for two_j, found, exist in c.by_j()
            if found > exist
        ]


def coverage(
    listing: Listing,
    lookup: Callable[[Spec], Statistics] = Statistics,
    skip_invalid: bool = False,
    judge_labels: bool = True,
) -> Coverage:
    if not skip_invalid:
        raise_all(listing.problems, "nothing was compared")
    if listing.entries and not any(entry.two_js for entry in listing.entries):
        raise FileFormatError(
            f"{listing.name} gives no J: it needs a column headed J, 2J or g, or symbols like "
            f"3P0. For another heading, give {option_with('columns', 'j=COLUMN')}"
        )
    listing = distinct_levels(listing)
    groups: dict[Spec, list[Entry]] = defaultdict(list)
    for entry in listing.entries:
        groups[entry.spec].append(entry)
    notes = [*listing.notes, *first_few(listing.problems)]
    if not groups:
        raise FileFormatError(
            "\n  ".join([f"{listing.name} has no row with both a configuration and a J", *notes])
        )
    results = []
    for spec, entries in groups.items():
        if other := next(
            (e for e in entries if e.ion.casefold() != entries[0].ion.casefold()), None
        ):
            raise FileFormatError(
                f"{listing.name} has {spec} in both {entries[0].ion} and {other.ion} (line "
                f"{other.line}): give the levels of one ion at a time"
            )
        lines: dict[int, list[int]] = defaultdict(list)
        found: Counter[int] = Counter()
        for entry in entries:
            for two_j, count in entry.counts.items():  # One row of FAC's may hold billions.
                lines[two_j].append(entry.line)
                found[two_j] += count
        labels = Counter((e.term, two_j) for e in entries if e.term for two_j in e.two_js)
        results.append(ConfigurationCoverage(lookup(spec), dict(lines), labels, found))
    checked = check_labels(listing) if judge_labels else LabelCheck(listing.name)
    return Coverage(results, [*notes, *filter(None, [checked.warning])], checked)
