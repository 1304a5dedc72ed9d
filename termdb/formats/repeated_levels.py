"""Merge the rows of a file that are one level written several times, as in a list of lines."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

from termdb.formats.entries import LevelRecord
from termdb.formats.overrides import option_with

AnyLevel = TypeVar("AnyLevel", bound=LevelRecord)

_MERGED = "a level that stands in several rows counts once, by its label, J and any energy"
_PARENTS = re.compile(r"\([^()]*\)|<[^<>]*>| [A-Z]$")
_NUMBER = re.compile(r"[0-9]{1,30}(?:\.[0-9]{0,30})?")
_ROUNDINGS_TRIED = 20  # Only the latest levels of a name are tried, so that time stays linear.
_FEWEST_DIGITS = 4  # With fewer, two levels of one name may well round alike.


class _WrittenNumber(NamedTuple):
    value: Decimal
    decimals: int


def merge_repeats(levels: Sequence[AnyLevel]) -> list[AnyLevel | None]:
    """Return the levels in their places, with None for each that repeats an earlier one.

    Rows are one level if their label, J and energy agree. A row with no energy agrees with any,
    and so does an energy with its own rounding. The first row takes the most precise energy. Where
    a row `may_be_rounded`, energies also agree if they differ by 1 in the last digit.
    """
    merged = list(levels)
    repeats = set()
    places_by_name: dict[Hashable, dict[str, int]] = defaultdict(dict)
    for place, level in enumerate(levels):
        if not (level.may_repeat and level.names_a_level):
            continue
        places_by_energy = places_by_name[_name_of(level)]
        energy = _NUMBER.sub(_without_padding, level.energy)
        if energy and "" in places_by_energy:
            first = places_by_energy[energy] = places_by_energy.pop("")
            merged[first] = _with_energy_of(level, merged[first])
        elif energy in places_by_energy:
            first = places_by_energy[energy]
        elif not energy and places_by_energy:
            first = next(iter(places_by_energy.values()))
        else:
            rounded = _merge_rounding(level, places_by_energy, merged)
            if rounded is None:
                places_by_energy[energy] = place
                continue
            first = rounded
        repeats.add(place)
        if _MERGED not in merged[first].notes:
            merged[first] = replace(merged[first], notes=(*merged[first].notes, _MERGED))
    return [None if place in repeats else level for place, level in enumerate(merged)]


def _name_of(level: LevelRecord) -> Hashable:
    """Return what two rows must share, apart from the energy, to be one level."""
    configuration = level.spec or level.parentage
    parents = tuple(_PARENTS.findall(level.parentage))
    return level.ion.casefold(), configuration, parents, level.term_text, level.two_js


def _without_padding(number: re.Match[str]) -> str:
    return repr(float(number[0]))


def _with_energy_of(later: AnyLevel, first: AnyLevel) -> AnyLevel:
    """Return the later row, with its energy and its other cells, on the line of the first."""
    return replace(later, line=first.line, ion=first.ion, label=first.label, notes=first.notes)


def _merge_rounding(
    level: AnyLevel, places_by_energy: dict[str, int], merged: list[AnyLevel]
) -> int | None:
    """Merge the level into one whose energy is the same but for rounding, and return its place."""
    for place in islice(reversed(places_by_energy.values()), _ROUNDINGS_TRIED):
        old, new = _read_number(merged[place].energy), _read_number(level.energy)
        if not old or not new:
            continue
        if _rounds_to(new, old):
            merged[place] = _with_energy_of(level, merged[place])
            return place
        if _rounds_to(old, new):
            return place
        if level.may_be_rounded and _differ_in_last_digit(old, new):
            first = merged[place]
            note = _note_on_energies(first, level)
            if new.decimals > old.decimals:
                first = _with_energy_of(level, first)
            if note not in first.notes:
                first = replace(first, notes=(*first.notes, note))
            merged[place] = first
            return place
    return None


def _note_on_energies(first: LevelRecord, later: LevelRecord) -> str:
    return (
        f"{first.parentage} {first.term_text} has the energies {first.energy} and {later.energy}, "
        f"which count as one level: for two, give {option_with('reader', 'repeats=equal')}"
    )


def _differ_in_last_digit(first: _WrittenNumber, second: _WrittenNumber) -> bool:
    """Return whether two numbers are no further apart than 31539 and 31540 or 31539.2 and 31540."""
    rough = first if first.decimals <= second.decimals else second
    if len(rough.value.as_tuple().digits) < _FEWEST_DIGITS:
        return False
    return abs(first.value - second.value) <= Decimal(10) ** -rough.decimals


@lru_cache(maxsize=1024)
def _read_number(energy: str) -> _WrittenNumber | None:
    text = "".join(energy.split()).replace(",", ".")
    if not _NUMBER.fullmatch(text):
        return None
    return _WrittenNumber(Decimal(text), decimals=len(text.partition(".")[2]))


def _rounds_to(fine: _WrittenNumber, rough: _WrittenNumber) -> bool:
    """Return whether `rough` is `fine` with fewer decimals, as 16973.37 is 16973.366."""
    if rough.decimals >= fine.decimals or len(rough.value.as_tuple().digits) < _FEWEST_DIGITS:
        return False
    last_place = Decimal(10) ** -rough.decimals
    return 2 * abs(fine.value - rough.value) <= last_place
