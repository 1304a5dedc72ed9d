"""The record of a level, which every reader makes, and the interface that a reader has."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from itertools import chain, repeat
from typing import Any, NamedTuple, Protocol

from termdb.common.wording import counted
from termdb.errors import first_few
from termdb.formats.source import Source
from termdb.formats.written import NOTHING_WRITTEN, Written
from termdb.notation import Spec, Term

LINES_SHOWN = 5


class EnergyOrigin(StrEnum):
    """How the energy of a level was found. Each member equals its name in lower case.

    Attributes
    ----------
    OBSERVED : str
        It was measured.
    DERIVED : str
        It follows from other measurements, such as by interpolation.
    CALCULATED : str
        It comes from theory.
    """

    OBSERVED = "observed"
    DERIVED = "derived"
    CALCULATED = "calculated"


class LabelText(NamedTuple):
    """The two cells that name a level.

    Attributes
    ----------
    parentage : str
        The configuration with its parent terms, such as ``3d6.(5D).4s``.
    term : str
        The term without J, such as ``a 6D``.
    """

    parentage: str
    term: str


@dataclass(frozen=True)
class ManyLevels(Sequence[int]):
    """The 2J of a row that may stand for billions of levels, kept as a count for each 2J."""

    counts: Mapping[int, int]

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __bool__(self) -> bool:
        return bool(self.counts)

    def __iter__(self) -> Iterator[int]:
        for two_j, count in self.counts.items():
            yield from repeat(two_j, count)

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __hash__(self) -> int:
        return hash(tuple(self.counts.items()))


@dataclass(frozen=True, slots=True)
class LevelRecord:
    """All that a row of a file says about a level.

    Text is kept as the file has it, and is empty where the file says nothing.

    Attributes
    ----------
    line : int
        The line of the file, counted from 1.
    spec : Configuration, Superconfiguration or None
        The configuration, or None if the row names no single one.
    two_js : sequence of int
        2J for each level that the row stands for. It is empty if the row gives no J.
    term : Term or None
        The LS term, or None if the row has no term or uses another coupling scheme.
    notes : tuple of str
        The guesses that were made in reading the row, as they are shown to the user.
    ion : str
        The ion, if the file names it.
    parentage : str
        The configuration as written, with its parent terms.
    term_text : str
        The term as written, without J.
    label : LabelText or None
        The parentage and term in NIST's spelling, if the file spells them in another way.
    j_text : str
        The cell of J as a table writes it, such as ``5/2?`` or ``1 or 2``.
    j_parity : str
        ``even`` or ``odd`` if J has a mark of parity, as ``3/2-`` has.
    label_two_js : tuple of int
        2J for each J that the label writes, as ``4F9/2`` does, if `two_js` is from another cell.
    energy : str
        The energy, with any brackets or marks.
    uncertainty : str
        The uncertainty of the energy. It ends in its own unit, if that is not the energy's.
    unit : str
        The unit of the energy and of its uncertainty, such as ``cm-1``.
    origin : {"observed", "derived", "calculated"} or None
        How the energy was found, if the file or its format says.
    extra : mapping of str to str
        The row's other cells, by heading.
    decimal_comma : bool
        Whether J is written with a decimal comma. If so, the energy may have one too.
    may_repeat : bool
        Whether another row with the same label, J and energy is this level again, as it is in a
        list of lines.
    may_be_rounded : bool
        Whether such a row is this level again even if its energy is off by 1 in the last digit.
    """

    line: int
    spec: Spec | None
    two_js: Sequence[int] = ()
    term: Term | None = None
    notes: tuple[str, ...] = ()
    ion: str = ""
    _: KW_ONLY
    parentage: str = ""
    term_text: str = ""
    label: LabelText | None = None
    j_text: str = ""
    j_parity: str = ""
    label_two_js: tuple[int, ...] = ()
    energy: str = ""
    uncertainty: str = ""
    unit: str = ""
    origin: EnergyOrigin | None = None
    extra: Mapping[str, str] = field(default_factory=dict, hash=False)
    decimal_comma: bool = False
    may_repeat: bool = False
    may_be_rounded: bool = False

    @property
    def counts(self) -> Mapping[int, int]:
        """Return how many levels of each 2J the row stands for."""
        if isinstance(self.two_js, ManyLevels):
            return self.two_js.counts
        return Counter(self.two_js)

    @property
    def standard_label(self) -> LabelText:
        """Return the parentage and term in NIST's spelling, in which labels are checked."""
        return self.label or LabelText(self.parentage, self.term_text)

    @property
    def names_a_level(self) -> bool:
        """Return whether the row has a label or an energy. An unclassified line has neither."""
        return bool(self.parentage or self.term_text or self.energy)

    @property
    def written(self) -> Written:
        """Return some of the cells in their released form.

        :meta private:
        """
        calculated = self.origin == EnergyOrigin.CALCULATED
        return Written(
            self.parentage, self.term_text, self.energy, self.unit, calculated, self.decimal_comma
        )


@dataclass(frozen=True, slots=True, init=False)
class Entry(LevelRecord):
    """A usable row of a file: a `LevelRecord` whose configuration is known.

    In a plain list of configurations, an entry has no J, term or energy.

    Attributes
    ----------
    spec : Configuration or Superconfiguration
        The configuration. The other attributes are those of `LevelRecord`.
    """

    spec: Spec

    # The order of these arguments is released. Every other field is given by name.
    def __init__(
        self,
        line: int,
        spec: Spec,
        two_js: Sequence[int] = (),
        term: Term | None = None,
        notes: tuple[str, ...] = (),
        ion: str = "",
        written: Written = NOTHING_WRITTEN,
        label: tuple[str, str] | None = None,
        may_repeat: bool = False,
        **fields: Any,
    ) -> None:
        if written is not NOTHING_WRITTEN:
            fields |= written.as_fields()
        if label is not None:
            fields["label"] = LabelText(*label)
        LevelRecord.__init__(
            self, line, spec, two_js, term, notes, ion, may_repeat=may_repeat, **fields
        )


@dataclass(frozen=True, slots=True, init=False)
class Skipped:
    """A row of a file that is left out of the counts.

    Attributes
    ----------
    line : int
        The line of the file, counted from 1.
    reason : str
        Why the row is left out. Rows with the same reason are reported together.
    invalid : bool
        Whether the row is an error, which stops the command unless invalid rows are skipped.
    level : LevelRecord or None
        What the row does say, if it is a level with no single configuration or J. Such a level
        is still stored in a level list.
    """

    line: int
    reason: str
    invalid: bool = False
    level: LevelRecord | None = None

    # The arguments from `written` to `may_repeat` are the released way to give `level`.
    def __init__(
        self,
        line: int,
        reason: str,
        invalid: bool = False,
        written: Written | None = None,
        spec: Spec | None = None,
        two_js: Sequence[int] = (),
        ion: str = "",
        may_repeat: bool = False,
        *,
        level: LevelRecord | None = None,
    ) -> None:
        if written is not None:
            cells = written.as_fields()
            level = LevelRecord(line, spec, two_js, ion=ion, may_repeat=may_repeat, **cells)
        object.__setattr__(self, "line", line)
        object.__setattr__(self, "reason", reason)
        object.__setattr__(self, "invalid", invalid)
        object.__setattr__(self, "level", level)

    @property
    def written(self) -> Written | None:
        """Return the cells of `level` in their released form.

        :meta private:
        """
        return self.level.written if self.level else None

    @property
    def spec(self) -> Spec | None:
        """Return the configuration of `level`, if it has one."""
        return self.level.spec if self.level else None

    @property
    def two_js(self) -> Sequence[int]:
        """Return each 2J of `level`, if it has any."""
        return self.level.two_js if self.level else ()

    @property
    def ion(self) -> str:
        """Return the ion of `level`, if the file names it."""
        return self.level.ion if self.level else ""

    @property
    def may_repeat(self) -> bool:
        """Return whether another row may hold `level` again."""
        return self.level.may_repeat if self.level else False


FileRow = Entry | Skipped


class Reader(Protocol):
    """The interface of a file format. Every row of data becomes an `Entry` or a `Skipped`.

    Attributes
    ----------
    name : str
        What messages call the format, such as ``CHIANTI level file``.
    """

    name: str

    def recognises(self, source: Source) -> bool:
        """Return whether a file is in this format.

        Parameters
        ----------
        source : Source
            The decoded file. Line n of it is ``source.lines[n - 1]``.

        Returns
        -------
        bool
            True if this reader should read the file.
        """

    def read(self, source: Source) -> Iterable[FileRow]:
        """Read a file. If a user has chosen this reader, the file may be in any format.

        Parameters
        ----------
        source : Source
            The decoded file.

        Returns
        -------
        iterable of Entry or Skipped
            One for each row of data.
        """


def format_lines(lines: Sequence[int], most: int | None = None) -> str:
    """Write line numbers as `line 3` or `lines 3, 4, …`, showing no more than `most` of them."""
    # One row may hold several levels, such as a whole term or both ends of a spectral line.
    lines = list(dict.fromkeys(lines))
    shown = ", ".join(map(str, lines[:most]))
    if most and len(lines) > most:
        shown += ", …"
    noun = "lines" if len(lines) > 1 else "line"
    return f"{noun} {shown}"


class RowReport:
    """The errors and notes on a file's rows, gathered without keeping the rows."""

    def __init__(self, name: str, rows: Iterable[FileRow] = ()) -> None:
        self.name = name
        self.problems: list[str] = []
        self._lines_by_reason: dict[str, list[int]] = defaultdict(list)
        self._lines_by_note: dict[str, list[int]] = defaultdict(list)
        for row in rows:
            self.add(row)

    def add(self, row: FileRow) -> None:
        if isinstance(row, Entry):
            for note in row.notes:
                _append_once(self._lines_by_note[note], row.line)
        elif row.invalid:
            problem = f"{self.name}: line {row.line}: {row.reason}"
            if problem not in self.problems[-1:]:  # Both levels of a row may have the same fault.
                self.problems.append(problem)
        else:
            _append_once(self._lines_by_reason[row.reason], row.line)

    @property
    def notes(self) -> list[str]:
        """Return the rows left out, counted by reason, and each guess made for the other rows."""
        commonest_first = sorted(self._lines_by_reason.items(), key=lambda pair: -len(pair[1]))
        left_out = [
            f"left out {counted(len(lines), 'row')}: {reason} ({format_lines(lines, LINES_SHOWN)})"
            for reason, lines in commonest_first
        ]
        guesses = [
            f"{note} ({format_lines(lines, LINES_SHOWN)})"
            for note, lines in self._lines_by_note.items()
        ]
        return [f"{self.name}: {text}" for text in (*first_few(left_out), *first_few(guesses))]


def _append_once(lines: list[int], line: int) -> None:
    # One row of a list of lines holds two levels, but it is reported once.
    if not lines or lines[-1] != line:
        lines.append(line)


@dataclass(frozen=True)
class Listing:
    """All the rows of a file.

    Attributes
    ----------
    name : str
        What messages call the file.
    format : str
        The name of the format in which it was read.
    entries : list of Entry
        The usable rows.
    skipped : list of Skipped
        The other rows.
    """

    name: str
    format: str
    entries: list[Entry]
    skipped: list[Skipped]

    @property
    def problems(self) -> list[str]:
        """Return a message for each invalid row."""
        return RowReport(self.name, self.skipped).problems

    @property
    def notes(self) -> list[str]:
        """Return the rows left out, counted by reason, and each guess made for the other rows."""
        return RowReport(self.name, chain(self.skipped, self.entries)).notes
