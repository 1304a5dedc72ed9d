"""Set a stored list against theory, as `coverage` does, within the time that a page may take."""

from typing import NamedTuple

from termdb.engine.labels.search import Multiplet
from termdb.errors import InputError
from termdb.formats.entries import format_lines
from termdb.jobs.coverage import counts
from termdb.jobs.coverage.counts import ConfigurationCoverage, Coverage
from termdb.jobs.coverage.missing import LevelsOfJ, find_missing_labels
from termdb.jobs.coverage.stored import stored_listing
from termdb.jobs.load.stored import StoredList
from termdb.web import limits
from termdb.web.paging import Pager, TablePage

# The work of finding missing labels is counted in labels listed. Finding out which label a level
# of the list has takes about as long as listing this many.
_WORK_PER_LEVEL = 30
# Until a configuration is chosen, less work is allowed, so that the page stays quick.
_MOST_WORK_FOR_WHOLE_LIST = 50_000
_LINES_NAMED = 20


class _Excess(NamedTuple):
    """A configuration and J of which a list has more levels than exist."""

    configuration: str
    counts: LevelsOfJ
    lines: str


class ListChecks(NamedTuple):
    """What a list lacks, and what in it cannot be right. Each table is one page of it.

    Attributes
    ----------
    coverage : Coverage or None
        The whole result, or None if the list cannot be checked. `notes` then says why.
    too_large : list of str
        The configurations whose missing labels are not listed, because they have too many.
    """

    coverage: Coverage | None
    configurations: TablePage
    wrong: TablePage
    excess: TablePage
    missing: TablePage
    too_large: list[str]
    notes: list[str]


def check_list(stored: StoredList, chosen: str | None) -> ListChecks:
    """Check a list. If a configuration is chosen, list only that one's missing labels."""
    configurations = Pager("configurations_page", 60)
    try:
        limits.check_size("the list", len(stored.levels), "levels", limits.MAX_LEVELS, "coverage")
        limits.check_grids({level.configuration for level in stored.levels}, "coverage")
        listing = stored_listing(stored)
        coverage = counts.coverage(listing)
    except InputError as error:
        empty = configurations.page_of([])
        return ListChecks(None, empty, empty, empty, empty, too_large=[], notes=[str(error)])

    listed, too_large = _choose_configurations(coverage.configurations, chosen)
    by_j = {each.statistics.configuration: each.by_j() for each in listed}
    found = find_missing_labels(coverage.labels, by_j)
    multiplets: list[Multiplet] = []
    for each in found.configurations:
        multiplets += each.multiplets()
    return ListChecks(
        coverage,
        configurations.page_of(coverage.configurations),
        Pager("wrong_page", 20).page_of(coverage.labels.wrong),
        Pager("excess_page", 20).page_of(_find_excess(coverage)),
        Pager("missing_page", 25).page_of(multiplets),
        too_large,
        [*listing.notes, *found.notes],
    )


def _find_excess(coverage: Coverage) -> list[_Excess]:
    found = []
    for each in coverage.configurations:
        for row in each.by_j():
            if row.n_found > row.n_levels:
                lines = format_lines(each.lines[row.two_j], _LINES_NAMED)
                found.append(_Excess(str(each.statistics.configuration), row, lines))
    return found


def _choose_configurations(
    configurations: list[ConfigurationCoverage], chosen: str | None
) -> tuple[list[ConfigurationCoverage], list[str]]:
    """Return those whose labels can be listed in time, and the names of the incomplete others."""
    room = limits.MAX_LABELS if chosen else _MOST_WORK_FOR_WHOLE_LIST
    listed = []
    too_large = []
    for each in configurations:
        name = str(each.statistics.configuration)
        if chosen not in (None, name):
            continue
        work = each.statistics.n_levels + _WORK_PER_LEVEL * each.n_found
        if work <= room:
            listed.append(each)
            room -= work
        elif each.n_missing:
            too_large.append(name)
    return listed, too_large
