"""Take a level's energy from its row, with the uncertainty and the unit. All stay text."""

import re
from typing import NamedTuple

from termdb.formats.tables.layout import LevelColumns
from termdb.formats.tables.splitting import cell
from termdb.formats.units import is_same_unit, tidy_unit, unit_in_cell

_BETWEEN_ENERGIES = re.compile(" [-–—−] ")
_FORMULA = "an energy is a formula with no stored value"


class EnergyCells(NamedTuple):
    """The energy of one level as its row writes it, and the notes that reading it gives."""

    text: str
    uncertainty: str
    unit: str
    notes: tuple[str, ...]


def energy_text(columns: LevelColumns, row: list[str]) -> str:
    """Return a level's energy, which may be spread over three cells, or be half of one."""
    text = ""
    for column in columns.energy:
        text += cell(row, column)
    if not columns.energy_is_shared:
        return text
    lower_and_upper = _BETWEEN_ENERGIES.split(f" {text} ", maxsplit=1)
    return cell(lower_and_upper, 1 if columns.side == "upper" else 0).strip()


def read_energy(columns: LevelColumns, row: list[str], text: str) -> EnergyCells:
    """Add the uncertainty and the unit to an energy. A unit in its own cell comes first."""
    notes: tuple[str, ...] = ()
    if text.startswith("="):
        text = ""
        notes = (_FORMULA,)
    uncertainty = cell(row, columns.uncertainty)
    if uncertainty and columns.uncertainty_unit:
        uncertainty += f" {columns.uncertainty_unit}"
    unit = columns.heading_unit
    if columns.unit is not None:
        unit = tidy_unit(cell(row, columns.unit)) or unit
    if text[-2:].replace(".", "0").isdigit():  # Most energies end so, and need no search.
        return EnergyCells(text, uncertainty, unit, notes)
    own_unit = unit_in_cell(text)
    if own_unit and unit and not is_same_unit(own_unit, unit):
        notes = (f"an energy is written in {own_unit}, which is used, and not in {unit}",)
    return EnergyCells(text, uncertainty, own_unit or unit, notes)
