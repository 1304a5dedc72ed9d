"""Follow the ion from row to row of a table."""

from termdb.formats.overrides import option_with
from termdb.formats.tables.ions import IonCells, IonText
from termdb.formats.tables.layout import IonLayout


class IonTracker:
    """Reads the ion of each row, and remembers it for a row that leaves it blank.

    `name` is the ion of the latest row, and `notes` reports the guesses that it took.
    """

    def __init__(self, layout: IonLayout) -> None:
        self.layout = layout
        self.name = ""
        self.notes: tuple[str, ...] = ()
        self._ion = IonText("", "")
        self._cells = IonCells(layout.columns)
        self._notes_by_topic = {
            guess.topic: (guess.note,) for guess in layout.guesses if guess.noted
        }

    def read(self, row: list[str]) -> bool:
        """Move on to a row, and return whether it names another ion than the row above."""
        if not self._cells.may_have_changed(row):
            return False
        above = self._ion
        stated = self._cells.read(row)
        self.notes = ()
        if stated.name or not self.layout.blank_is_above:
            self._ion = stated
        elif above.name:
            self.notes += self._notes_by_topic.get("blank", ())
        if self._ion.mass_number:
            self.notes += self._notes_by_topic.get("isotope", ())
        self.name = self._ion.name
        return bool(stated.name) and stated != above

    def why_left_out(self) -> str | None:
        """Return the reason to leave out the latest row, if another isotope of its ion is read."""
        mass_number = self._ion.mass_number
        if mass_number == self.layout.isotopes.get(self.name, ""):
            return None
        if not mass_number:
            return f"{self.name} with no mass number, since an isotope was chosen"
        override = option_with("reader", f"isotope={mass_number}")
        return f"another isotope of {self.name}: to read it instead, give {override}"
