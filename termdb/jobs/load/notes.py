"""The notes that `load` gives about a file."""

from collections.abc import Sequence

from termdb.common.wording import counted, option
from termdb.formats.entries import LINES_SHOWN, EnergyOrigin, LevelRecord, format_lines
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.jobs.load.energies import FileEnergies

WITHOUT_UNIT = "with no unit, and so with no value in cm-1"


class FileNotes:
    """The notes on one file, each of which begins with the file's name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.texts: list[str] = []

    def add(self, text: str) -> None:
        self.texts.append(f"{self.name}: {text}")

    def add_for_rows(self, rows: Sequence[LevelRecord], text: str) -> None:
        """Add a note such as `2 rows <text> (lines 4, 7)`, unless there are no rows."""
        if rows:
            n_rows = len({row.line for row in rows})  # A row of a list of lines has two levels.
            self.add(f"{counted(n_rows, 'row')} {text} ({lines_of(rows)})")


def lines_of(rows: Sequence[LevelRecord]) -> str:
    """Write the first few of the rows' lines, as in `lines 4, 7`."""
    return format_lines([row.line for row in rows], LINES_SHOWN)


def note_energies(records: Sequence[LevelRecord], energies: FileEnergies, notes: FileNotes) -> None:
    """Note each energy and each uncertainty that needs the user's eye."""
    _note_decimal_marks(energies, notes)
    undecided = set(energies.undecided)
    not_numbers = []
    without_unit = []
    unknown_units = []
    bad_uncertainties = []
    for record in records:
        cell = energies.cells[record.energy]
        unit = cell.unit or record.unit
        if cell.number is None:
            if record.energy and record.energy not in undecided:
                not_numbers.append(record)
        elif not unit:
            without_unit.append(record)
        elif in_wavenumbers(unit) is None:
            unknown_units.append(record)
        is_given = record.uncertainty.strip("-–—")
        if is_given and not energies.read_uncertainty(record.uncertainty, record.energy):
            bad_uncertainties.append(record)
    notes.add_for_rows(not_numbers, "kept with an energy that is not a number")
    notes.add_for_rows(bad_uncertainties, "kept with an uncertainty that is not a number")
    notes.add_for_rows(
        without_unit,
        f"{WITHOUT_UNIT}: give the file's unit with {option('unit')}",
    )
    if unknown_units:
        notes.add_for_rows(
            unknown_units,
            f"in a unit such as {unknown_units[0].unit!r}, which is unknown or has two meanings, "
            "and so with no value in cm-1: write cm-1, eV, Ry or hartree",
        )
    # termdb_observed does not show the origin, so these could pass for observed energies there.
    if any(record.origin == EnergyOrigin.OBSERVED for record in records):
        notes.add_for_rows(
            [record for record in records if record.origin == EnergyOrigin.CALCULATED],
            "kept with the theoretical energy: none was observed",
        )


def _note_decimal_marks(energies: FileEnergies, notes: FileNotes) -> None:
    if energies.undecided:
        example = min(energies.undecided)
        mark = "comma" if "," in example else "point"
        notes.add(
            f"the {mark} in energies such as {example} may mark decimals or thousands, so they are "
            "kept only as text: write no mark of thousands, and a point for decimals in the whole "
            "table"
        )
    if energies.read_as_thousands:
        example = min(energies.read_as_thousands)
        notes.add(
            f"an energy such as {example} is read as {energies.cells[example].number:.12g}, since "
            "the other energies have another decimal mark: if that is wrong, use one mark for all"
        )
