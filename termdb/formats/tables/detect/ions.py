"""Find the columns that tell a table's ions, and choose among the isotopes of each ion."""

import re
from collections import defaultdict

from termdb.formats.overrides import NO_COLUMN, option_with
from termdb.formats.source import Source
from termdb.formats.tables.detect.given import GivenColumns
from termdb.formats.tables.ions import IonCells, IonText
from termdb.formats.tables.layout import Guess, IonLayout, TableGrid
from termdb.formats.tables.splitting import is_rule

_HEADING_OF_AN_ION = re.compile(
    r"ion|species|spectrum|sp\.? name|element|sp num|(ion )?charge|z|(ion(i[sz]ation)? )?stage"
)


def find_ion_layout(
    source: Source, grid: TableGrid, names: list[str], given: GivenColumns
) -> IonLayout:
    """Return how each row's ion is read. `names` are the headings, without their units."""
    columns = _ion_columns(source, names, given)
    if not columns or source.names_only:
        return IonLayout()
    masses_by_ion: dict[str, list[str]] = defaultdict(list)
    has_blank = False
    ion_cells = IonCells(columns)
    ion = IonText("", "")
    for _, row in grid.rows_before_damage(source):
        if ion_cells.may_have_changed(row):
            ion = ion_cells.read(row)
        elif ion.name:
            continue
        if not ion.name:
            has_blank = has_blank or not is_rule(row)
        elif ion.mass_number not in masses_by_ion[ion.name]:
            masses_by_ion[ion.name].append(ion.mass_number)

    settings = source.overrides.settings
    guesses = []
    if has_blank and masses_by_ion and "blank" not in settings:
        override = f"otherwise, fill it in or give {option_with('reader', 'blank=unassigned')}"
        choice = "a blank ion is read as the one above"
        reason = "tables often name an ion only in its first row"
        guesses.append(Guess("blank", choice, reason, override, noted=len(masses_by_ion) > 1))
    isotopes = {
        name: _choose_isotope(masses, settings.get("isotope"))
        for name, masses in masses_by_ion.items()
        if any(masses)
    }
    if isotopes:
        choice = "an isotope such as 198Hg counts as its element, and one is read for each ion"
        reason = "the isotopes of an ion have the same levels"
        override = f"for another, give {option_with('reader', 'isotope=MASS')}"
        guesses.append(Guess("isotope", choice, reason, override, noted=True))
    return IonLayout(columns, settings.get("blank") != "unassigned", isotopes, tuple(guesses))


def _ion_columns(source: Source, names: list[str], given: GivenColumns) -> dict[str, int]:
    if source.overrides.columns.get("ion") == NO_COLUMN:
        return {}
    stated = given.get("ion")
    if stated is not None:
        return {"ion": stated}
    return {
        name: index
        for index, name in enumerate(names)
        if _HEADING_OF_AN_ION.fullmatch(name) and index not in given.values()
    }


def _choose_isotope(mass_numbers: list[str], wanted: str | None) -> str:
    """Choose the isotope that the user wants, or else the natural element, or else the first."""
    for choice in (wanted, ""):
        if choice is not None and choice in mass_numbers:
            return choice
    return mass_numbers[0]
