"""Turn a file's rows into its levels: each level once, and each configuration in one spelling."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from termdb.formats.entries import Entry, LevelRecord, Listing, Skipped
from termdb.formats.repeated_levels import AnyLevel, merge_repeats
from termdb.notation import Configuration, Spec, Subshell
from termdb.notation.subshell import capacity

# No atom has a closed subshell beyond these.
_HIGHEST_CORE_N = 7
_HIGHEST_CORE_L = 3


def distinct_levels(listing: Listing, check_electrons: bool = True) -> Listing:
    """Return the listing with each level once. Its notes say what was merged.

    An entry with no J, or with a superconfiguration, joins the skipped rows. With
    `check_electrons`, a row gets a note if its number of electrons is not that of the others.
    """
    entries: list[Entry] = []
    skipped = list(listing.skipped)
    for entry in listing.entries:
        if not entry.two_js:
            skipped.append(Skipped(entry.line, "no J", level=entry))
        elif not isinstance(entry.spec, Configuration):
            skipped.append(Skipped(entry.line, "a superconfiguration", level=entry))
        else:
            entries.append(entry)
    skipped.sort(key=lambda row: row.line)
    partial_levels = [row.level for row in skipped if row.level]
    spellings = _spellings_by_ion([*entries, *partial_levels], check_electrons)

    def merged(levels: list[AnyLevel]) -> list[AnyLevel | None]:
        return merge_repeats([spellings[level.ion.casefold()].apply(level) for level in levels])

    kept_entries = [entry for entry in merged(entries) if entry]
    kept_skipped = []
    merged_levels = iter(merged(partial_levels))
    for row in skipped:
        level = next(merged_levels) if row.level else None
        if level is row.level:
            kept_skipped.append(row)
        elif level:
            kept_skipped.append(replace(row, level=level))
    return replace(listing, entries=kept_entries, skipped=kept_skipped)


class _Spellings:
    """The spelling that each configuration of one ion gets, and the notes that go with it."""

    def __init__(self, row_counts: Counter[Configuration], check_electrons: bool) -> None:
        self._fullest = _fullest_spellings(row_counts)
        self._notes: dict[Spec | None, list[str]] = defaultdict(list)
        if check_electrons:
            for configuration, note in _notes_on_electrons(row_counts).items():
                self._notes[configuration].append(note)
        if self._fullest:
            short, full = next(iter(self._fullest.items()))
            note = (
                "spellings that differ only by closed subshells count as one configuration, such "
                f"as {short} and {full}: if they are of two ions, add a column headed ion"
            )
            for spec in self._fullest:
                self._notes[spec].append(note)

    def apply(self, level: AnyLevel) -> AnyLevel:
        notes = self._notes.get(level.spec) if self._notes else None
        if not notes:
            return level
        spec = self._fullest.get(level.spec, level.spec)
        return replace(level, spec=spec, notes=(*level.notes, *notes))


def _spellings_by_ion(
    levels: Iterable[LevelRecord], check_electrons: bool
) -> dict[str, _Spellings]:
    row_counts: dict[str, Counter[Configuration]] = defaultdict(Counter)
    for level in levels:
        counts_of_ion = row_counts[level.ion.casefold()]
        if isinstance(level.spec, Configuration):
            counts_of_ion[level.spec] += 1
    return {ion: _Spellings(counts, check_electrons) for ion, counts in row_counts.items()}


def _fullest_spellings(configurations: Iterable[Configuration]) -> dict[Spec | None, Configuration]:
    """Map each spelling that leaves out closed subshells to the one fuller spelling in the file."""
    by_open_subshells: dict[tuple[Subshell, ...], list[Configuration]] = defaultdict(list)
    for configuration in configurations:
        by_open_subshells[configuration.open_subshells].append(configuration)
    fullest: dict[Spec | None, Configuration] = {}
    for group in by_open_subshells.values():
        most = max(configuration.n_electrons for configuration in group)
        longest = {full: set(full.subshells) for full in group if full.n_electrons == most}
        for short in group:
            if short in longest:
                continue
            fitting = [full for full, held in longest.items() if held.issuperset(short.subshells)]
            if len(fitting) == 1:
                fullest[short] = fitting[0]
    return fullest


def _notes_on_electrons(row_counts: Counter[Configuration]) -> dict[Configuration, str]:
    """Return a note for each configuration that no closed core gives the usual electrons."""
    rows_by_electrons: Counter[int] = Counter()
    for configuration, n_rows in row_counts.items():
        rows_by_electrons[configuration.n_electrons] += n_rows
    if len(rows_by_electrons) <= 1:
        return {}
    usual, n_usual_rows = rows_by_electrons.most_common(1)[0]
    cores = _PossibleCores(row_counts)

    # The usual rows may leave out a core too, so the ion may have more electrons than they show.
    votes: Counter[int] = Counter()
    for configuration, n_rows in row_counts.items():
        if configuration.n_electrons == usual:
            votes.update(dict.fromkeys(cores.totals(configuration), n_rows))
    likely_totals = {total for total, n_rows in votes.items() if 2 * n_rows > n_usual_rows}

    notes = {}
    for configuration in row_counts:
        written = configuration.n_electrons
        if written != usual and likely_totals.isdisjoint(cores.totals(configuration)):
            notes[configuration] = (
                f"{written} electrons are written, where most rows have {usual}: another ion, or "
                "a misprint"
            )
    return notes


class _PossibleCores:
    """The subshells, as (n, ℓ), that some rows of a file write and that others may leave out."""

    def __init__(self, configurations: Iterable[Configuration]) -> None:
        self._written: set[tuple[int, int]] = set()
        self._written_closed: set[tuple[int, int]] = set()
        for configuration in configurations:
            for subshell in configuration.subshells:
                n, l = subshell.n, subshell.l
                if n and n <= _HIGHEST_CORE_N and l <= _HIGHEST_CORE_L:
                    self._written.add((n, l))
                    if not subshell.active:
                        self._written_closed.add((n, l))

    def totals(self, configuration: Configuration) -> set[int]:
        """Return each number of electrons that the configuration has with some of them closed."""
        own = {(subshell.n or 0, subshell.l) for subshell in configuration.subshells}
        outermost = max(own, default=(0, 0))
        inner = {subshell for subshell in self._written if subshell < outermost}
        totals = {configuration.n_electrons}
        for _, l in (inner | self._written_closed) - own:
            totals |= {total + capacity(l) for total in totals}
        return totals
