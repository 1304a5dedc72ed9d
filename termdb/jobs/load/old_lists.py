"""Lists from before the history began, which have only the first columns and no original file."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from termdb.db.lists import digests
from termdb.db.lists.digests import COLUMNS_OF_VERSION_1
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import DAMAGED_BEFORE_UPGRADE, FoundList, ListVersion
from termdb.formats.entries import LevelRecord
from termdb.jobs.load.energies import FileEnergies
from termdb.jobs.load.level_cells import in_cm, make_level, standard_labels
from termdb.notation import Configuration
from termdb.notation.configuration import is_canonical

_cells_without_line = attrgetter(*COLUMNS_OF_VERSION_1[1:])


class FirstVersion(NamedTuple):
    """An old list as version 1 of its history."""

    version: ListVersion
    levels: list[ListLevel]
    snapshot: bytes


def first_version(found: FoundList, now: datetime) -> FirstVersion:
    """Return an old list as its own version 1. `now` stands in for a time that is lost.

    Levels that are damaged are kept as they were found, with a message that says so.
    """
    levels = completed(found.levels)
    version = ListVersion(*found.key, 1, "loaded", len(levels), changed_at=now)
    summary = found.summary
    if summary:
        version = version._replace(
            file=summary.file or None,
            digest=summary.digest,
            changed_by=summary.added_by,
            changed_at=summary.added_at or now,
        )
    if not found.fits_its_digest:
        digest = digests.digest_of_version_1(found.key, levels)
        version = version._replace(digest=digest, message=DAMAGED_BEFORE_UPGRADE)
    return FirstVersion(version.sealed(), levels, digests.pack(found.key, levels).snapshot)


def completed(levels: Sequence[ListLevel]) -> list[ListLevel]:
    """Return old levels with all the later columns that follow from their text."""
    records = [_as_record(level) for level in levels]
    texts = {record.energy for record in records if record.energy}
    # An energy such as 2,102 got its number with the help of cells that were not stored.
    has_decimal_comma = any(map(_has_decimal_comma, records, levels))
    energies = FileEnergies(texts, j_has_comma=has_decimal_comma)
    result = []
    for old, record, label in zip(levels, records, standard_labels(records), strict=True):
        new = make_level(record, old.configuration, old.two_j, label, energies, None)
        number = old.energy if isinstance(old.energy, float) else None
        new = new._replace(energy_cm=in_cm(number, new.unit or ""))
        result.append(ListLevel._make([*old[:8], *new[8:]]))
    return result


def _as_record(level: ListLevel) -> LevelRecord:
    spec = None
    if level.configuration and is_canonical(level.configuration):
        spec = Configuration.from_canonical(level.configuration)
    return LevelRecord(
        level.line,
        spec,
        parentage=_text(level.parentage),
        term_text=_text(level.term),
        energy=_text(level.energy_text),
        unit=_text(level.unit),
    )


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""  # Damage may have left any value.


def _has_decimal_comma(record: LevelRecord, level: ListLevel) -> bool:
    whole_part, comma, _ = record.energy.partition(",")
    if not (comma and whole_part.isdecimal() and isinstance(level.energy, float)):
        return False
    return int(level.energy) == int(whole_part)


def is_old(found: FoundList) -> bool:
    """Return whether only the first columns were read when a list was loaded."""
    return found.columns == COLUMNS_OF_VERSION_1


def is_fuller_reading(new: Sequence[ListLevel], old: Sequence[ListLevel]) -> bool:
    """Return whether levels agree with an old list in every cell that it has.

    They may have more, since termdb now reads cells that it used to pass over.
    """
    if len(new) != len(old):
        return False
    if Counter(map(_cells_without_line, new)) == Counter(map(_cells_without_line, old)):
        return True
    # If the old list has energies, a level that has gained one is a new measurement.
    had_energies = any(level.energy_text for level in old)
    for new_level, old_level in zip(new, old, strict=True):
        if had_energies and new_level.energy_text != old_level.energy_text:
            return False
        cells = zip(_cells_without_line(new_level), _cells_without_line(old_level), strict=True)
        if any(old_cell not in (None, new_cell) for new_cell, old_cell in cells):
            return False
    return True
