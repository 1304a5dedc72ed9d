"""Sort the levels of one list into the columns of a level diagram."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from termdb.common.wording import counted, option
from termdb.db.lists.level import ListLevel
from termdb.engine.labels.momenta import pattern_levels
from termdb.errors import InputError
from termdb.jobs.compare.comparison import name_ions
from termdb.jobs.compare.sides import Side, check_energies
from termdb.notation.configuration import describe

MOST_COLUMNS = 200


class DiagramColumn(NamedTuple):
    """The levels of one configuration, or those of one parity that have no configuration.

    Attributes
    ----------
    configuration : str or None
        The canonical spelling, with all the ion's electrons.
    parity : {"even", "odd"} or None
        The parity, if it is known.
    levels : list of ListLevel
        The levels to draw, in order of energy.
    n_missing : int or None
        How many of the configuration's levels the whole list lacks, counted J by J as `coverage`
        counts them. It is None if there is no configuration.
    """

    configuration: str | None
    parity: str | None
    levels: list[ListLevel]
    n_missing: int | None


@dataclass(frozen=True)
class LevelDiagram:
    """The levels of one list in columns, as `diagram` returns them.

    `termdb.plots.plot_diagram` draws it.

    Attributes
    ----------
    name : str
        The name of the file or the stored list.
    ion : str
        The name of the ion.
    columns : list of DiagramColumn
        The even columns and then the odd ones, each in order of their lowest levels.
    notes : list of str
        What was guessed in reading the file, and which levels are not drawn.
    """

    name: str
    ion: str
    columns: list[DiagramColumn] = field(repr=False)
    notes: list[str]


def lay_out(side: Side, max_energy: float | None = None) -> LevelDiagram:
    """Return the diagram of a list of one ion, up to an energy in cm⁻¹."""
    if len(side.by_ion) > 1:
        raise InputError(
            f"{side.name} holds {name_ions(side.by_ion)}, and a diagram shows one ion: give "
            f"{option('ion')}"
        )
    [(ion, levels)] = side.by_ion.items()
    check_energies(side.name, levels)
    n_without_energy = sum(level.energy_cm is None for level in levels)
    if n_without_energy == len(levels):
        raise InputError(f"{side.name} gives no energies, so there is nothing to draw")
    notes = list(side.notes)
    if n_without_energy:
        notes.append(f"{side.name}: {counted(n_without_energy, 'level')} with no energy not drawn")

    columns = _columns_of(levels, math.inf if max_energy is None else max_energy)
    if not columns:
        raise InputError(
            f"{side.name} has no level up to {max_energy:g} cm-1: raise {option('max_energy')}"
        )
    columns.sort(key=lambda column: column.levels[0].energy_cm or 0.0)
    if len(columns) > MOST_COLUMNS:
        notes.append(
            f"{side.name}: only the lowest {MOST_COLUMNS} of {len(columns):,} configurations are "
            "drawn"
        )
        del columns[MOST_COLUMNS:]
    columns.sort(key=_place_of_column)
    return LevelDiagram(side.name, ion, columns, notes)


def _columns_of(levels: Sequence[ListLevel], max_energy: float) -> list[DiagramColumn]:
    groups = defaultdict(list)
    for level in levels:
        groups[level.configuration, level.parity].append(level)
    columns = []
    for (configuration, parity), own in groups.items():
        drawn = [
            each for each in own if each.energy_cm is not None and each.energy_cm <= max_energy
        ]
        if drawn:
            drawn.sort(key=lambda level: level.energy_cm or 0.0)
            n_missing = _count_missing(configuration, own) if configuration else None
            columns.append(DiagramColumn(configuration, parity, drawn, n_missing))
    return columns


def _count_missing(configuration: str, levels: list[ListLevel]) -> int:
    *_, pattern = describe(configuration)
    found = Counter(level.two_j for level in levels)
    return sum(max(0, count - found[two_j]) for two_j, count in pattern_levels(pattern).items())


def _place_of_column(column: DiagramColumn) -> tuple[int, bool]:
    return ("even", "odd", None).index(column.parity), column.configuration is None
