"""Splitting a long table into pages. Each table has its own parameter in the address."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from termdb.common.wording import counted
from termdb.db.reading.browsing import Excerpt, RowRange
from termdb.errors import InputError
from termdb.notation.size import abridge
from termdb.web.context import optional_parameter
from termdb.web.links import link_here

_PAGE_NUMBER = re.compile(r"[1-9][0-9]{0,8}")
_NEIGHBOURS_LINKED = 2


@dataclass(frozen=True)
class TablePage:
    """The rows of a table that are shown, and what is needed to link to the others."""

    parameter: str
    number: int
    size: int
    rows: Sequence[Any]
    total: int

    @property
    def n_pages(self) -> int:
        return max(1, (self.total + self.size - 1) // self.size)

    @property
    def first_row(self) -> int:
        return (self.number - 1) * self.size + 1

    @property
    def last_row(self) -> int:
        return min(self.number * self.size, self.total)

    @property
    def linked_numbers(self) -> list[int]:
        """The numbers of the first page, the last page, and those near this one."""
        lowest = max(1, self.number - _NEIGHBOURS_LINKED)
        highest = min(self.n_pages, self.number + _NEIGHBOURS_LINKED)
        return sorted({1, *range(lowest, highest + 1), self.n_pages})

    def link(self, number: int) -> str:
        return link_here(**{self.parameter: number})


class Pager:
    """The page of one table that the address asks for."""

    def __init__(self, parameter: str, size: int) -> None:
        text = optional_parameter(parameter) or "1"
        if not _PAGE_NUMBER.fullmatch(text):
            raise InputError(f"{parameter} is {abridge(text)!r}, but must be a number from 1 up")
        self.parameter = parameter
        self.number = int(text)
        self.wanted = RowRange(offset=(self.number - 1) * size, size=size)

    def page(self, excerpt: Excerpt) -> TablePage:
        """Make the page from the wanted rows, and refuse a number that is past the last page."""
        page = TablePage(self.parameter, self.number, self.wanted.size, excerpt.rows, excerpt.total)
        if page.number > page.n_pages:
            pages = counted(page.n_pages, "page")
            raise InputError(f"{self.parameter} is {page.number}, but the table has only {pages}")
        return page

    def page_of(self, rows: Sequence[Any]) -> TablePage:
        """Make the page from all the rows of a table."""
        return self.page_of_stream(rows, len(rows))

    def page_of_stream(self, rows: Iterable[Any], total: int) -> TablePage:
        """Make the page from `total` rows that are made one by one, and make no later row."""
        start = self.wanted.offset
        if start >= total:
            return self.page(Excerpt((), total))
        return self.page(Excerpt(list(islice(rows, start, start + self.wanted.size)), total))
