"""Find the table in a file: its separator, its header, and its column of configurations."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

from termdb.errors import FileFormatError, InputError
from termdb.formats.source import Source
from termdb.notation import read

Line = tuple[int, list[str]]  # Its number in the file, and its cells.

_SEPARATORS = ("\t", ";", "|", ",")
_LINES_SEARCHED = 60
_EXACT = re.compile(r"(electron(ic)? )?[ck]onf(ig(uration)?)?s?\.?")
_CONFIGURATION_WORD = re.compile(r"(electron(ic)? )?[ck]onf\w*\.?")
_ION = re.compile(r"ion|element|species|spectrum|sp num|charge|z")


@dataclass(frozen=True)
class Grid:
    """`written` is the header, and empty if there is none. `titles` are the lines above it."""

    written: list[str]
    rows: list[Line]
    column: int
    separator: str = ""
    titles: tuple[int, ...] = ()

    @cached_property
    def header(self) -> list[str]:
        return list(map(heading, self.written))

    def has(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, name) for name in self.header)

    def find(self, pattern: str) -> int | None:
        """The column so headed; of several, the one that goes with the configurations'."""
        own = cell(self.header, self.column)
        qualifier = _CONFIGURATION_WORD.sub("", own).strip()  # `upper J` for `upper configuration`.
        names = [name.replace(qualifier, "").strip() for name in self.header]
        found = [i for i, name in enumerate(names) if re.fullmatch(pattern, name)]
        twins = [i for i, name in enumerate(self.header) if name == own]
        if len(found) == len(twins) > 1:  # Tables side by side.
            return found[twins.index(self.column)]
        if len(found) > 1:  # A jj table has a j beside its J.
            found = [i for i in found if self.written[i][:1].isupper()] or found
        if len(found) > 1:
            raise FileFormatError(
                f"columns {found[0] + 1} and {found[1] + 1} are both headed "
                f"{self.written[found[0]]!r}: rename the one that is not the level's"
            )
        return found[0] if found else None

    def ions(self) -> dict[int, str]:
        """For each line, what its columns say of the ion; nothing if there are none such."""
        columns = [i for i, name in enumerate(self.header) if _ION.fullmatch(name)]
        named, above = {}, ""
        for line, row in self.rows if columns else ():
            named[line] = above = " ".join(cell(row, i) for i in columns).strip() or above
        return named


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def heading(text: str) -> str:
    return " ".join(text.replace("_", " ").casefold().split())


def is_comment(text: str) -> bool:
    return text.lstrip(' \t"').startswith("#")


@lru_cache(maxsize=4096)
def is_readable(text: str) -> bool:
    try:
        read(text)
    except InputError:
        return False
    return True


def unwrap(text: str) -> str:
    """`="3/2"` and `'3/2` are how text is kept from becoming a date in a spreadsheet."""
    text = text.strip()
    if text.startswith(('="', '"')) and text.endswith('"'):
        return text.removeprefix("=")[1:-1].strip()
    return text.strip("'").strip()


def split(
    source: Source, separator: str, start: int = 0, stop: int | None = None
) -> Iterator[Line]:
    """The cells of each line but comments. With no separator, a line is one cell."""
    lines = ["" if is_comment(line) else line for line in source.lines[start:stop]]
    if separator in ("|", ""):
        for number, line in enumerate(lines, start + 1):
            yield number, list(map(unwrap, line.split("|") if separator else [unquote(line)]))
        return
    wrapped = re.compile(f'(^|{separator}) *="')
    padded = re.compile(f'" +(?={separator}|$)')
    tidy = (padded.sub('"', wrapped.sub(r'\1"', line)) + "\n" for line in lines)
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True)
    number = start + 1
    try:
        for cells in reader:
            for swallowed in lines[number - start : reader.line_num]:
                parts = swallowed.split(separator)
                if len(parts) >= len(cells) and (not parts[0] or any(map(is_readable, parts))):
                    raise csv.Error("the quoted cell would swallow the rows below it")
            yield number, list(map(unwrap, cells))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise FileFormatError(
            f"{source.name}: line {number}: a quotation mark is out of place or never closed "
            f"({error})"
        ) from None


def unquote(line: str) -> str:
    """A one-column row as a spreadsheet saves it, or a list's line less its comment."""
    text = line.partition("#")[0].strip(" \t;")
    quoted = re.fullmatch(r'"((?:[^"]|"")*)",*', text)
    return quoted[1].replace('""', '"') if quoted else text


def _head(source: Source, separator: str) -> list[Line]:
    """The first lines, each split alone, so that a stray quote in a title does no harm."""
    filled = (i for i, line in enumerate(source.lines) if line.strip() and not is_comment(line))
    head: list[Line] = []
    for i in islice(filled, 2 * _LINES_SEARCHED):
        try:
            head += split(source, separator, i, i + 1)
        except FileFormatError:
            head.append((i + 1, [source.lines[i]]))
    return head


@dataclass(frozen=True)
class _Guess:
    score: tuple[int, ...]
    header: Line  # Line 0 where there is none.
    columns: list[int]
    titles: tuple[int, ...]


def _columns(cells: list[str], wanted: str | None) -> tuple[list[int], bool]:
    """The columns that a header offers, and whether by their exact name."""
    names = list(map(heading, cells))
    if wanted is not None:
        return [i for i, name in enumerate(names) if name == heading(wanted)], True
    if exact := [i for i, name in enumerate(names) if _EXACT.fullmatch(name)]:
        return exact, True
    return [i for i, name in enumerate(names) if "onfig" in name], False


def _guess(head: list[Line], wanted: str | None) -> _Guess | None:
    """The likeliest header. A title may mention configurations too, but has fewer below it."""

    def readable(lines: list[Line], column: int) -> int:
        return sum(is_readable(cell(cells, column)) for _, cells in lines)

    guesses = []
    for i, (number, cells) in enumerate(head[:_LINES_SEARCHED]):
        columns, exact = _columns(cells, wanted)
        if columns and not exact:
            columns = [column for column in columns if readable(head[i + 1 :], column)]
        if columns and not readable(head[:i], columns[0]):
            fitting = sum(len(row) == len(cells) for _, row in head[i + 1 :])
            score = (exact, readable(head[i + 1 :], columns[0]), len(cells), fitting, number)
            titles = tuple(
                line for line, row in head[:i] if any(text.strip("-+= ") for text in row)
            )
            guesses.append(_Guess(score, (number, cells), columns, titles))
    if not guesses and wanted and wanted.isascii() and wanted.isdigit() and int(wanted):
        column = int(wanted) - 1
        if head and (count := readable(head, column)):
            first = cell(head[0][1], column)
            # A first cell that begins like a subshell is a mistyped row, and must be reported.
            named = not is_readable(first) and not first[:1].isdigit()
            header = head[0] if named else (0, [])
            return _Guess(
                (True, count, len(header[1]), min(len(row) for _, row in head)),
                header,
                [column],
                (),
            )
    return max(guesses, key=lambda guess: guess.score, default=None)


def find_grid(source: Source) -> Grid | None:
    """The table that has a header for its configurations, or a column that was asked for."""
    if source.sheets:
        return _find_in_sheets(source)
    guesses = [
        (guess, separator)
        for separator in ("", *_SEPARATORS)
        if (guess := _guess(_head(source, separator), source.column))
    ]
    if not guesses:
        return None
    guess, separator = max(guesses, key=lambda pair: pair[0].score)
    return _grid(source, guess, list(split(source, separator, guess.header[0])), separator)


def _find_in_sheets(source: Source) -> Grid | None:
    grids = {}
    for name, sheet in source.sheets.items():
        rows = [row for row in enumerate(sheet, 1) if not is_comment("".join(row[1]))]
        head = [row for row in rows if any(row[1])]
        used = {i for _, cells in head for i, text in enumerate(cells) if text}
        guess = _guess(head[: 2 * _LINES_SEARCHED], source.column)
        if not guess and source.column is None and len(used) == 1:
            guess = _guess(head[: 2 * _LINES_SEARCHED], str(min(used) + 1))
        if guess:
            grids[name] = _grid(source, guess, [r for r in rows if r[0] > guess.header[0]], "")
    if len(grids) > 1:
        raise FileFormatError(
            f"{source.name} has configurations in the sheets {', '.join(grids)}: choose one with "
            "--sheet"
        )
    return next(iter(grids.values()), None)


def _grid(source: Source, guess: _Guess, rows: list[Line], separator: str) -> Grid:
    names = guess.header[1]
    if len(guess.columns) > 1:
        choices = ", ".join(f"{names[i]!r} (number {i + 1})" for i in guess.columns)
        raise FileFormatError(
            f"{source.name} has several columns of configurations, {choices}: choose one with "
            "--column"
        )
    return Grid(names, rows, guess.columns[0], separator, guess.titles)
