"""Compare stored level lists with theory, as if their file were read again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from termdb.common.wording import option
from termdb.db.ground_states import find_ion
from termdb.db.lists import history
from termdb.db.lists.level import ListLevel
from termdb.db.store import Store
from termdb.engine.counts.statistics import Statistics
from termdb.errors import InputError, TermdbError, first_few
from termdb.formats import cells
from termdb.formats.entries import Entry, FileRow, LabelText, LevelRecord, Listing, Skipped
from termdb.formats.listing import read_listing
from termdb.jobs.coverage.choosing import rows_of_ions
from termdb.jobs.coverage.counts import Coverage, coverage
from termdb.jobs.load.cores import with_core
from termdb.jobs.load.exports import export_to_load
from termdb.jobs.load.originals import decode_original
from termdb.jobs.load.standard_labels import standard_label
from termdb.jobs.load.stored import StoredList, read_stored
from termdb.notation import Configuration, Reading, Spec
from termdb.notation.ion import Ion

_FORMAT = "stored list"


def source_coverage(
    store: Store, name: str, ion: str | Ion | None, lookup: Callable[[Spec], Statistics]
) -> Coverage:
    """Return the coverage of the lists that `lab` or `lab@2` means. They must be of one file."""
    lists = read_stored(store, name, ion)
    readings = {(each.details.file, each.details.sha256, each.details.options) for each in lists}
    if len(readings) > 1:
        ions = ", ".join(first_few([each.ion for each in lists]))
        raise InputError(f"{name!r} has lists of {ions}: choose one with {option('ion')}")
    listing = _listing_of_original(store, lists) or _listing_of_levels(lists, as_written=True)
    # A file with invalid rows was stored only if the user chose to skip them.
    return coverage(listing, lookup, skip_invalid=True)


def stored_listing(stored: StoredList) -> Listing:
    """Return a list's levels as the rows of a file, with the configurations that the views have."""
    return _listing_of_levels([stored], as_written=False)


def _listing_of_original(store: Store, lists: Sequence[StoredList]) -> Listing | None:
    """Read the lists' file again, since it has more than their levels do, such as its guesses."""
    version = lists[0].details
    sha256 = version.sha256
    original = store.read(lambda tx: history.read_original(tx, sha256)) if sha256 else None
    if original is None:
        return None
    try:
        source = decode_original(version, original)
        if export_to_load(source):  # Its lines are not the levels' own, and it has other lists.
            return None
        source.name = lists[0].name
        return rows_of_ions(read_listing(source), [find_ion(each.ion) for each in lists])
    except TermdbError:  # The package that read the file may not be installed here.
        return None


def _listing_of_levels(lists: Sequence[StoredList], as_written: bool) -> Listing:
    """Return stored levels as rows. With `as_written`, configurations are those of the file."""
    rows = []
    for stored in lists:
        rows += [_as_file_row(level, stored.ion, as_written) for level in stored.levels]
    rows.sort(key=lambda row: row.line)
    listing = Listing(lists[0].name, _FORMAT, [], [])
    for row in rows:
        if isinstance(row, Skipped):
            listing.skipped.append(row)
        elif listing.entries and _is_same_row(listing.entries[-1], row):
            # A row with several J was stored as one level for each.
            two_js = (*listing.entries[-1].two_js, *row.two_js)
            listing.entries[-1] = replace(row, two_js=two_js)
        else:
            listing.entries.append(row)
    return listing


def _is_same_row(first: Entry, second: Entry) -> bool:
    if first.line != second.line or first.energy != second.energy:
        return False
    return replace(first, two_js=second.two_js) == second


def _as_file_row(level: ListLevel, ion: str, as_written: bool) -> FileRow:
    written = LabelText(level.parentage or "", level.term or "")
    label = _label_to_check(level, written)
    two_js = () if level.two_j is None else (level.two_j,)
    spec: Spec
    if level.configuration and as_written:
        spec = _as_written(level.configuration, label.parentage, ion)
    elif level.configuration:
        spec = Configuration.from_canonical(level.configuration)
    else:
        # A configuration that the ion cannot have is not stored, but the label still shows it.
        reading = cells.read_configuration(label.parentage, add_up=True)
        record = LevelRecord(level.line, None, two_js, ion=ion)
        if not isinstance(reading, Reading):
            return Skipped(level.line, reading.reason, level=record)
        if not as_written:
            return Skipped(level.line, f"not a configuration of {ion}", level=record)
        spec = reading.spec
    return Entry(
        level.line,
        spec,
        two_js,
        cells.read_term(label.term),
        ion=ion,
        label=label,
        parentage=written.parentage,
        term_text=written.term,
        energy=level.energy_text or "",
    )


def _label_to_check(level: ListLevel, written: LabelText) -> LabelText:
    """Return the label as written, with any mistakes, unless its reader had to translate it."""
    stored = LabelText(level.standard_parentage or "", level.standard_term or "")
    again = standard_label(*written, level.parity)
    if stored == (again.parentage or "", again.term or ""):
        return written
    return LabelText(stored.parentage or written.parentage, stored.term)


@lru_cache(maxsize=4096)
def _as_written(whole: str, parentage: str, ion: str) -> Configuration:
    """Return a configuration without the core that `load` filled in, if its label shows that."""
    reading = cells.read_configuration(parentage, add_up=True)
    spec = reading.spec if isinstance(reading, Reading) else None
    if isinstance(spec, Configuration) and with_core(spec, find_ion(ion)) == whole:
        return spec
    return Configuration.from_canonical(whole)
