"""Decide which ion each level of a file belongs to.

The ion that the user gives comes first, then those that the rows name, and then the file's name.
A row may also say only a part, as `element Fe` or `charge 1`. That only has to agree with the ion.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cache

from termdb.common.wording import option
from termdb.db.ground_states import find_ion, find_ions
from termdb.errors import FileFormatError, InputError
from termdb.formats.entries import LevelRecord
from termdb.jobs.load.notes import FileNotes
from termdb.notation.ion import Ion, roman

_SYMBOL_AND_NUMERAL = re.compile(
    r"(?<![a-z])([a-z]{1,2})[-_ ]([ivxlc]+)(?![a-z0-9+])", re.IGNORECASE
)
# CHIANTI and Stout number the spectrum from 1. Other bare numbers may be charges.
_SYMBOL_AND_NUMBER = re.compile(r"^([a-z]{1,2})_([1-9][0-9]{0,2})d?(?![a-z0-9+])", re.IGNORECASE)
_ONE_WORD = re.compile(r"(?<![A-Za-z])[A-Z][a-z]?[IVXLC]+(?![A-Za-z0-9+])")  # FeII
_PART_OF_NAME = re.compile(r"(element|Z|charge) (\S+)")
_OTHER_IONS = "of other ions left out"


class UnnamedIonError(FileFormatError):
    """Neither the rows of a file nor its name say which ion it holds."""


def group_by_ion(
    levels: list[LevelRecord], chosen: Ion | None, file_name: str, notes: FileNotes
) -> dict[Ion, list[LevelRecord]]:
    """Return a file's levels by ion. If the user has `chosen` an ion, return only its levels."""
    levels = _with_ions_named(levels)
    first_lines = {level.ion: level.line for level in reversed(levels) if level.ion}
    default = chosen or ion_in_name(file_name)
    if any(map(_parts_of, first_lines)):
        return _group_by_parts(levels, default, chosen is not None, notes)

    ions = {}
    for text, line in first_lines.items():
        try:
            ions[text] = find_ion(text)
        except InputError as error:
            # One name that is no ion's, such as FAC's `10 electrons`, yields to the user's choice.
            if chosen is None or len(first_lines) > 1:
                raise FileFormatError(f"{notes.name}: line {line}: {error}") from None
    named = set(ions.values())
    if chosen and named and chosen not in named:
        listed = ", ".join(sorted(ion.name for ion in named))
        raise FileFormatError(f"{notes.name} says that it holds {listed}, not {chosen.name}")
    if len(named) > 1:
        return _group_by_name(levels, ions, chosen, notes)
    only_ion = named.pop() if named else default
    if only_ion is None:
        raise UnnamedIonError(f"{notes.name} does not say which ion it holds: give {option('ion')}")
    return {only_ion: levels}


def ion_in_name(file_name: str) -> Ion | None:
    """Return the ion in a name such as `fe_ii_levels.dat`, `fe_2.elvlc` or `FeII.csv`.

    Return None if the name has no ion, or several.
    """
    spellings = [" ".join(words) for words in _SYMBOL_AND_NUMERAL.findall(file_name)]
    for symbol, number in _SYMBOL_AND_NUMBER.findall(file_name):
        spellings.append(f"{symbol} {roman(int(number))}")
    found = set()
    for spelling in spellings or _ONE_WORD.findall(file_name):
        with suppress(InputError):
            found.add(find_ion(spelling))
    return found.pop() if len(found) == 1 else None


def _group_by_name(
    levels: list[LevelRecord], ions: dict[str, Ion], chosen: Ion | None, notes: FileNotes
) -> dict[Ion, list[LevelRecord]]:
    """Group the levels of a file that names several ions. `ions` has them by their spelling."""
    groups = defaultdict(list)
    for level in levels:
        if not level.ion:
            raise FileFormatError(
                f"{notes.name} holds several ions, and line {level.line} names none"
            )
        groups[ions[level.ion]].append(level)
    if chosen is None:
        return groups
    notes.add_for_rows([level for level in levels if ions[level.ion] != chosen], _OTHER_IONS)
    return {chosen: groups[chosen]}


def _group_by_parts(
    levels: list[LevelRecord], ion: Ion | None, is_chosen: bool, notes: FileNotes
) -> dict[Ion, list[LevelRecord]]:
    """Take the levels of `ion` from a table that gives only the element, or only the charge."""
    own, others = [], []
    for level in levels:
        if not level.ion or (ion and _agrees(level.ion, ion)):
            own.append(level)
        else:
            others.append(level)
    if ion and not others:
        return {ion: own}
    first_other = f"{notes.name}: line {others[0].line} gives {others[0].ion}"
    if ion is None or not is_chosen:
        raise FileFormatError(
            f"{first_other}, but not the ion: give {option('ion')}, or a column headed `ion` with "
            "names such as Fe II"
        )
    if not own or not all(level.ion for level in own):
        raise FileFormatError(f"{first_other}, which does not fit {ion.name}")
    notes.add_for_rows(others, _OTHER_IONS)
    return {ion: own}


def _with_ions_named(levels: list[LevelRecord]) -> list[LevelRecord]:
    """Write `Fe II` for `Z 26, charge 1`, if every row that gives an ion gives it in that way."""
    names = {}
    for text in {level.ion for level in levels if level.ion}:
        parts = _parts_of(text)
        if parts.keys() != {"Z", "charge"}:
            return levels
        name = _names_by_z_and_charge().get((parts["Z"], parts["charge"]))
        if name is None:
            return levels
        names[text] = name
    if not names:
        return levels
    return [replace(level, ion=names.get(level.ion, "")) for level in levels]


@cache
def _names_by_z_and_charge() -> dict[tuple[str, str], str]:
    return {(str(ion.atomic_number), str(ion.charge)): ion.name for ion in find_ions("all")}


def _parts_of(text: str) -> dict[str, str]:
    """Return the parts of text such as `Z 26, charge +1`. A whole name such as `Fe II` has none."""
    parts = {}
    for piece in text.split(", "):
        match = _PART_OF_NAME.fullmatch(piece)
        if not match:
            return {}
        kind, value = match.groups()
        parts[kind] = value.strip("+").removesuffix(".0").title()
    return parts


def _agrees(text: str, ion: Ion) -> bool:
    """Return whether text such as `element Fe` gives parts of this ion's name, and nothing else."""
    facts = {
        "element": ion.name.split()[0],
        "Z": str(ion.atomic_number),
        "charge": str(ion.charge),
    }
    parts = _parts_of(text)
    return bool(parts) and parts.items() <= facts.items()
