"""Cut the lines of a file into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from termdb.errors import FileFormatError
from termdb.formats.cells import is_configuration
from termdb.formats.sheets import Sheet
from termdb.formats.source import Source

ONE_COLUMN = ""  # In place of a separator, where each line is one cell.
SPACES = " "
CELLS = "cells"  # In place of a separator, for a workbook or a DataFrame.
SEPARATORS = {
    "none": ONE_COLUMN,
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "spaces": SPACES,
}

PACKED_HEADING = re.compile("(lower|upper)[ _]level", re.IGNORECASE)  # As astroquery.nist has it.

_QUOTED = re.compile(r'"((?:[^"]|"")*+)",*')
# A spreadsheet's errors, such as #N/A, are cells. Markdown's fences are as good as comments.
_COMMENT = re.compile(r'[ \t"]*+(?:#(?!N/A\b|[A-Z/0]{3,7}[!?])|```)')
_DECORATION = re.compile(r"[-+=: ]*|\((\D+(-1)?|1/cm)\)")  # Rules, and the units under a header.
_EQUALS_BEFORE_QUOTE = {mark: re.compile(f'(^|{mark}) *="') for mark in ",;\t"}
_SPACES_AFTER_QUOTE = {mark: re.compile(f'" +(?={mark}|$)') for mark in ",;\t"}
_PHRASE = re.compile(r"\S+(?: \S+)*")  # Words that are one space apart.
_WORD = re.compile(r"\S+")
_SUBSHELL_OR_PARENT = re.compile(r"[0-9]+[a-df-z]|\([a-z]?[0-9]+[A-Z]")  # 1e5 is a number.


# The number and the cells of each line. Plain pairs, as `enumerate` gives, are the fastest to make.
NumberedRows = Iterator[tuple[int, list[str]]]


class SplitLine(NamedTuple):
    """A line of a file, with its number from 1 and its cells."""

    number: int
    cells: list[str]


class HeadingSpan(NamedTuple):
    """The place of a heading in its line, as the bounds of a slice."""

    start: int
    end: int


@dataclass(frozen=True)
class Splitter:
    """One way to cut a file into cells.

    Attributes
    ----------
    separator : str
        The character between cells, or `ONE_COLUMN`, `SPACES` or `CELLS`.
    sheet : str
        The name of the sheet, for `CELLS`.
    heading_spans : tuple of HeadingSpan
        Where the headings stand, for `SPACES`. With none, two spaces or more separate cells.
    single_spaces : bool
        Whether one space separates cells too, for `SPACES` with no headings.
    configuration_column : int
        The index of the only column whose cells may hold spaces, for `SPACES`.
    packed_columns : tuple of int
        The indices of the columns whose cells hold a whole level, as ``3s | 2S | 1/2`` does.
        Each is cut into three columns.
    """

    separator: str
    sheet: str = ""
    heading_spans: tuple[HeadingSpan, ...] = ()
    single_spaces: bool = False
    configuration_column: int = 0
    packed_columns: tuple[int, ...] = ()

    def split(self, source: Source, start: int, stop: int | None = None) -> NumberedRows:
        """Yield the cells of the lines between two indices. A comment has no cells with text."""
        rows = self._split_lines(source, start, stop)
        if not self.packed_columns:
            return rows
        return ((number, _unpack_levels(row, self.packed_columns)) for number, row in rows)

    def _split_lines(self, source: Source, start: int, stop: int | None) -> NumberedRows:
        if self.separator == CELLS:
            return _split_sheet(source.sheets[self.sheet], start, stop)
        lines = _without_comments(source.lines[start:stop])
        if self.separator == ONE_COLUMN:
            rows = ([unquote(line)] for line in lines)
        elif self.separator == "|":
            rows = (_unwrap_all(line.split("|")) for line in lines)
        elif self.separator == SPACES:
            rows = (_unwrap_all(self._split_at_spaces(line)) for line in lines)
        else:
            return _split_csv(source.name, lines, self.separator, start)
        return enumerate(rows, start + 1)

    def _split_at_spaces(self, line: str) -> list[str]:
        text = line.partition(" #")[0].rstrip()
        if self.single_spaces:
            return _split_words(text, self.configuration_column)
        return _split_aligned(text, self.heading_spans, self.configuration_column)


def cell(row: Sequence[str], index: int | None) -> str:
    """Return a row's cell, or an empty string if there is no such column or the row is short."""
    if index is None or index >= len(row):
        return ""
    return row[index]


def is_rule(row: Sequence[str]) -> bool:
    """Return whether a row holds no data: it is empty, a line of dashes, or units in brackets."""
    return all(map(_DECORATION.fullmatch, row))


def is_comment(text: str) -> bool:
    """Return whether a line is a comment, which begins with #."""
    return bool(_COMMENT.match(text))


def uncommented(line: str) -> str:
    """Replace the # in front of a line by spaces, so that aligned columns stay in place."""
    return re.sub("#+", lambda marks: " " * len(marks[0]), line, count=1)


def unwrap(text: str) -> str:
    """Strip a cell of spaces and quotes, as in `="3/2"` and `'3/2`, which spreadsheets need."""
    text = text.strip()
    if text.startswith(('="', '"')) and text.endswith('"'):
        return text.removeprefix("=")[1:-1].strip()
    return text.strip("'").strip()


def unquote(line: str) -> str:
    """Return the text of a one-column line, without a comment or what a spreadsheet adds."""
    if "#" in line or "`" in line:
        if is_comment(line):
            return ""
        line = line.partition("#")[0].strip() or line
    text = line.strip(" \t;").rstrip(",")
    if '"' not in text and "'" not in text:
        return text.strip()
    quoted = _QUOTED.fullmatch(text)
    if quoted:
        text = quoted[1].replace('""', '"')
    return unwrap(text)


def _unwrap_all(row: list[str]) -> list[str]:
    """Unwrap each cell of a row. Most rows have no quotes, and need only the faster `strip`."""
    joined = "".join(row)
    if '"' in joined or "'" in joined:
        return list(map(unwrap, row))
    return list(map(str.strip, row))


def _unpack_levels(row: list[str], columns: tuple[int, ...]) -> list[str]:
    """Make three cells of each cell in these columns: the configuration, the term and J."""
    unpacked = []
    for index, text in enumerate(row):
        if index not in columns:
            unpacked.append(text)
        elif PACKED_HEADING.fullmatch(text):
            unpacked += [f"{text} conf.", f"{text} term", f"{text} J"]
        else:
            parts = [part.strip() for part in text.split("|", 2)]
            unpacked += [cell(parts, 0), cell(parts, 1), cell(parts, 2)]
    return unpacked


def _without_comments(lines: list[str]) -> list[str]:
    """Empty each comment in place. Looking for its marks first is faster than the pattern."""
    for index, line in enumerate(lines):
        if ("#" in line or "`" in line) and is_comment(line):
            lines[index] = ""
    return lines


def _split_sheet(sheet: Sheet, start: int, stop: int | None) -> NumberedRows:
    """Yield a sheet's rows. A run of empty rows, which may be a million long, is given as one."""
    for number, row in enumerate(sheet[start:stop], start + 1):
        if not row:
            row_above = sheet[number - 2]
            if row_above:
                yield number, ["", ""]
        elif row[0] == "#" or not is_comment("".join(row)):  # A lone # heads the rows' numbers.
            yield number, _unwrap_all(row)


def _split_csv(name: str, lines: list[str], separator: str, start: int) -> NumberedRows:
    """Yield the rows of CSV whose first line has the index `start` in the file."""
    # A table is split up to three times, and most have no quotes to look for in each row.
    has_quotes = any('"' in line or "'" in line for line in lines)
    texts = _as_strict_csv(lines, separator) if has_quotes else lines
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
    n_read = 0
    try:
        for row in reader:
            end = reader.line_num
            if end > n_read + 1:  # A quoted cell has line breaks in it.
                continuations = lines[n_read + 1 : end]
                if any(_looks_like_a_row(line, separator, len(row)) for line in continuations):
                    raise csv.Error("the quoted cell would swallow the rows below it")
            row = _unwrap_all(row) if has_quotes else list(map(str.strip, row))
            yield start + n_read + 1, row
            n_read = end
    except csv.Error as error:
        raise FileFormatError(
            f"{name}: line {start + n_read + 1}: a quotation mark is out of place or never closed "
            f"({error})"
        ) from None


def _as_strict_csv(lines: list[str], separator: str) -> Iterator[str]:
    """Remove the = before a quoted cell and the spaces after it, which Python's reader refuses."""
    for line in lines:
        if '"' in line:
            line = _EQUALS_BEFORE_QUOTE[separator].sub(r'\1"', line)
            line = _SPACES_AFTER_QUOTE[separator].sub('"', line)
        yield line + "\n"


def _looks_like_a_row(line: str, separator: str, width: int) -> bool:
    """Return whether a line inside a quoted cell is more likely a row of its own."""
    parts = line.partition('"')[0].split(separator)
    return len(parts) >= width and (not parts[0] or any(map(is_configuration, parts)))


def _split_words(text: str, column: int) -> list[str]:
    """Make each word a cell, but keep the subshells and parents of a configuration together."""
    words = text.split()
    end = column + 1
    while end < len(words) and _SUBSHELL_OR_PARENT.match(words[end]):
        end += 1
    return _join_words(words, column, end)


def _join_words(words: list[str], start: int, end: int) -> list[str]:
    return [*words[:start], " ".join(words[start:end]), *words[end:]]


def _split_aligned(text: str, spans: Sequence[HeadingSpan], column: int) -> list[str]:
    """Cut a line whose cells stand under their headings."""
    phrases = _PHRASE.findall(text)
    if not phrases or not spans or len(phrases) == len(spans):
        return phrases
    header_is_tight = all(right.start - left.end == 1 for left, right in pairwise(spans))
    if header_is_tight and phrases == [text]:
        # Nothing is aligned, so any words too many are subshells of the configuration.
        words = text.split()
        n_extra = max(0, len(words) - len(spans))
        return _join_words(words, column, column + 1 + n_extra)
    return _words_under_headings(text, spans)


def _words_under_headings(text: str, spans: Sequence[HeadingSpan]) -> list[str]:
    """Give each word to the heading above it, or else to the word before it or the nearest one."""
    columns: list[list[str]] = [[] for _ in spans]
    column = 0
    previous_end = -2
    for word in _WORD.finditer(text):
        gaps = [max(start - word.end(), word.start() - end) for start, end in spans]
        is_under_a_heading = min(gaps) < 0
        begins_a_phrase = word.start() - previous_end > 1
        if is_under_a_heading or begins_a_phrase:
            column = gaps.index(min(gaps))
        columns[column].append(word[0])
        previous_end = word.end()
    return [" ".join(words) for words in columns]
