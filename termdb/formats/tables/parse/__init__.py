"""Stage 3: read a table's rows as its layout says.

Each line is first sorted: it is a rule, a repeated header, prose, a row whose cells have shifted,
or a row of data. `level` then turns a row of data into the record of a level.
"""

from collections import deque
from collections.abc import Iterator

from termdb.formats.entries import FileRow, Skipped
from termdb.formats.source import Source
from termdb.formats.tables.headings import is_configuration_heading, normalized
from termdb.formats.tables.layout import Layout
from termdb.formats.tables.parse.ions import IonTracker
from termdb.formats.tables.parse.level import LevelParser
from termdb.formats.tables.parse.repeated_header import HeaderTracker
from termdb.formats.tables.parse.screening import (
    describe_prose,
    is_prose,
    is_upper_header,
    shifted_cells,
)
from termdb.formats.tables.splitting import cell, is_rule
from termdb.notation.ordinary import ordinary_name

_COMMENTED = "a # in front makes it a comment: if it is a row of the table, take that away"
_CUT_SHORT = "the file is cut short in the middle of this row: download it again"
_MAY_BE_CUT_SHORT = (
    "the last row is shorter than the others and has no line end: check that the file is whole"
)


def parse_rows(source: Source, layout: Layout) -> Iterator[FileRow]:
    """Yield a record for each level in the table, and a `Skipped` for each other line of text.

    Where only names are wanted, a row that holds nothing else goes straight to `source.names`.
    """
    grid = layout.grid
    parsers = [LevelParser(layout, level, source.names_only) for level in layout.levels]
    first_level = layout.levels[0].columns
    heading = normalized(cell(grid.headings, first_level.configuration))
    names = source.names if len(parsers) == 1 and not first_level.has_levels else None
    commented = deque(grid.commented_rows)
    commented_headers = deque(grid.commented_headers)
    ion = IonTracker(layout.ions)
    has_ions = bool(layout.ions.columns)
    after_table = False  # Whether a rule or prose has come since the last row of data.
    header = HeaderTracker(layout, source.names_only)

    if not grid.is_nist:
        for title in grid.above:
            yield Skipped(title.number, "text above the header")
    for line, row in grid.rows(source):
        while commented and commented[0] < line:
            yield Skipped(commented.popleft(), _COMMENTED)
            _end_groups(parsers)  # Blank cells below it repeat it, and not the row before it.
        while commented_headers and commented_headers[0].number < line:
            header.read_header(*commented_headers.popleft())
        text = cell(row, first_level.configuration)
        if line == header.line_below:
            header.read_units(line, row)
        if not text[:1].isalnum() and (line == layout.line_of_units or is_rule(row)):
            header.read_units(line, row)
            after_table = True
            if len(row) > 1:
                _end_groups(parsers)
            continue
        if heading and not text[:1].isdigit() and _is_heading(text, heading):
            header.read_header(line, row)
            yield Skipped(line, "the header again")
            continue
        if grid.is_nist and is_upper_header(layout, text):
            continue
        if is_prose(layout, row, after_table):
            after_table = True
            _end_groups(parsers)
            yield Skipped(line, describe_prose(layout, row))
            continue
        problem = header.problem or shifted_cells(layout, row)
        if line == layout.cut_line and grid.is_nist:
            problem = _CUT_SHORT
        if problem:
            _end_groups(parsers)
            yield Skipped(line, problem, invalid=True)
            continue
        after_table = False
        notes: tuple[str, ...] = (_MAY_BE_CUT_SHORT,) if line == layout.cut_line else ()
        if names is not None and not notes:
            name = ordinary_name(text)
            if name:
                names.append(name)
                continue
        if has_ions:
            if ion.read(row):
                _end_groups(parsers)
            reason = ion.why_left_out()
            if reason:
                yield Skipped(line, reason)
                continue
            notes += ion.notes
        for parser in parsers:
            yield parser.parse(line, row, ion.name, notes)
    for line in commented:
        yield Skipped(line, _COMMENTED)


def _is_heading(text: str, first_heading: str) -> bool:
    """Return whether a configuration's cell heads the column again, perhaps in other words."""
    if normalized(text) == first_heading:
        return True
    return text[:1].isalpha() and is_configuration_heading(text)


def _end_groups(parsers: list[LevelParser]) -> None:
    for parser in parsers:
        parser.end_group()
