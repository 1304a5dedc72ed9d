"""A list of levels against the levels that each configuration must have."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from termdb.columns import named
from termdb.engine.counts.results import Tabular
from termdb.engine.counts.statistics import Statistics
from termdb.errors import FileFormatError, raise_all
from termdb.formats.entries import spell_lines
from termdb.formats.listing import Entry, Listing, Skipped
from termdb.notation import Configuration, Spec, Term
from termdb.notation.momentum import spell_half
from termdb.table import Row, Table


@dataclass(frozen=True)
class ConfigurationCoverage:
    """`lines` has, for each 2J, the file's line of each level; `labels` counts them by term."""

    statistics: Statistics
    lines: dict[int, list[int]]
    labels: Counter[tuple[Term, int]]

    def by_j(self) -> list[tuple[int, int, int]]:
        """(2J, levels found, levels that exist)."""
        theory = {int(2 * j): count for j, count in self.statistics.levels.items()}
        two_js = sorted(theory.keys() | self.lines.keys())
        return [(j, len(self.lines.get(j, ())), theory.get(j, 0)) for j in two_js]

    @property
    def n_found(self) -> int:
        return sum(map(len, self.lines.values()))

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

    def table(self, missing: bool = False) -> Table:
        rows: list[Row] = [
            (str(c.statistics.configuration), two_j / 2, found, exist)
            for c in self.configurations
            for two_j, found, exist in c.by_j()
            if found < exist or not missing
        ]
        return Table(named("configuration j n_found n_levels"), rows)

    @property
    def impossible(self) -> list[str]:
        """A sentence for each J of which the file has more levels than can exist."""
        return [
            f"{c.statistics.configuration} has {exist} level{'s' * (exist != 1)} of "
            f"J = {spell_half(two_j)}, but the file gives it {found}: {spell_lines(c.lines[two_j])}"
            for c in self.configurations
            for two_j, found, exist in c.by_j()
            if found > exist
        ]


def coverage(
    listing: Listing, lookup: Callable[[Spec], Statistics] = Statistics, skip_invalid: bool = False
) -> Coverage:
    if not skip_invalid:
        raise_all(listing.problems, "nothing was compared")
    groups: dict[Spec, list[Entry]] = defaultdict(list)
    skipped = list(listing.skipped)
    for entry in listing.entries:
        if not entry.two_js:
            skipped.append(Skipped(entry.line, "no J"))
        elif not isinstance(entry.spec, Configuration):
            skipped.append(Skipped(entry.line, "a superconfiguration"))
        else:
            groups[entry.spec].append(entry)
    notes = [*replace(listing, skipped=skipped).notes, *listing.problems]
    if listing.entries and not any(entry.two_js for entry in listing.entries):
        raise FileFormatError(f"{listing.name} gives no J: it needs a column headed J or 2J")
    if not groups:
        raise FileFormatError(
            "\n  ".join([f"{listing.name} has no row with both a configuration and a J", *notes])
        )
    results = []
    mislabelled: list[int] = []
    for spec, entries in groups.items():
        if other := next(
            (e for e in entries if e.ion.casefold() != entries[0].ion.casefold()), None
        ):
            raise FileFormatError(
                f"{listing.name} has {spec} in both {entries[0].ion} and {other.ion} (line "
                f"{other.line}): give the levels of one ion at a time"
            )
        lines: dict[int, list[int]] = defaultdict(list)
        for entry in entries:
            for two_j in entry.two_js:
                lines[two_j].append(entry.line)
        labels = Counter((e.term, two_j) for e in entries if e.term for two_j in e.two_js)
        statistics = lookup(spec)
        results.append(ConfigurationCoverage(statistics, dict(lines), labels))
        mislabelled += [
            entry.line
            for entry in entries
            if (term := entry.term)
            and any(
                labels[term, two_j] > statistics.terms.get(term, 0) * (two_j in term.two_js)
                for two_j in entry.two_js
            )
        ]
    if mislabelled:
        notes.append(
            f"{listing.name}: some LS labels occur more often than their configuration allows; "
            f"the levels are counted by J alone ({spell_lines(sorted(mislabelled), 5)})"
        )
    return Coverage(results, notes)
