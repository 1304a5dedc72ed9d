"""What a reader gives, the interface that it has, and how one is chosen for a file."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Protocol

from termdb.errors import FileFormatError, InputError
from termdb.formats.source import Source, load
from termdb.notation import Spec, Term, read

ENTRY_POINT_GROUP = "termdb.readers"


@dataclass(frozen=True, slots=True)
class Entry:
    """A usable row. `two_js` has 2J for each level in it, and is empty in a plain list."""

    line: int
    spec: Spec
    two_js: tuple[int, ...] = ()
    term: Term | None = None
    notes: tuple[str, ...] = ()
    ion: str = ""  # Where the file has a column for it.


@dataclass(frozen=True, slots=True)
class Skipped:
    """A row that is left out. Rows are counted by `reason`; an `invalid` one stops the command."""

    line: int
    reason: str
    invalid: bool = False


class Reader(Protocol):
    """A file format. Every row of data becomes an Entry or a Skipped: none may vanish."""

    name: str

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Iterable[Entry | Skipped]: ...


def entry_from(line: int, text: str, two_js: tuple[int, ...] = ()) -> Entry | Skipped:
    """For text that a user wrote: it must be readable."""
    try:
        reading = read(text)
    except InputError as error:
        return Skipped(line, str(error), invalid=True)
    return Entry(line, reading.spec, two_js, notes=reading.notes_using_parent)


def spell_lines(lines: Sequence[int], most: int | None = None) -> str:
    shown = ", ".join(map(str, lines[:most])) + (", …" if most and len(lines) > most else "")
    return f"line{'s' * (len(lines) > 1)} {shown}"


@dataclass(frozen=True)
class Listing:
    name: str
    format: str
    entries: list[Entry]
    skipped: list[Skipped]

    @property
    def problems(self) -> list[str]:
        return [
            f"{self.name}: line {row.line}: {row.reason}" for row in self.skipped if row.invalid
        ]

    @property
    def notes(self) -> list[str]:
        """The rows left out, counted by reason, and what was not used of the others."""
        left_out: dict[str, list[int]] = defaultdict(list)
        remarks: dict[str, list[int]] = defaultdict(list)
        for row in self.skipped:
            if not row.invalid:
                left_out[row.reason].append(row.line)
        for entry in self.entries:
            for note in entry.notes:
                remarks[note].append(entry.line)
        return [
            f"{self.name}: left out {len(lines):,} row{'s' * (len(lines) > 1)}: {reason} "
            f"({spell_lines(lines, 5)})"
            for reason, lines in left_out.items()
        ] + [f"{self.name}: {note} ({spell_lines(lines, 5)})" for note, lines in remarks.items()]


def readers() -> list[Reader]:
    """Other packages' readers, and then termdb's own, of which the last accepts any text."""
    from termdb.formats.readers import BUILT_IN

    found = []
    for point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name):
        try:
            loaded = point.load()
            found.append(loaded() if isinstance(loaded, type) else loaded)
        except Exception as error:
            raise FileFormatError(
                f"the file reader {point.name!r} ({point.value}) cannot be loaded: {error}. "
                "Repair or uninstall the package that provides it"
            ) from error
    return [*found, *BUILT_IN]


def read_file(
    path: "str | os.PathLike[str]", column: str | None = None, sheet: str | None = None
) -> Listing:
    """Read a file in any known format, which is told from its content."""
    source = load(path, column, sheet)
    for reader in readers():
        if reader.recognises(source):
            rows = list(reader.read(source))
            entries = [row for row in rows if isinstance(row, Entry)]
            skipped = [row for row in rows if isinstance(row, Skipped)]
            return Listing(source.name, reader.name, entries, skipped)
    if column is not None:
        raise FileFormatError(f"{source.name} has no column {column!r} with configurations in it")
    raise FileFormatError(
        f"no column of {source.name} is headed `configuration`: name the column with --column"
    )
