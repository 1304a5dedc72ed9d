"""Turn the record of a level into the cells that the database stores.

A column is filled from the field of `LevelRecord` that has the same name, with NULL for empty
text. Only a column that needs more than that is named here.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

from termdb.common.wording import counted, option
from termdb.db.lists.records import LEVEL_COLUMNS, LevelCells
from termdb.errors import FileFormatError, first_few
from termdb.formats.entries import LevelRecord
from termdb.jobs.load.cores import with_core
from termdb.jobs.load.notes import FileNotes, lines_of
from termdb.notation import Configuration, Spec
from termdb.notation.ion import Ion

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # No database holds these characters.
_LARGEST_TWO_J = 2**31 - 1


def cells_to_store(
    levels: Sequence[LevelRecord], ion: Ion, energies: dict[str, float], notes: FileNotes
) -> list[LevelCells]:
    """Return the cells of each level of one ion. A record with several J gives one for each.

    `energies` has the number in each energy's text.
    """

    @cache
    def whole_configuration(spec: Spec | None) -> str | None:
        return with_core(spec, ion) if isinstance(spec, Configuration) else None

    stored: list[LevelCells] = []
    not_of_ion = []
    for level in levels:
        cells: dict[str, Any] = {
            "line": level.line,
            "configuration": whole_configuration(level.spec),
            "term": level.term_text or None,
            "two_j": None,
            "energy": energies.get(level.energy),
            "energy_text": level.energy or None,
            "unit": level.unit if level.energy and level.unit else None,
        }
        for name in LEVEL_COLUMNS:
            if name not in cells:
                value = getattr(level, name)
                cells[name] = None if value == "" else value
        _check_text(cells, notes.name)
        if level.spec is not None and cells["configuration"] is None:
            not_of_ion.append(level)
        if not level.two_js:
            stored.append(cells)
        for two_j in level.two_js:
            if two_j > _LARGEST_TWO_J:
                raise FileFormatError(f"{notes.name}: line {level.line}: no level has so large a J")
            stored.append(cells | {"two_j": two_j})
    if not_of_ion:
        n_configured = sum(level.spec is not None for level in levels)
        _report_wrong_electrons(not_of_ion, n_configured, ion, notes)
    return stored


def _check_text(cells: LevelCells, file: str) -> None:
    texts = [cell for cell in cells.values() if isinstance(cell, str)]
    if _NOT_TEXT.search("".join(texts)):
        raise FileFormatError(f"{file}: line {cells['line']} holds a character that is not text")


def _report_wrong_electrons(
    levels: list[LevelRecord], n_configured: int, ion: Ion, notes: FileNotes
) -> None:
    """Note the configurations that the ion cannot have. If most are such, refuse the file."""
    electrons = counted(ion.atomic_number - ion.charge, "electron")
    if 2 * len(levels) > n_configured:
        raise FileFormatError(
            f"{notes.name}: most rows cannot have the {electrons} of {ion.name}, such as "
            f"{levels[0].spec} on line {levels[0].line}: give the right ion with {option('ion')}, "
            "or write the outer subshells"
        )
    by_configuration = defaultdict(list)
    for level in levels:
        by_configuration[level.spec].append(level)
    texts = []
    for spec, own in by_configuration.items():
        subject = "The level is" if len(own) == 1 else "The levels are"
        texts.append(
            f"{spec} cannot be a configuration of {ion.name}, which has {electrons}. {subject} "
            f"stored without one ({lines_of(own)})"
        )
    for text in first_few(texts, most=5):
        notes.add(text)
