"""Stage 2: all that is known about a table before its rows are read, as one frozen value."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from termdb.errors import FileFormatError
from termdb.formats.entries import EnergyOrigin
from termdb.formats.source import Source
from termdb.formats.tables.splitting import (
    CELLS,
    SEPARATORS,
    NumberedRows,
    SplitLine,
    Splitter,
    cell,
)

# What a column of each role holds, in the words of `cells.read_js`.
J_QUANTITIES = {"j": "J", "2j": "2J", "g": "2J+1"}
# A J such as `4,5`, which is one number or two according to the dialect.
COMMA_PAIR = re.compile(r"([0-9]{1,9}),([05])0*(?:[eE][-+]?[0-9]+)?\W{0,2}")


@dataclass(frozen=True)
class Guess:
    """A decision that termdb made about a file, and that the user can make instead.

    Attributes
    ----------
    topic : str
        What was decided: a role such as ``j``, or a setting such as ``header``.
    choice : str
        What termdb takes the file to mean.
    reason : str
        The evidence for that.
    override : str
        How to get another reading.
    noted : bool
        Whether every command reports the guess in a note. `inspect` shows all guesses.
    """

    topic: str
    choice: str
    reason: str
    override: str
    noted: bool = False

    @property
    def note(self) -> str:
        """The text of the note that reports the guess."""
        return f"{self.choice}: {self.override}"


class FoundBy(Enum):
    """How the column of configurations was found."""

    USER = "the user named it"
    HEADING = "its heading names configurations"
    NIST_ORDER = "the first columns hold what NIST's do"
    CONTENT = "it is the first column that holds configurations"


@dataclass(frozen=True)
class TableGrid:
    """Where a table stands in its file, and how its lines are cut into cells.

    Attributes
    ----------
    splitter : Splitter
        How lines are cut into cells.
    start : int
        The number of lines before the rows. If there is a header, it is the last of them.
    headings : tuple of str
        The cells of the header, or nothing if there is none.
    configuration_columns : tuple of int
        The indices of the columns of configurations. A line list has two.
    found_by : FoundBy
        How those columns were found.
    above : tuple of SplitLine
        The lines above the header: titles, and the upper lines of NIST's headers.
    is_nist : bool
        Whether NIST's database wrote the table. A misprint is then left out, and is no error.
    commented_rows : tuple of int
        The numbers of the lines that would be rows but for a # in front.
    commented_headers : tuple of SplitLine
        The comments among the rows that are a header again, as in NumPy's files when joined.
    """

    splitter: Splitter
    start: int
    headings: tuple[str, ...]
    configuration_columns: tuple[int, ...]
    found_by: FoundBy
    above: tuple[SplitLine, ...] = ()
    is_nist: bool = False
    commented_rows: tuple[int, ...] = ()
    commented_headers: tuple[SplitLine, ...] = ()

    @property
    def separator(self) -> str:
        """The character between cells, or one of the stand-ins that `Splitter` names."""
        return self.splitter.separator

    @property
    def separator_name(self) -> str:
        """The separator as a word, such as ``comma``."""
        names = {separator: name for name, separator in SEPARATORS.items()}
        return names.get(self.separator, CELLS)

    def rows(self, source: Source) -> NumberedRows:
        """Yield the lines below the header, in the file where the table was found."""
        return self.splitter.split(source, self.start)

    def rows_before_damage(self, source: Source) -> NumberedRows:
        """Yield the same lines, but stop at one that cannot be split, which `rows` reports."""
        with suppress(FileFormatError):
            yield from self.rows(source)


@dataclass(frozen=True)
class LevelColumns:
    """The indices of the columns that describe one level, or None where there is no such column.

    Attributes
    ----------
    configuration, parentage, term, j, uncertainty, unit : int or None
        The column of each role.
    j_role : str
        What the column `j` holds: ``j``, ``2j``, ``g`` (2J + 1), or a ``symbol`` that ends in J.
    second_j : int or None
        A column that gives J again, and is only compared with `j`.
    second_j_role : str
        What that column holds, in the words of `j_role`.
    energy : tuple of int
        The columns that make up the energy. NIST's CSV has a prefix and a suffix beside it.
    side : str
        In a line list, ``lower`` or ``upper``. Otherwise it is empty.
    energy_is_shared : bool
        Whether one cell holds the energies of both levels of a line, as ``Ei - Ek``.
    heading_unit : str
        The unit that the heading of the energies states, or an empty string.
    uncertainty_unit : str
        The unit that the heading of the uncertainties states, if it is another one.
    origin : EnergyOrigin or None
        How the energies were found, if their heading says so, as ``E_obs`` does.
    """

    configuration: int
    parentage: int | None = None
    term: int | None = None
    j: int | None = None
    j_role: str = "j"
    second_j: int | None = None
    second_j_role: str = ""
    energy: tuple[int, ...] = ()
    uncertainty: int | None = None
    unit: int | None = None
    side: str = ""
    energy_is_shared: bool = False
    heading_unit: str = ""
    uncertainty_unit: str = ""
    origin: EnergyOrigin | None = None

    @property
    def has_levels(self) -> bool:
        """Whether the rows are levels, with a J or a term, and not just configurations."""
        return self.j is not None or self.term is not None

    @property
    def roles(self) -> dict[int, str]:
        """The role of each column that has one, by its index."""
        columns = {
            "configuration": self.configuration,
            "parentage": self.parentage,
            "term": self.term,
            self.j_role: self.j,
            "uncertainty": self.uncertainty,
            "unit": self.unit,
        }
        roles = dict.fromkeys(self.energy, "energy")
        for role, index in columns.items():
            if index is not None:
                roles[index] = role
        return roles


@dataclass(frozen=True)
class Dialect:
    """How a table spells its levels, where one row alone cannot tell.

    Attributes
    ----------
    decimal_comma : bool
        Whether J = ``4,5`` is 9/2, and not two levels.
    lost_capitals : bool
        Whether the table is all in small letters, so that ``(5d)`` is a parent term.
    term_ends_in_j : bool
        Whether the term ``3P2`` is ³P₂, and not the second ³P.
    blank_continues_term : bool
        Whether a blank configuration is the one above, in a row that continues the term above.
    blank_begins_term : bool
        The same, in a row that has a new term.
    blank_is_guessed : bool
        Whether those two are guesses. If so, a row that continues a term needs a J that fits it.
    rydberg_names : mapping
        The configurations that end in a two-digit n, such as ``5s 24d`` for ``5s24d``.
    range_is_levels : bool
        Whether J = ``3-5`` is three unresolved levels, and not one level of unknown J.
    parentage_is_whole : bool
        Whether a parentage names all the subshells, so that it can stand for a blank configuration.
    repeats : str
        Which rows of one label and J are one level: those with ``equal`` energies, also those
        with ``close`` ones, or none if they are ``kept``.
    """

    decimal_comma: bool = False
    lost_capitals: bool = False
    term_ends_in_j: bool = False
    blank_continues_term: bool = True
    blank_begins_term: bool = True
    blank_is_guessed: bool = True
    rydberg_names: Mapping[str, str] = field(default_factory=dict, hash=False)
    range_is_levels: bool = True
    parentage_is_whole: bool = True
    repeats: str = "equal"


@dataclass(frozen=True)
class IonLayout:
    """How the ion is read from each row.

    Attributes
    ----------
    columns : mapping
        The index of each column that tells the ion or a part of it, by its heading.
    blank_is_above : bool
        Whether a row that names no ion has that of the row above.
    isotopes : mapping
        The mass number whose rows are read, for each ion that has isotopes in the table. It is
        an empty string for the rows that give none.
    guesses : tuple of Guess
        The guesses that were made for those.
    """

    columns: Mapping[str, int] = field(default_factory=dict, hash=False)
    blank_is_above: bool = True
    isotopes: Mapping[str, str] = field(default_factory=dict, hash=False)
    guesses: tuple[Guess, ...] = ()


@dataclass(frozen=True)
class LevelLayout:
    """How one level is read from each row.

    Attributes
    ----------
    columns : LevelColumns
        Where its cells are.
    dialect : Dialect
        How they are spelled.
    guesses : tuple of Guess
        The guesses that were made for those two.
    """

    columns: LevelColumns
    dialect: Dialect
    guesses: tuple[Guess, ...]


class ColumnDescription(NamedTuple):
    """A column of a table, and what it is read as.

    Attributes
    ----------
    number : int
        The number of the column, counted from 1.
    heading : str
        Its heading, or an empty string.
    role : str
        Its role as the option ``columns`` names it, or an empty string if it has none.
    unit : str
        The unit that the heading of the energies states, or an empty string.
    """

    number: int
    heading: str
    role: str
    unit: str


@dataclass(frozen=True)
class Layout:
    """All that is needed to read a table's rows, with each guess that was made on the way.

    Printing a layout lists its separator, header line, columns and guesses. The options
    ``columns`` and ``reader`` override them.

    Attributes
    ----------
    headings : tuple of str
        The whole heading of each column, with a unit that stands on the line below it.
    width : int
        The number of cells in a row.
    is_line_list : bool
        Whether a row is a spectral line, so that a level may stand in many rows.
    """

    grid: TableGrid
    headings: tuple[str, ...]
    width: int
    levels: tuple[LevelLayout, ...] = ()  # One, or two for a line list.
    ions: IonLayout = field(default_factory=IonLayout)
    is_line_list: bool = False
    # Whether only their order tells the cells apart, so that a row must have `width` of them.
    needs_every_cell: bool = False
    grid_guesses: tuple[Guess, ...] = ()
    line_of_units: int | None = None  # The number of a line of units under the header.
    cut_line: int | None = None  # The number of the last line, if the file seems to end inside it.

    @property
    def separator(self) -> str:
        """The separator as a word, such as ``comma``. For a sheet it is ``cells``."""
        return self.grid.separator_name

    @property
    def header_line(self) -> int | None:
        """The number of the header's line, or None if the table has no header."""
        return self.grid.start if self.headings else None

    @property
    def dialects(self) -> list[Dialect]:
        """How the cells are spelled. A line list has a dialect for each of its two levels."""
        return [level.dialect for level in self.levels]

    @property
    def guesses(self) -> list[Guess]:
        """Every guess, once each."""
        guesses = [*self.grid_guesses, *self.ions.guesses]
        for level in self.levels:
            guesses += level.guesses
        return list(dict.fromkeys(guesses))

    @property
    def columns(self) -> list[ColumnDescription]:
        """The number, heading, role and unit of each column."""
        roles = {index: ["ion"] for index in self.ions.columns.values()}
        units = {}
        for level in self.levels:
            prefix = f"{level.columns.side}_" if level.columns.side else ""
            for index, role in level.columns.roles.items():
                roles.setdefault(index, []).append(prefix + role)
                if role in ("energy", "uncertainty"):
                    units[index] = level.columns.heading_unit
                if role == "uncertainty" and level.columns.uncertainty_unit:
                    units[index] = level.columns.uncertainty_unit
        return [
            ColumnDescription(
                number=index + 1,
                heading=cell(self.headings, index),
                role=", ".join(roles.get(index, [])),
                unit=units.get(index, ""),
            )
            for index in range(self.width)
        ]

    @property
    def other_headings(self) -> dict[int, str]:
        """A name for each column that has no role, by its index. No two names are the same.

        :meta private:
        """
        names: dict[int, str] = {}
        used = set()
        for column in self.columns:
            if column.role:
                continue
            name = column.heading or f"column {column.number}"
            if name in used:
                name = f"{name} (column {column.number})"
            used.add(name)
            names[column.number - 1] = name
        return names

    def __str__(self) -> str:
        lines = [
            f"separator: {self.separator}",
            f"header line: {self.header_line or 'none'}",
        ]
        for column in self.columns:
            text = f"column {column.number} {column.heading!r}: {column.role or 'no role'}"
            lines.append(f"{text}, in {column.unit}" if column.unit else text)
        for guess in self.guesses:
            lines.append(f"guess: {guess.choice}, because {guess.reason}; {guess.override}")
        return "\n".join(lines)
