"""Lists from before the history began, which have only the first columns and no original file."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from termdb.db.lists import digests
from termdb.db.lists.digests import COLUMNS_OF_VERSION_1
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import DAMAGED_BEFORE_UPGRADE, FoundList, ListVersion
from termdb.errors import InputError
from termdb.formats.entries import LabelText, LevelRecord
from termdb.formats.readers import chianti, fac, grasp_levels
from termdb.formats.rows import tidy_label
from termdb.jobs.load.energies import FileEnergies
from termdb.jobs.load.level_cells import in_cm, make_level, standard_labels
from termdb.notation import Configuration
from termdb.notation.configuration import is_canonical

_cells_without_line = attrgetter(*COLUMNS_OF_VERSION_1[1:])
_N_FIRST_COLUMNS = len(COLUMNS_OF_VERSION_1)

# The format of an old list was not stored, but these spellings belong to only one each.
_GRASP_NAME = re.compile(r"[0-9]+[a-z]\S*_[0-9]+[A-Z]\S*")  # 2s(2).2p_2P.3s_3P
_FAC_STATE = re.compile(r"(?:[0-9]+&)?[0-9]+[a-z][+-][0-9]")  # 2p-1(1)1.3d+1(5)4
_CHIANTI_INDEX = re.compile(r"[0-9] \([0-9]\)$")  # 3d4 (2)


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
        result.append(ListLevel._make([*old[:_N_FIRST_COLUMNS], *new[_N_FIRST_COLUMNS:]]))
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
        label=_label_in_nist_spelling(_text(level.parentage), _text(level.term), spec),
        energy=_text(level.energy_text),
        unit=_text(level.unit),
    )


def _label_in_nist_spelling(
    parentage: str, term: str, configuration: Configuration | None
) -> LabelText | None:
    """Translate a label that a code or CHIANTI spells in its own way. Any other gives None."""
    if _GRASP_NAME.fullmatch(parentage):
        return tidy_label(grasp_levels.label_of_name(parentage))
    if _CHIANTI_INDEX.search(parentage):
        return chianti.label_of_cells(parentage, term)
    if configuration and _FAC_STATE.match(term):
        with suppress(InputError):
            return fac.label_of_state(configuration, term)
    return None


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


def is_untouched_since_loading(file: str | None, found: FoundList) -> bool:
    """Return whether an old list was loaded from this path, and the file has not changed since."""
    summary = found.summary
    if not (file and summary and summary.added_at) or file != summary.file:
        return False
    try:
        status = os.stat(file)
    except OSError:
        return False
    # Moving another file to this path keeps that file's st_mtime, but not its st_ctime.
    return max(status.st_mtime, status.st_ctime) < summary.added_at.timestamp()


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
