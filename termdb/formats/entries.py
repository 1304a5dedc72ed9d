"""What a reader gives, and the interface that it has."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any, Protocol

from termdb.errors import first_few
from termdb.formats.source import Source
from termdb.notation import Spec, Term

_LINES_SHOWN = 5


@dataclass(frozen=True, slots=True)
class Written:
    """A level's cells as the file has them, with any cell that it repeats from above filled in."""

    parentage: str = ""  # The configuration with its parents.
    term: str = ""  # Without J.
    energy: str = ""
    unit: str = ""  # Of the energy, as the heading or the format says.
    calculated: bool = False  # Whether the energy stands in for a measured one that is lacking.
    decimal_comma: bool = False  # Whether its J is surely written with one.

    @property
    def names_a_level(self) -> bool:
        """Not so the blank cells of a line that nobody has classified."""
        return bool(self.parentage or self.term or self.energy)


@dataclass(frozen=True)
class ManyLevels(Sequence[int]):
    """2J of each level of a row that may stand for billions, kept as a count for each 2J."""

    counts: Mapping[int, int]

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __bool__(self) -> bool:
        return bool(self.counts)

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(repeat(*pair) for pair in self.counts.items())

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __hash__(self) -> int:
        return hash(tuple(self.counts.items()))


@dataclass(frozen=True, slots=True)
class Entry:
    """A usable row. `two_js` has 2J for each level in it, and is empty in a plain list."""

    line: int
    spec: Spec
    two_js: Sequence[int] = ()
    term: Term | None = None
    notes: tuple[str, ...] = ()
    ion: str = ""  # Where the file says.
    written: Written = Written()
    label: tuple[str, str] | None = None  # Parentage and term as NIST's, where the file's are not.
    may_repeat: bool = False  # Whether other rows with the same cells are this level again.

    @property
    def counts(self) -> Mapping[int, int]:
        """The number of its levels for each 2J."""
        return self.two_js.counts if isinstance(self.two_js, ManyLevels) else Counter(self.two_js)


@dataclass(frozen=True, slots=True)
class Skipped:
    """A row that is left out. Rows are counted by `reason`; an `invalid` one stops the command.

    A level that names no single configuration or J has `written`, and whatever else is known of it.
    """

    line: int
    reason: str
    invalid: bool = False
    written: Written | None = None
    spec: Spec | None = None
    two_js: Sequence[int] = ()
    ion: str = ""
    may_repeat: bool = False


Row = Entry | Skipped


class Reader(Protocol):
    """A file format. Every row of data becomes an Entry or a Skipped: none may vanish."""

    name: str

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Iterable[Row]: ...


def format_lines(lines: Sequence[int], most: int | None = None) -> str:
    shown = ", ".join(map(str, lines[:most])) + (", …" if most and len(lines) > most else "")
    return f"line{'s' * (len(lines) > 1)} {shown}"


class Report:
    """What there is to say of a file's rows, gathered without keeping the rows."""

    def __init__(self, name: str, rows: Iterable[Row] = ()) -> None:
        self.name = name
        self.problems: list[str] = []
        self._left_out: dict[str, list[int]] = defaultdict(list)
        self._remarks: dict[str, list[int]] = defaultdict(list)
        for row in rows:
            self.add(row)

    def add(self, row: Row) -> None:
        if isinstance(row, Entry):
            lists = [self._remarks[note] for note in row.notes]
        elif row.invalid:
            self.problems.append(f"{self.name}: line {row.line}: {row.reason}")
            return
        else:
            lists = [self._left_out[row.reason]]
        for lines in lists:
            if lines[-1:] != [row.line]:  # A row of a line list has two levels.
                lines.append(row.line)

    @property
    def notes(self) -> list[str]:
        """The rows left out, counted by reason, and each guess that was made for the others."""
        commonest = sorted(self._left_out.items(), key=lambda pair: -len(pair[1]))
        left_out = [
            f"left out {len(lines):,} row{'s' * (len(lines) > 1)}: {reason} "
            f"({format_lines(lines, _LINES_SHOWN)})"
            for reason, lines in commonest
        ]
        remarks = [
            f"{note} ({format_lines(lines, _LINES_SHOWN)})" for note, lines in self._remarks.items()
        ]
        return [f"{self.name}: {text}" for text in (*first_few(left_out), *first_few(remarks))]


@dataclass(frozen=True)
class Listing:
    name: str
    format: str
    entries: list[Entry]
    skipped: list[Skipped]

    @property
    def problems(self) -> list[str]:
        return Report(self.name, self.skipped).problems

    @property
    def notes(self) -> list[str]:
        return Report(self.name, chain(self.skipped, self.entries)).notes
