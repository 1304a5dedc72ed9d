"""Choose among the ways to split a file's first lines, and find the header in them.

Each way of splitting is a `Trial`. It proposes the grids that its lines could begin, each with a
score, and the highest score wins. Scores are tuples, so an earlier field outweighs all later ones.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import mode
from typing import NamedTuple

from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.overrides import column_index
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.layout import FoundBy, TableGrid
from termdb.formats.tables.splitting import SplitLine, Splitter, cell, is_rule

LINES_SEARCHED = 60  # For a header. As many again below it are the evidence.
_COLUMNS_SEARCHED = 20
_TWO_DECIMALS = re.compile(r"\.\d\d")


class _HeadingScore(NamedTuple):
    """The evidence for a header that names the column of configurations."""

    heading_is_exact: bool
    configurations_below: int
    width: int
    rows_of_that_width: int
    line: int  # A title may mention configurations too, but the header is below it.


class _NumberScore(NamedTuple):
    """The evidence for a grid in which a column of a given number holds the configurations."""

    configurations: int
    header_width: int
    row_width: int
    has_header: bool


class _NistOrderScore(NamedTuple):
    """The evidence for a grid with no header, whose columns stand in NIST's order."""

    rows: int
    width: int


class _Candidate(NamedTuple):
    grid: TableGrid
    has_given_columns: bool  # Whether it has every column that the user gave a role.
    score: tuple[int, ...]


class Trial:
    """A file's first lines, under one way of splitting them.

    `indices` are those of the lines to split. `header_line` is the only line that may be the
    header, or 0 if none may, or None if any may.
    """

    def __init__(
        self,
        source: Source,
        splitter: Splitter,
        indices: Sequence[int],
        header_line: int | None = None,
    ) -> None:
        self.splitter = splitter
        self.header_line = header_line
        self.overrides = source.overrides
        self.lines: list[SplitLine] = []
        for index in indices:
            # Each line is split alone, so that a stray quote in a title does no harm.
            try:
                for number, row in splitter.split(source, index, index + 1):
                    self.lines.append(SplitLine(number, row))
            except FileFormatError:
                self.lines.append(SplitLine(index + 1, [source.lines[index]]))

    def by_heading(self, wanted: str | None) -> Iterator[_Candidate]:
        """Propose each line that has the wanted heading, or else a heading of configurations."""
        for position, line in enumerate(self.lines[:LINES_SEARCHED]):
            if self.header_line not in (None, line.number):
                continue
            columns, is_exact = configuration_headings(line.cells, wanted)
            columns = columns[:_COLUMNS_SEARCHED]
            below = self.lines[position + 1 :]
            if not is_exact:
                columns = [column for column in columns if _count_configurations(below, column)]
            if not columns or _count_configurations(self.lines[:position], columns[0]):
                continue
            score = _HeadingScore(
                heading_is_exact=is_exact,
                configurations_below=_count_configurations(below, columns[0]),
                width=len(line.cells),
                rows_of_that_width=sum(len(row.cells) == len(line.cells) for row in below),
                line=line.number,
            )
            found_by = FoundBy.HEADING if wanted is None else FoundBy.USER
            yield self._candidate(self._grid_under(position, columns, found_by), score)

    def by_number(self, column: int, found_by: FoundBy) -> Iterator[_Candidate]:
        """Propose the grid that has its configurations in this column, if it holds any."""
        count = _count_configurations(self.lines, column)
        if not count:
            return
        texts = [cell(line.cells, column) for line in self.lines]
        first_row = next(i for i, text in enumerate(texts) if cells.looks_like_configuration(text))
        width = len(self.lines[first_row].cells)
        position = self._header_above(first_row, column)
        if position is not None:
            grid = self._grid_under(position, [column], found_by)
            yield self._candidate(grid, _NumberScore(count, len(grid.headings), width, True))
        elif not self.header_line:
            titles = [line for line in self.lines[:first_row] if len(line.cells) <= column]
            start = titles[-1].number if titles else 0
            above = tuple(line for line in self.lines if line.number <= start)
            grid = TableGrid(self.splitter, start, (), (column,), found_by, above)
            yield self._candidate(grid, _NumberScore(count, 0, width, False))

    def by_nist_order(self) -> Iterator[_Candidate]:
        """Propose a grid if the rows begin with a configuration, a term and J.

        It has no header, unless the first line heads J but has another word for the configuration.
        """
        rows = [line.cells for line in self.lines if not is_rule(line.cells)]
        wide_rows = [row for row in rows if len(row) > 2]
        if self.header_line or 3 * len(wide_rows) <= len(rows):
            return
        if not _count_configurations(self.lines, 0):
            return
        if self.splitter.separator != "|":
            # Any table may have commas or tabs, so its cells must look like NIST's too.
            is_typical = any(_has_term_or_blank(row) for row in wide_rows)
            if not is_typical or j_offset(wide_rows, 0) is None:
                return
        first = self.lines[0].cells
        if self.header_line is None and _is_header_of_levels(first):
            grid = self._grid_under(0, [0], FoundBy.CONTENT)
        else:
            grid = TableGrid(self.splitter, 0, (), (0,), FoundBy.NIST_ORDER)
        yield self._candidate(grid, _NistOrderScore(len(wide_rows), mode(map(len, wide_rows))))

    def _header_above(self, first_row: int, column: int) -> int | None:
        """Return the position of the likeliest header above the first row, if there is one."""
        positions = [
            position
            for position, line in enumerate(self.lines[:first_row])
            if self._may_be_header(line, column)
        ]
        width = len(self.lines[first_row].cells)

        def evidence(position: int) -> tuple[bool, int]:
            row = self.lines[position].cells
            n_filled = sum(1 for text in row if text)
            return headings.is_configuration_heading(cell(row, column)), min(width, n_filled)

        # Of equal lines this takes the first, so that any mistyped rows below it are reported.
        return max(positions, key=evidence, default=None)

    def _may_be_header(self, line: SplitLine, column: int) -> bool:
        stated = self.overrides.settings.get("header")
        if stated is not None:
            return stated != "none" and line.number == int(stated)
        if self.header_line and line.number != self.header_line:
            return False
        if self.splitter.single_spaces and len(line.cells) != len(self.lines[-1].cells):
            return False
        return not is_rule([cell(line.cells, column)])

    def _grid_under(self, position: int, columns: list[int], found_by: FoundBy) -> TableGrid:
        header = self.lines[position]
        above = [line for line in self.lines[:position] if "".join(line.cells).strip("-+= ")]
        return TableGrid(
            splitter=self.splitter,
            start=header.number,
            headings=tuple(header.cells),
            configuration_columns=tuple(columns),
            found_by=found_by,
            above=tuple(above),
        )

    def _candidate(self, grid: TableGrid, score: tuple[int, ...]) -> _Candidate:
        has_given = all(self._has_column(grid, given) for given in self.overrides.other_columns)
        return _Candidate(grid, has_given, score)

    def _has_column(self, grid: TableGrid, given: str) -> bool:
        index = column_index(given)
        if index is None:
            return bool(headings.columns_headed(grid.headings, given))
        return any(index < len(line.cells) for line in self.lines)


def best_grid(
    trials: list[Trial], wanted: str | None, must_be_table: bool = False
) -> TableGrid | None:
    """Return the best grid that the first successful method proposes, or None.

    `wanted` is the heading or number of the configurations, if it is known. With `must_be_table`,
    the last resort is the first column that holds any.
    """
    methods: list[Callable[[Trial], Iterator[_Candidate]]] = []
    index = None if wanted is None else column_index(wanted)
    if index is not None:
        methods.append(partial(Trial.by_number, column=index, found_by=FoundBy.USER))
    methods.append(partial(Trial.by_heading, wanted=wanted))
    if wanted is None:
        methods.append(Trial.by_nist_order)
    if wanted is None and must_be_table:
        for column in range(_COLUMNS_SEARCHED):
            methods.append(partial(Trial.by_number, column=column, found_by=FoundBy.CONTENT))
    fallback = None
    for method in methods:
        candidates: list[_Candidate] = []
        for trial in trials:
            candidates += method(trial)
        if not candidates:
            continue
        best = max(
            _without_legends(candidates), key=lambda each: (each.has_given_columns, each.score)
        )
        if best.has_given_columns:
            return best.grid
        fallback = fallback or best.grid  # Its headings make the error about the absent column.
    return fallback


def _without_legends(candidates: list[_Candidate]) -> list[_Candidate]:
    """Leave out the lines above a header that names J too, such as a legend of the columns."""
    with_j = [
        each
        for each in candidates
        if isinstance(each.score, _HeadingScore)
        and each.score.configurations_below
        and each.has_given_columns
        and headings.has_j(each.grid.headings)
    ]
    last_start = max((each.grid.start for each in with_j), default=0)
    return [each for each in candidates if each.grid.start >= last_start]


def configuration_headings(row: Sequence[str], wanted: str | None) -> tuple[list[int], bool]:
    """Return the columns that a header offers for configurations, and whether by an exact name."""
    if wanted is not None:
        name = headings.normalized(wanted)
        return [i for i, text in enumerate(row) if headings.normalized(text) == name], True
    mentions = [i for i, text in enumerate(row) if text and headings.mentions_configurations(text)]
    exact = [i for i in mentions if headings.is_configuration_heading(row[i])]
    if exact:
        return exact, True
    if not mentions:
        mentions = [i for i, text in enumerate(row) if headings.is_ground_shells(text)]
    return mentions, False


def j_offset(rows: list[list[str]], column: int) -> int | None:
    """Return how far to the right of the configuration J stands in a table with no header.

    That is 2 if a term stands between them, else 1, or None if most rows have no J in either.
    """
    count_at_1 = sum(_looks_like_j(cell(row, column + 1)) for row in rows)
    count_at_2 = sum(_looks_like_j(cell(row, column + 2)) for row in rows)
    if 2 * max(count_at_1, count_at_2) < len(rows):
        return None
    return 1 if count_at_1 > count_at_2 else 2


def _looks_like_j(text: str) -> bool:
    """Return whether a cell is a J. A number with two decimals is more likely an energy."""
    return isinstance(cells.read_js(text), tuple) and not _TWO_DECIMALS.search(text)


def _is_header_of_levels(row: list[str]) -> bool:
    return headings.has_j(row[1:]) and not cells.looks_like_configuration(row[0])


def _has_term_or_blank(row: list[str]) -> bool:
    """Return whether a row has a term in its second cell, or leaves its first cell blank."""
    return not row[0] or cells.read_term(cells.capital_term(row[1])) is not None


def _count_configurations(lines: list[SplitLine], column: int) -> int:
    return sum(cells.is_configuration(cell(line.cells, column)) for line in lines)
