"""Find the table in a file: its separator, its header, and its columns of configurations."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from statistics import mode

from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.sheets import Sheet
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.comments import (
    commented_rows,
    first_filled,
    under_a_comment,
    under_last_comment,
)
from termdb.formats.tables.grid import (
    CELLS,
    LINES_SEARCHED,
    SPACES,
    WIDEST_HEADER,
    Grid,
    Split,
    cell,
    is_rule,
    j_offset,
)
from termdb.formats.tables.headings import heading
from termdb.formats.tables.splitting import (
    Line,
    is_comment,
    split,
    split_aligned,
    unwrap,
)


def find_grid(source: Source) -> Grid | None:
    """The table that has a header, or the column that was asked for, or NIST's columns."""
    if source.sheets:
        return _find_in_sheets(source)
    grid = _find_in_text(source)
    if grid is None:
        grid = under_last_comment(source, _find_in_text)
    elif not grid.header:
        grid = under_a_comment(source, grid, _find_in_text) or grid
    return grid and replace(grid, commented=commented_rows(grid, source.lines))


def _find_in_text(source: Source) -> Grid | None:
    indices = first_filled(source, 2 * LINES_SEARCHED)
    searches = [
        _Search(source, separator, partial(split, source, separator), indices)
        for separator in ("", "\t", ";", "|", ",")
    ]
    searches += _aligned_searches(source, indices)
    grid = _best(searches, source.column)
    return grid and replace(grid, published=_is_nists(grid, [source.lines[i] for i in indices]))


def _aligned_searches(source: Source, indices: list[int]) -> Iterator["_Search"]:
    yield _Search(source, SPACES, partial(split_aligned, source, (), 0), indices, header_line=0)
    for i in indices[:LINES_SEARCHED]:
        line = source.lines[i]
        if len(line) <= WIDEST_HEADER and heading(source.column or "onf") in heading(line):
            spans = headings.aligned_headings(line)
            below = [source.lines[k] for k in indices if k > i]
            if spans and below and all(_is_numbered(text, spans[0][0]) for text in below):
                spans.insert(0, (0, 1))  # pandas prints its index under no heading.
            if columns := _offered([line[a:b] for a, b in spans], source.column)[0]:
                aligned = partial(split_aligned, source, spans, columns[0])
                yield _Search(source, SPACES, aligned, indices, header_line=i + 1)


def _is_numbered(line: str, before: int) -> bool:
    number = re.match(" *[0-9]+ ", line)
    return bool(number and number.end() <= before)


def _find_in_sheets(source: Source) -> Grid | None:
    grids = {}
    for name, sheet in source.sheets.items():
        filled = (i for i, row in enumerate(sheet) if any(row))
        indices = list(islice(filled, 2 * LINES_SEARCHED))
        search = _Search(source, CELLS, partial(_sheet_rows, sheet), indices)
        used = {i for _, row in search.head for i, text in enumerate(row) if text}
        grid = _best([search], source.column)
        if not grid and source.column is None and len(used) == 1:
            grid = _best([search], str(min(used) + 1))
        if grid:
            lines = ("\t".join(row) if row and row[0] != "#" else "" for row in sheet)
            grids[name] = replace(grid, commented=commented_rows(grid, lines))
    if len(grids) > 1:
        raise FileFormatError(
            f"{source.name} has configurations in the sheets {', '.join(grids)}: choose one with "
            "--sheet"
        )
    return next(iter(grids.values()), None)


def _sheet_rows(sheet: Sheet, start: int, stop: int | None) -> Iterator[Line]:
    """A run of empty rows is given as one."""
    for number, row in enumerate(sheet[start:stop], start + 1):
        if row and (row[0] == "#" or not is_comment("".join(row))):
            yield number, [text and unwrap(text) for text in row]
        elif not row and sheet[number - 2]:
            yield number, ["", ""]


_Guess = tuple[tuple[int, ...], Grid]  # With its score.


def _best(searches: list["_Search"], wanted: str | None) -> Grid | None:
    ways: list[Callable[[_Search], Iterator[_Guess]]] = [partial(_Search.headed, wanted=wanted)]
    if wanted is None:
        ways.append(_Search.headerless)
    elif re.fullmatch("0*[1-9][0-9]{0,8}", wanted):
        ways.insert(0, partial(_Search.numbered, column=int(wanted) - 1))
    for way in ways:
        if guesses := [guess for search in searches for guess in way(search)]:
            return replace(max(guesses, key=lambda guess: guess[0])[1], chosen=wanted is not None)
    return None


def _offered(row: list[str], wanted: str | None) -> tuple[list[int], bool]:
    """The columns that a header offers, and whether by their exact name."""
    if wanted is not None:
        return [i for i, text in enumerate(row) if heading(text) == heading(wanted)], True
    mentions = [i for i, text in enumerate(row) if text and headings.mentions_configurations(text)]
    exact = [i for i in mentions if headings.is_configurations(row[i])]
    return exact or mentions, bool(exact)


class _Search:
    """The first lines under one way of splitting them, and the grids that they may begin."""

    def __init__(
        self,
        source: Source,
        separator: str,
        split: Split,
        indices: list[int],
        header_line: int | None = None,
    ) -> None:
        self.grid = partial(Grid, source.name, separator, split)
        self.separator, self.header_line = separator, header_line
        self.head: list[Line] = []
        for i in indices:  # Each line alone, so that a stray quote in a title does no harm.
            try:
                self.head += split(i, i + 1)
            except FileFormatError:
                self.head.append((i + 1, [source.lines[i]]))

    def _readable(self, column: int) -> list[bool]:
        return [cells.is_configuration(cell(row, column)) for _, row in self.head]

    def _under(self, i: int, columns: list[int]) -> Grid:
        above = [
            line for line in self.head[:i] if not all(text.strip("-+= ") == "" for text in line[1])
        ]
        return self.grid(*self.head[i], columns, above)

    def headed(self, wanted: str | None) -> Iterator[_Guess]:
        """A title may mention configurations too, but has fewer below it than the header has."""
        for i, (number, row) in enumerate(self.head[:LINES_SEARCHED]):
            if self.header_line not in (None, number):
                continue
            columns, exact = _offered(row, wanted)
            columns = [c for c in columns[:20] if exact or any(self._readable(c)[i + 1 :])]
            if columns and not any((readable := self._readable(columns[0]))[:i]):
                fitting = sum(len(below) == len(row) for _, below in self.head[i + 1 :])
                score = exact, sum(readable[i + 1 :]), len(row), fitting, number
                yield score, self._under(i, columns)

    def numbered(self, column: int) -> Iterator[_Guess]:
        """The header is above the first cell that looks like a configuration, if there is one."""
        if not (count := sum(self._readable(column))):
            return
        texts = [cell(row, column) for _, row in self.head]
        first = next(i for i, text in enumerate(texts) if cells.looks_like_configuration(text))
        width = len(self.head[first][1])
        named = [i for i in range(first) if not is_rule([texts[i]])]
        if self.header_line:
            named = [i for i in named if self.head[i][0] == self.header_line]
            if not named:
                return
        if named:
            # The first that is wide enough, so that any mistyped rows below it are reported.
            i = min(
                named,
                key=lambda i: (
                    not headings.is_configurations(texts[i]),
                    -min(width, sum(map(bool, self.head[i][1]))),
                ),
            )
            yield (count, len(self.head[i][1]), width, 1), self._under(i, [column])
        else:
            above = [line for line in self.head[:first] if len(line[1]) <= column]
            start = above[-1][0] if above else 0
            yield (count, 0, width, 0), self.grid(start, [], [column], above)

    def headerless(self) -> Iterator[_Guess]:
        """NIST's columns. A user's own may have these separators too: then bad lines are errors."""
        filled = [row for _, row in self.head if not is_rule(row)]
        ruled = [row for row in filled if len(row) > 2]
        if self.header_line or 3 * len(ruled) <= len(filled):
            return
        typical = any(cells.read_term(cells.capital_term(row[1])) or not row[0] for row in ruled)
        if any(self._readable(0)) and (self.separator == "|" or (typical and j_offset(ruled, 0))):
            yield (len(ruled), mode(map(len, ruled))), self.grid(0, [], [0], [])


def _is_nists(grid: Grid, lines: list[str]) -> bool:
    """NIST pads every cell between bars and sets groups apart, or else quotes every cell."""
    if grid.separator == "|":
        body = [line for line in lines if line.count("|") > 1 and not re.search("--|  Level", line)]
        places = Counter(tuple(map(len, line.split("|")[:2])) for line in body)
        aligned = any(first and 10 * n >= 9 * len(body) for (first, _), n in places.items())
        return aligned and any(not line.strip(" |") for line in body)
    names = set(map(heading, grid.header))
    rows = lines[len(grid.above) + 1 :]
    quoted = 2 * sum(line.startswith(('"', '="')) for line in rows) > len(rows)
    return quoted and ({"prefix", "suffix"} <= names or {"conf i", "conf k"} <= names)
