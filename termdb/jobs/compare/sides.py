"""Read the lists that are compared or drawn, each from a file or from the database."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from termdb.common.wording import option
from termdb.db.ground_states import find_ion
from termdb.db.lists.level import ListLevel
from termdb.errors import InputError, raise_all
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.formats.source import Origin, Source, load
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.jobs.load.ions import UnnamedIonError
from termdb.jobs.load.reading import levels_of_source, path_of
from termdb.notation.ion import Ion


@dataclass(frozen=True)
class Side:
    """The levels of one file or stored source, by the name of their ion."""

    name: str
    by_ion: dict[str, Sequence[ListLevel]]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FileToRead:
    """A file, standard input or a DataFrame, with the options that say how to read it."""

    origin: Origin
    options: ReadOptions = NO_OPTIONS


def read_files(
    files: Sequence[FileToRead], ion: Ion | None, stored: Sequence[Side], skip_invalid: bool
) -> list[Side]:
    """Read each file. One that does not name its ion takes the only ion of the other list."""
    sources = [load(file.origin, file.options) for file in files]
    names = [os.path.basename(path_of(file.origin)) for file in files]
    sides: dict[int, Side] = {}
    errors: dict[int, UnnamedIonError] = {}
    for position, source in enumerate(sources):
        try:
            sides[position] = _read_file(source, names[position], ion, skip_invalid)
        except UnnamedIonError as error:
            errors[position] = error

    others = [*stored, *sides.values()]
    for position, unnamed in errors.items():
        if not others or len(others[0].by_ion) != 1:
            raise unnamed
        [ion_name] = others[0].by_ion
        side = _read_file(sources[position], names[position], find_ion(ion_name), skip_invalid)
        side.notes.append(
            f"{side.name} names no ion, so it is taken to hold {ion_name}, as {others[0].name} does"
        )
        sides[position] = side
    return [sides[position] for position in range(len(files))]


def _read_file(source: Source, file_name: str, ion: Ion | None, skip_invalid: bool) -> Side:
    found = levels_of_source(source, file_name, ion, origin=None)
    if not skip_invalid:
        raise_all(found.problems, "the file cannot be used")
    skipped = [f"skipped {problem}" for problem in found.problems]
    by_ion: dict[str, Sequence[ListLevel]] = {}
    for own_ion, levels in found.by_ion.items():
        by_ion[own_ion.name] = levels
    return Side(found.name, by_ion, [*found.notes, *skipped])


def with_unit(side: Side, unit: str | None) -> Side:
    """Give a unit to the energies that were stored without one."""
    factor = in_wavenumbers(unit) if unit else None
    if factor is None:
        return side
    by_ion: dict[str, Sequence[ListLevel]] = {}
    for ion, levels in side.by_ion.items():
        by_ion[ion] = [_converted(level, factor) for level in levels]
    return replace(side, by_ion=by_ion)


def _converted(level: ListLevel, factor: float) -> ListLevel:
    if level.energy is None or level.unit:
        return level
    return level._replace(energy_cm=level.energy * factor)


def require_unit(name: str, levels: Sequence[ListLevel]) -> None:
    """Refuse a list that has an energy whose size in cm⁻¹ is unknown."""
    for level in levels:
        if level.energy is None or level.energy_cm is not None:
            continue
        if level.unit:
            raise InputError(
                f"{name}: line {level.line}: {level.energy_text} {level.unit} cannot be converted "
                f"to cm-1. Write the unit as cm-1, eV or Ry, or leave it out and give "
                f"{option('unit')}"
            )
        raise InputError(
            f"{name} does not say the unit of its energies, such as {level.energy_text} on line "
            f"{level.line}: give {option('unit')} with cm-1, eV, Ry or another unit"
        )
