"""A table's cells, before its columns have roles."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from termdb.formats import cells
from termdb.formats.tables.splitting import Line

SPACES = " "
CELLS = "cells"  # In place of a separator, for a sheet.
LINES_SEARCHED = 60  # For a header.
WIDEST_HEADER = 10_000  # Characters in one that is aligned by spaces, or is a comment.

_DECORATION = re.compile(r"[-+=: ]*|\((\D+(-1)?|1/cm)\)")  # Rules, and the units under a header.

Split = Callable[[int, int | None], Iterator[Line]]  # The lines between two indices.


@dataclass(frozen=True)
class Grid:
    name: str
    separator: str
    split: Split
    start: int  # The header's line, and 0 if there is none.
    header: list[str]
    columns: list[int]  # Those of configurations.
    above: list[Line]  # Titles, and the upper lines of NIST's headers.
    chosen: bool = False  # By --column.
    published: bool = False  # Whether NIST's database surely wrote it.
    commented: tuple[int, ...] = ()  # The lines that would be rows but for a # in front.

    def rows(self) -> Iterator[Line]:
        return self.split(self.start, None)


def cell(row: list[str], index: int | None) -> str:
    return row[index] if index is not None and index < len(row) else ""


def is_rule(row: list[str]) -> bool:
    return all(map(_DECORATION.fullmatch, row))


def j_offset(rows: list[list[str]], column: int) -> int | None:
    """With no header, J is two columns after the configuration, or one if there is no term."""
    second, third = (
        sum(
            isinstance(cells.read_js(text), tuple) and not re.search(r"\.\d\d", text)
            for text in (cell(row, column + offset) for row in rows)
        )
        for offset in (1, 2)
    )
    if 2 * max(second, third) < len(rows):
        return None
    return 1 if second > third else 2
