"""The page of an ion: its lists, and the coverage of each configuration in each of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from flask import render_template
from flask.typing import ResponseReturnValue

from termdb.common.columns import VIEWS
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.ground_states import find_ion
from termdb.db.reading import browsing
from termdb.db.reading.browsing import NO_ROWS, Excerpt, RowRange
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Configuration
from termdb.notation.cores import without_shared_core
from termdb.web import limits
from termdb.web.context import parameter, read_if_present
from termdb.web.paging import Pager
from termdb.web.responses import requested_writer, table_download

_LISTS_SIDE_BY_SIDE = 4


@dataclass
class _Found:
    """The levels that one list has of a configuration: those that can exist, and the others."""

    n_possible: int = 0
    n_impossible: int = 0


@dataclass
class _CoverageRow:
    """A configuration with what each source has of it."""

    configuration: Configuration
    by_source: dict[str, _Found] = field(default_factory=dict)

    @property
    def n_levels(self) -> int:
        return Statistics(self.configuration).n_levels


class _IonLists(NamedTuple):
    """The lists on one page, and their rows of `termdb_coverage`."""

    lists: Excerpt = NO_ROWS
    coverage: Iterable[Row] = ()


def page() -> ResponseReturnValue:
    """Show an ion, or send its rows of `termdb_coverage`."""
    ion = find_ion(parameter("q", "Fe II"))
    writer = requested_writer()
    if writer:
        in_view: list[Row] = read_if_present(lambda tx: _all_coverage(tx, ion.name), [])
        return table_download(writer, f"coverage {ion.name}", VIEWS["coverage"], in_view)

    lists = Pager("lists_page", _LISTS_SIDE_BY_SIDE)
    found = read_if_present(lambda tx: _read(tx, ion.name, lists.wanted), _IonLists())
    rows = _by_configuration(found.coverage)
    return render_template(
        "ion.html",
        ion=ion,
        lists=lists.page(found.lists),
        coverage=Pager("page", 50).page_of(rows),
        short_names=without_shared_core([str(row.configuration) for row in rows]),
    )


def _read(tx: Transaction, ion: str, wanted: RowRange) -> _IonLists:
    if not browsing.can_hold_lists(tx):
        return _IonLists()
    lists = browsing.lists_of_ion(tx, ion, wanted)
    n_levels = sum(row.n_levels for row in lists.rows)
    limits.check_size(ion, n_levels, "levels in these lists", limits.MAX_ROWS, "export coverage")
    names = [row.source for row in lists.rows]
    return _IonLists(lists, browsing.coverage_rows(tx, ion, names))


def _all_coverage(tx: Transaction, ion: str) -> list[Row]:
    if not browsing.can_hold_lists(tx):
        return []
    n_levels = browsing.count_levels_of_ion(tx, ion)
    limits.check_size(ion, n_levels, "levels in its lists", limits.MAX_ROWS, "export coverage")
    return browsing.coverage_rows(tx, ion)


def _by_configuration(coverage: Iterable[Row]) -> list[_CoverageRow]:
    """Sum the rows of `termdb_coverage` over J, and put the lowest subshells first."""
    rows: dict[str, _CoverageRow] = {}
    for source, _, name, _, n_found, n_levels in coverage:
        if name not in rows:
            rows[name] = _CoverageRow(Configuration.from_canonical(name))
        found = rows[name].by_source.setdefault(source, _Found())
        found.n_possible += min(n_found, n_levels)
        found.n_impossible += max(0, n_found - n_levels)
    return sorted(rows.values(), key=_outermost_first)


def _outermost_first(row: _CoverageRow) -> list[tuple[int, int, int]]:
    """Return a key that sorts configurations roughly by energy: by their outermost electrons."""
    outermost_first = reversed(row.configuration.subshells)
    return [(each.n or 0, each.l, each.occupation) for each in outermost_first]
