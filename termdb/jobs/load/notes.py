"""The notes that `load` gives about a file."""

from collections.abc import Sequence

from termdb.common.wording import counted
from termdb.formats.entries import LINES_SHOWN, LevelRecord, format_lines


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
            self.add(f"{counted(len(rows), 'row')} {text} ({lines_of(rows)})")


def lines_of(rows: Sequence[LevelRecord]) -> str:
    """Write the first few of the rows' lines, as in `lines 4, 7`."""
    return format_lines([row.line for row in rows], LINES_SHOWN)
