"""Read the lists that are compared or drawn, each from a file or from the database."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import chain
from typing import TYPE_CHECKING

from termdb.common.wording import option
from termdb.db.ground_states import find_ion
from termdb.db.lists.level import ListLevel
from termdb.errors import InputError, raise_all
from termdb.formats.options import NO_OPTIONS, ReadOptions
from termdb.formats.overrides import parse_overrides
from termdb.formats.source import Origin, Source, load
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.jobs.load.ions import UnnamedIonError
from termdb.jobs.load.notes import WITHOUT_UNIT
from termdb.jobs.load.reading import levels_of_source, path_of
from termdb.notation.ion import Ion

if TYPE_CHECKING:
    from termdb.db.store import Store, Target
    from termdb.jobs.database import Database

_LARGEST_ENERGY = 1e15  # In cm⁻¹. Removing all the electrons of uranium takes less than 1e10.


@dataclass(frozen=True)
class Side:
    """The levels of one file or stored source, by the name of their ion."""

    name: str
    by_ion: dict[str, Sequence[ListLevel]]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class ListsWanted:
    """The stored lists and the files that a user names. The stored lists come first."""

    sources: Sequence[str]
    files: Sequence[Origin]
    ion: Ion | None
    db: "Database | Target"
    skip_invalid: bool

    @staticmethod
    def of(
        source: str | Sequence[str] | None,
        files: Sequence[Origin],
        ion: str | Ion | None,
        db: "Database | Target",
        skip_invalid: bool,
    ) -> "ListsWanted":
        """Make the request from the arguments of a command or a function."""
        sources: list[object] = [] if source is None else [source]
        if isinstance(source, Sequence) and not isinstance(source, str):
            sources = list(source)
        names = [name for name in sources if isinstance(name, str)]
        if len(names) < len(sources):
            raise InputError(f"{option('source')} takes the name of a stored list, not {source!r}")
        if ion is not None and not isinstance(ion, Ion):
            ion = find_ion(str(ion))
        return ListsWanted(names, files, ion, db, skip_invalid)

    def __len__(self) -> int:
        return len(self.sources) + len(self.files)


def read_one(wanted: ListsWanted, options: ReadOptions) -> Side:
    """Read the list of a diagram."""
    if len(wanted) != 1:
        raise InputError(f"a diagram shows one list: give either a file or {option('source')}")
    [side] = _read_sides(wanted, [options])
    return side


def read_two(wanted: ListsWanted, options: ReadOptions, options_for: str | None) -> list[Side]:
    """Read lists A and B. `options_for` may name the only one that the options describe."""
    if len(wanted) != 2:
        raise InputError(
            f"a comparison needs two lists, not {len(wanted)}: give two files, or name a stored "
            f"list with {option('source')} in place of either"
        )
    if sum(isinstance(file, str) and file == "-" for file in wanted.files) > 1:
        raise InputError("only one of the two lists can come from standard input")
    if options_for is None:
        return _read_sides(wanted, [options, options])
    if options_for in ("a", "A"):
        return _read_sides(wanted, [options, NO_OPTIONS])
    if options_for in ("b", "B"):
        return _read_sides(wanted, [NO_OPTIONS, options])
    raise InputError(f"{option('options_for')} takes a or b, not {options_for!r}")


def _read_sides(wanted: ListsWanted, options: Sequence[ReadOptions]) -> list[Side]:
    """Read every list, each with its own options."""
    n_stored = len(wanted.sources)
    _refuse_unused(options, n_stored)
    units = [_unit_given(own_options) for own_options in options]
    stored = _read_stored(wanted)
    # The readers would warn of a unit that one file contradicts, though the other one needs it.
    sources = []
    for file, own_options in zip(wanted.files, options[n_stored:], strict=True):
        sources.append(load(file, replace(own_options, unit=None)))
    sides = [*stored, *_read_files(wanted, sources, stored)]
    if not any(map(lacks_unit, sides)):
        for side, unit in zip(sides, units, strict=True):
            side.notes.extend(_note_on_unused_unit(side, unit))
    return list(map(with_unit, sides, units))


def _unit_given(options: ReadOptions) -> str:
    unit = parse_overrides(options).unit
    if unit and in_wavenumbers(unit) is None:
        raise InputError(
            f"{option('unit')} gives {unit}, which may mean more than one unit: write it in "
            "another way, such as cm-1, meV or MHz"
        )
    return unit


def _refuse_unused(options: Sequence[ReadOptions], n_stored: int) -> None:
    """Refuse an option that says how to read a file, if only stored lists have it."""
    for own_options in options[:n_stored]:
        if own_options in options[n_stored:]:
            continue
        for name, value in asdict(own_options).items():
            if value and name != "unit":
                raise InputError(
                    f"{option(name)} says how to read a file, and does not apply to a stored list"
                )


def _read_stored(wanted: ListsWanted) -> list[Side]:
    if not wanted.sources:
        return []
    # Files alone need no database, and so should not wait for its import.
    from termdb.jobs.database import Database

    if isinstance(wanted.db, Database):
        return [stored_side(wanted.db.store, name, wanted.ion) for name in wanted.sources]
    with Database(wanted.db) as database:
        return [stored_side(database.store, name, wanted.ion) for name in wanted.sources]


def stored_side(store: "Store", name: str, ion: Ion | None) -> Side:
    """Read a source such as `lab` or `lab@2`: its list of one ion, or else all its lists."""
    from termdb.jobs.load.stored import read_stored

    return Side(name, {each.ion: each.levels for each in read_stored(store, name, ion)})


def _read_files(wanted: ListsWanted, sources: list[Source], stored: list[Side]) -> list[Side]:
    """Read each file. One that does not name its ion takes the only ion of the other list."""
    names = [os.path.basename(path_of(file)) for file in wanted.files]
    ion, skip_invalid = wanted.ion, wanted.skip_invalid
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
    return [sides[position] for position in range(len(sources))]


def _read_file(source: Source, file_name: str, ion: Ion | None, skip_invalid: bool) -> Side:
    found = levels_of_source(source, file_name, ion, origin=None)
    if not skip_invalid:
        raise_all(found.problems, "the file cannot be used")
    skipped = [f"skipped {problem}" for problem in found.problems]
    by_ion: dict[str, Sequence[ListLevel]] = {}
    for own_ion, levels in found.by_ion.items():
        by_ion[own_ion.name] = levels
    # A missing unit is either given afterwards, or is an error.
    notes = [text for text in found.notes if WITHOUT_UNIT not in text]
    return Side(found.name, by_ion, [*notes, *skipped])


def _levels_of(side: Side) -> Iterator[ListLevel]:
    return chain.from_iterable(side.by_ion.values())


def lacks_unit(side: Side) -> bool:
    """Return whether some energy of the list has no unit."""
    return any(level.energy is not None and not level.unit for level in _levels_of(side))


def _note_on_unused_unit(side: Side, unit: str) -> Iterator[str]:
    """Yield a note if the user gives one unit and the list states another."""
    if not unit:
        return
    for stated in dict.fromkeys(level.unit for level in _levels_of(side)):
        if stated and in_wavenumbers(stated) != in_wavenumbers(unit):
            yield (
                f"{side.name}: {option('unit')} gives {unit}, but the list states {stated}, which "
                "is kept"
            )


def with_unit(side: Side, unit: str) -> Side:
    """Give a unit to the energies that have none."""
    factor = in_wavenumbers(unit)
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


def check_energies(name: str, levels: Sequence[ListLevel]) -> None:
    """Refuse a list that has an energy whose size in cm⁻¹ is unknown, or is that of no atom."""
    for level in levels:
        if abs(level.energy_cm or 0.0) > _LARGEST_ENERGY:
            raise InputError(
                f"{name}: line {level.line}: {level.energy_text} is over {_LARGEST_ENERGY:.0e} "
                "cm-1, and so is no energy of an atom. Correct the number or its unit"
            )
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
