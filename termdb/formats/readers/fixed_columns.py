"""Read lines that a Fortran program wrote in fixed columns, from a declaration of those columns.

Fixed columns may touch, and a number that is too wide for its column is written as asterisks. So a
line is first read by position. If it does not fit, as when an editor has changed its spaces, it is
read as words in the same order.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

_LONGEST_LINE = 2000
_DESCRIPTOR = re.compile(r"(?:(?P<gap>[0-9]+)X,)?(?P<type>[IFA])(?P<width>[0-9]+)?(?:\.[0-9]+)?")
# Fortran may write D for E, and leaves the letter out of an exponent of three digits: 1.0+103.
EXPONENT = r"(?:[eEdD][-+]?[0-9]+|[-+][0-9]+)?"
REAL = rf"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+){EXPONENT}"
_PATTERN_OF_TYPE = {"I": r"-?[0-9]+", "F": REAL}
_OTHER_EXPONENT = re.compile(r"(?<=[0-9.,])(?:[dD]|(?=[-+]))(?=[-+]?[0-9]+$)")


def with_usual_exponent(number: str) -> str:
    """Write Fortran's `1.0D+03` or `1.0+103` with an E, and leave any other text as it is."""
    if number.replace(".", "", 1).isdigit():
        return number
    return _OTHER_EXPONENT.sub("E", number, count=1)


@dataclass(frozen=True)
class FixedColumn:
    """One column of a line.

    Attributes
    ----------
    name : str
        The name under which its cell is returned.
    format : str
        Its type and width in Fortran's notation: `I3` for an integer, `F12.2` for a real number,
        `A4` for text, or `A` for the rest of the line. `2X,F12.2` first skips two blanks.
    unit : str
        The unit of its numbers, if they have one.
    pattern : str
        A regular expression for its cells, with no capturing group, if its type allows too much.
    optional : bool
        Whether a line may lack it. Text with no pattern is always optional.
    """

    name: str
    format: str
    unit: str = ""
    pattern: str = ""
    optional: bool = False

    @property
    def heading(self) -> str:
        """Return the name with any unit, as a table would head the column."""
        if self.unit:
            return f"{self.name} ({self.unit})"
        return self.name


class LineFormat:
    """The columns of one kind of line, from left to right. Text after the last is ignored."""

    def __init__(self, *columns: FixedColumn) -> None:
        self._names = [column.name for column in columns]
        self._headings = {column.name: column.heading for column in columns}
        self.units = {column.name: column.unit for column in columns}
        self._by_position = re.compile(_pattern_by_position(columns))
        self._by_words = re.compile(_pattern_by_words(columns))

    def read(self, line: str) -> dict[str, str] | None:
        """Return the line's cells by name, or None if it is not a line of this kind."""
        return self.read_by_position(line) or self.read_by_words(line)

    def read_by_position(self, line: str) -> dict[str, str] | None:
        """Return the line's cells by name, or None unless each is in its own columns."""
        return self._cells(self._by_position.match(line, 0, _LONGEST_LINE))

    def read_by_words(self, line: str) -> dict[str, str] | None:
        """Return the line's cells by name, or None unless they follow in order, between blanks."""
        return self._cells(self._by_words.match(" " + line[:_LONGEST_LINE].strip()))

    def other_cells(self, cells: dict[str, str], used: Collection[str]) -> dict[str, str]:
        """Return, by heading, the cells that are neither empty nor named in `used`."""
        return {
            self._headings[name]: text for name, text in cells.items() if text and name not in used
        }

    def _cells(self, match: re.Match[str] | None) -> dict[str, str] | None:
        if not match:
            return None
        return dict(zip(self._names, map(str.strip, match.groups("")), strict=True))


def _descriptor(column: FixedColumn) -> re.Match[str]:
    descriptor = _DESCRIPTOR.fullmatch(column.format)
    if not descriptor:
        raise ValueError(f"{column.format!r} is not a format such as I3, F12.2, A4 or 2X,A")
    return descriptor


def _cell_pattern(column: FixedColumn) -> str:
    """Return a regular expression for the column's cells, or nothing if they may be any text."""
    fortran_type = _descriptor(column)["type"]
    if fortran_type == "A":
        return column.pattern
    number = column.pattern or _PATTERN_OF_TYPE[fortran_type]
    return rf"{number}|\*+"


def _pattern_by_position(columns: tuple[FixedColumn, ...]) -> str:
    pattern = ""
    end = 0
    for column in columns:
        descriptor = _descriptor(column)
        gap = int(descriptor["gap"] or 0)
        if not descriptor["width"]:
            return pattern + rf"(?:$| {{{gap}}}(.*))"
        width = int(descriptor["width"])
        end += gap + width
        cell = _cell_pattern(column)
        at_its_end = rf"(?<=^.{{{end}}})"
        if not cell:
            part = rf" {{{gap}}}(.{{{width}}})"
        elif descriptor["type"] == "A":
            part = rf" {{{gap}}} *+({cell}) *{at_its_end}"
        else:
            part = rf" {{{gap}}} *+({cell}){at_its_end}"
        if column.optional:
            part = rf"(?:{part}|$)"
        # Once a cell is found there is no other way to read it, so the search need not return.
        pattern += f"(?>{part})"
    # If the last number runs on, the line is shifted, and reading by position would cut it.
    return pattern + "(?![0-9.,eEdD]|[-+][0-9])"


def _pattern_by_words(columns: tuple[FixedColumn, ...]) -> str:
    pattern = ""
    follows_text = False
    for column in columns:
        cell = _cell_pattern(column)
        if cell:
            part = rf"\s++({cell})(?![\w.])"
            pattern += f"(?:{part})?" if column.optional else part
        elif follows_text:
            pattern += "()"  # Nothing shows where one text ends, so the first has all the words.
        elif column is columns[-1]:
            pattern += r"(?:\s++(.*))?$"
        else:
            pattern += r"(?:\s++(.*?\S))??"
        follows_text = not cell
    return pattern
