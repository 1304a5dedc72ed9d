"""Find the table in a text file or a workbook: its separator, its header and its configurations."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from termdb.common.wording import option
from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.overrides import column_index, option_with
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.detect.header import (
    LINES_SEARCHED,
    Trial,
    best_grid,
    configuration_headings,
)
from termdb.formats.tables.detect.nist import is_nist_table, packed_columns
from termdb.formats.tables.layout import FoundBy, TableGrid
from termdb.formats.tables.splitting import (
    CELLS,
    ONE_COLUMN,
    SEPARATORS,
    SPACES,
    HeadingSpan,
    SplitLine,
    Splitter,
    cell,
    is_comment,
    uncommented,
    unquote,
)

_WIDEST_HEADER = 10_000  # Characters in one that is aligned by spaces, or is a comment.
_ROW_NUMBER = re.compile(" *[0-9]+ ")


def find_grid(source: Source) -> TableGrid | None:
    """Return where the file's table stands, or None if it has none."""
    grid = _find_in_sheets(source) if source.sheets else _find_in_text(source)
    if grid is not None and source.overrides.reader_is("nist", "table"):
        return replace(grid, is_nist=source.overrides.reader_is("nist"))
    return grid


def _trials_with(source: Source, splitter: Splitter, indices: list[int]) -> list[Trial]:
    """Return the trial of a splitter, and a second one if cells hold whole levels to unpack."""
    header_line = _stated_header_line(source)
    trial = Trial(source, splitter, indices, header_line)
    packed = packed_columns(trial.lines[:LINES_SEARCHED])
    if not packed:
        return [trial]
    return [trial, Trial(source, replace(splitter, packed_columns=packed), indices, header_line)]


def _stated_header_line(source: Source) -> int | None:
    """Return the header's line as the user or astropy gives it, 0 for none, or None if unsaid."""
    stated = source.overrides.settings.get("header")
    if stated is None and source.astropy_format:
        sheet = next(iter(source.sheets.values()))
        return next((number for number, row in enumerate(sheet, 1) if row), None)
    if stated is None:
        return None
    return 0 if stated == "none" else int(stated)


# Text files


def _find_in_text(source: Source) -> TableGrid | None:
    header_line = _stated_header_line(source)
    if header_line:
        grid = _under_stated_header(source, header_line)
    elif header_line == 0:
        grid = _search_text(source)
    else:
        grid = _search_text_and_comments(source)
    if grid is None:
        return None
    return replace(
        grid,
        commented_rows=_commented_rows(grid, source.lines),
        commented_headers=tuple(_commented_headers(grid, source)),
    )


def _search_text(source: Source, start: int = 0) -> TableGrid | None:
    """Find the table among the lines from an index on, leaving out comments."""
    indices = _filled_lines(source, start, 2 * LINES_SEARCHED)
    stated = source.overrides.settings.get("separator")
    separators = list(SEPARATORS.values()) if stated is None else [SEPARATORS[stated]]
    trials: list[Trial] = []
    for separator in separators:
        if separator == SPACES:
            trials += _trials_with_spaces(source, indices)
        else:
            trials += _trials_with(source, Splitter(separator), indices)
    grid = best_grid(trials, source.column, source.overrides.describe_a_table)
    if grid is None:
        return None
    return replace(grid, is_nist=is_nist_table(grid, [source.lines[i] for i in indices]))


def _filled_lines(source: Source, start: int, count: int) -> list[int]:
    """Return the indices of the first lines from `start` that are neither empty nor comments."""
    lines = enumerate(islice(source.lines, start, None), start)
    filled = (index for index, line in lines if line.strip() and not is_comment(line))
    return list(islice(filled, count))


def _trials_with_spaces(source: Source, indices: list[int]) -> Iterator[Trial]:
    """Yield a trial for each line that may be an aligned header, and those that need none."""
    stated = _stated_header_line(source)
    for position, index in enumerate(indices[:LINES_SEARCHED]):
        if stated in (None, index + 1):
            aligned = _aligned_under(source, index, indices[position + 1 :])
            if aligned is not None:
                yield Trial(source, aligned, indices, header_line=index + 1)
    yield Trial(source, Splitter(SPACES), indices, header_line=stated or 0)
    if source.overrides.describe_a_table and not _header_has_wider_separator(source):
        column = column_index(source.column or "1") or 0
        splitter = Splitter(SPACES, single_spaces=True, configuration_column=column)
        yield Trial(source, splitter, indices, header_line=stated or 0)


def _header_has_wider_separator(source: Source) -> bool:
    """Return whether the header that the user named shows that one space does not end a cell.

    Cutting it at every space would make two columns of `E (eV)`, and the wider header would win.
    """
    stated = _stated_header_line(source)
    if not stated or "separator" in source.overrides.settings:
        return False
    header = source.lines[stated - 1].strip()
    if "  " in header and headings.aligned_headings(header):
        return True
    return "\t" in header or "|" in header


def _aligned_under(source: Source, index: int, below: list[int]) -> Splitter | None:
    """Return the splitter for cells that stand under the words of a line, if that is a header."""
    line = source.lines[index]
    if len(line) > _WIDEST_HEADER:
        return None
    column = None
    if source.column is not None and source.overrides.describe_a_table:
        column = column_index(source.column)
    wanted = [headings.normalized(source.column)] if source.column else ["onf", "cfg"]
    if column is None and not any(word in headings.normalized(line) for word in wanted):
        return None  # This saves the search for headings in most lines.
    spans = headings.aligned_headings(line, source.overrides.headings)
    if spans and below and all(_is_numbered(source.lines[i], spans[0].start) for i in below):
        spans.insert(0, HeadingSpan(0, 1))  # pandas prints its index under no heading.
    if column is None:
        texts = [line[start:end] for start, end in spans]
        offered, _ = configuration_headings(texts, source.column)
        column = offered[0] if offered else None
    if column is None or column >= len(spans):
        return None
    return Splitter(SPACES, heading_spans=tuple(spans), configuration_column=column)


def _is_numbered(line: str, before: int) -> bool:
    """Return whether a line begins with a whole number that ends before the given position."""
    number = _ROW_NUMBER.match(line)
    return number is not None and number.end() <= before


def _under_stated_header(source: Source, header_line: int) -> TableGrid | None:
    """Find the table under the line that the user named, which may be a comment."""
    index = header_line - 1
    if index >= len(source.lines):
        return None
    grid = _search_text(_with_line_uncommented(source, index), index)
    if grid is None:
        return None
    above = [
        SplitLine(number, [line])
        for number, line in enumerate(source.lines[:index], 1)
        if line.strip("-+=| \t") and not is_comment(line)
    ]
    return replace(grid, above=tuple(above))


# Comments that are a table's header, or one of its rows


def _search_text_and_comments(source: Source) -> TableGrid | None:
    grid = _search_text(source)
    if grid is None or grid.found_by is FoundBy.CONTENT:
        return _under_last_comment(source) or grid
    if not grid.headings:
        return _under_fitting_comment(source, grid) or grid
    return grid


def _under_last_comment(source: Source) -> TableGrid | None:
    """Find a table whose header is the comment just above its rows, as NumPy writes it."""
    filled = _filled_lines(source, 0, 1)
    if not filled or filled[0] == 0:
        return None
    first_row = filled[0]
    if cells.is_configuration(unquote(source.lines[first_row])):
        return None  # It is a list.
    if not headings.mentions_configurations(source.lines[first_row - 1]):
        return None
    return _under_comment(source, first_row - 1)


def _under_fitting_comment(source: Source, bare: TableGrid) -> TableGrid | None:
    """Find a header for a table that reads without one, in a comment that fits its columns."""
    for index, line in enumerate(source.lines[:LINES_SEARCHED]):
        words = re.split(r'[\s#,;|"]+', line[:_WIDEST_HEADER])
        if not is_comment(line) or not _has_known_heading(source, words):
            continue
        grid = _under_comment(source, index)
        if grid is None or grid.separator != bare.separator:
            continue
        if grid.configuration_columns != bare.configuration_columns:
            continue
        heading = grid.headings[grid.configuration_columns[0]]
        is_named = grid.found_by is FoundBy.USER or headings.is_configuration_heading(heading)
        if is_named and _has_known_heading(source, grid.headings):
            return grid
    return None


def _has_known_heading(source: Source, texts: Iterable[str]) -> bool:
    """Return whether one of the texts is a heading of J, or one that the user gave a role."""
    names = set(map(headings.normalized, source.overrides.headings))
    return any(
        headings.role_of(text) in headings.NUMERIC_J_ROLES or headings.normalized(text) in names
        for text in texts
    )


def _under_comment(source: Source, index: int) -> TableGrid | None:
    """Return the table whose header is the comment at this index, if it can be one."""
    grid = _search_text(_with_line_uncommented(source, index))
    if grid is not None and grid.start == index + 1 and len(grid.headings) > 1:
        return grid
    return None


def _with_line_uncommented(source: Source, index: int) -> Source:
    if not is_comment(source.lines[index]):
        return source
    lines = list(source.lines)
    lines[index] = uncommented(lines[index])
    return replace(source, lines=lines)


def _commented_rows(grid: TableGrid, lines: Iterable[str]) -> tuple[int, ...]:
    """Return the numbers of the comments that hold a row, or a first cell such as #12."""
    if grid.separator == ONE_COLUMN:
        return ()
    return tuple(
        number
        for number, line in enumerate(lines, 1)
        if "#" in line and number > grid.start and is_comment(line) and _holds_row(grid, line)
    )


def _commented_headers(grid: TableGrid, source: Source) -> Iterator[SplitLine]:
    """Yield the comments among the rows that repeat the header, if that is a comment too."""
    if not grid.headings or not is_comment(source.lines[grid.start - 1]):
        return
    column = grid.configuration_columns[0]
    for number, line in enumerate(source.lines[grid.start :], grid.start + 1):
        if "#" not in line or not is_comment(line):
            continue
        alone = replace(source, lines=[uncommented(line)])
        for split in Trial(alone, grid.splitter, [0]).lines:
            is_headed_alike = cell(split.cells, column) == cell(grid.headings, column)
            if is_headed_alike and headings.has_j(split.cells):
                yield SplitLine(number, split.cells)


def _holds_row(grid: TableGrid, comment: str) -> bool:
    text = uncommented(comment)
    if grid.separator == SPACES:
        parts = text.split()
    else:
        parts = text.split("\t" if grid.separator == CELLS else grid.separator)
    row = [part.strip(' "') for part in parts]
    if grid.separator == SPACES and all(cells.read_number(word) is None for word in row):
        return False  # It is a sentence, such as `# 3s levels follow`.
    return len(row) > 1 and cells.is_configuration(cell(row, grid.configuration_columns[0]))


# Workbooks and DataFrames


def _find_in_sheets(source: Source) -> TableGrid | None:
    if "separator" in source.overrides.settings:
        raise FileFormatError(
            f"{source.name} has cells of its own, so {option_with('reader', 'separator=…')} does "
            "not apply to it"
        )
    grids = {}
    for name in source.sheets:
        grid = _find_in_sheet(source, name)
        if grid is not None:
            grids[name] = grid
    if len(grids) > 1:
        raise FileFormatError(
            f"{source.name} has configurations in the sheets {', '.join(grids)}: choose one with "
            f"{option('sheet')}"
        )
    return next(iter(grids.values()), None)


def _find_in_sheet(source: Source, name: str) -> TableGrid | None:
    sheet = source.sheets[name]
    header_line = _stated_header_line(source)
    start = header_line - 1 if header_line else 0
    filled = (index for index in range(start, len(sheet)) if any(sheet[index]))
    indices = list(islice(filled, 2 * LINES_SEARCHED))
    trials = _trials_with(source, Splitter(CELLS, sheet=name), indices)
    grid = best_grid(trials, source.column, source.overrides.describe_a_table)
    if grid is None and source.column is None:
        grid = _only_column(trials[0])
    if grid is None:
        return None
    if header_line:
        rows_above = grid.splitter.split(source, 0, start)
        above = [SplitLine(number, row) for number, row in rows_above if any(row)]
        grid = replace(grid, above=tuple(above))
    lines = ("\t".join(row) if row and row[0] != "#" else "" for row in sheet)
    is_nist = bool(grid.splitter.packed_columns)
    return replace(grid, is_nist=is_nist, commented_rows=_commented_rows(grid, lines))


def _only_column(trial: Trial) -> TableGrid | None:
    """Return the grid of a sheet that has just one column with anything in it."""
    filled: set[int] = set()
    for line in trial.lines:
        filled.update(index for index, text in enumerate(line.cells) if text)
    if len(filled) != 1:
        return None
    return best_grid([trial], str(filled.pop() + 1))
