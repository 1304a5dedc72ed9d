"""The page of one level list: its levels, diagram, missing and impossible labels, and history."""

import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from flask import Response, render_template
from flask.typing import ResponseReturnValue

from termdb.db.backends import Transaction
from termdb.db.lists import history
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import ListVersion
from termdb.db.reading import browsing
from termdb.errors import InputError
from termdb.jobs.compare.columns import LevelDiagram, lay_out
from termdb.jobs.compare.comparison import name_ions
from termdb.jobs.compare.sides import Side, lacks_unit, with_unit
from termdb.jobs.load.stored import StoredList, read_original, read_version
from termdb.notation.cores import without_shared_core
from termdb.plots.diagram import diagram_size, plot_diagram
from termdb.web import limits
from termdb.web.context import optional_parameter, parameter, read_database, served_database
from termdb.web.list_checks import check_list
from termdb.web.paging import Pager, TablePage
from termdb.web.responses import download, picture, requested_writer, table_download
from termdb.web.stored_lists import (
    find_versions,
    name_version,
    requested_configuration,
    requested_unit,
)

_FOLDERS = re.compile(r".*[/\\]", re.DOTALL)  # The file may have been loaded on Windows.
_MOST_OTHER_COLUMNS = 12
_MADE_UP_HEADING = re.compile(r"column [0-9]+")  # The reader names a column with no heading so.


class _ShownColumns(NamedTuple):
    """What the table of levels needs besides the label, J and the energy as it was written.

    `unit` is the unit of all the energies, or None if they have several or none. `other_headings`
    maps the name under which each of the file's other columns is stored to the heading to show.
    """

    unit: str | None
    has_wavenumbers: bool
    has_uncertainties: bool
    origins: set[str | None]
    other_headings: dict[str, str]


class _ListInContext(NamedTuple):
    """A list with its history, and the other sources that have its ion.

    `version_names` has the name by which a link asks for each version on this page of the history.
    """

    stored: StoredList
    latest: ListVersion
    versions: TablePage
    version_names: dict[int, str]
    other_sources: TablePage


def page() -> ResponseReturnValue:
    """Show a list, or send its rows of `termdb_energies`."""
    writer = requested_writer()
    if writer:
        stored = read_database(lambda tx: _read_list(tx, limits.MAX_ROWS, "export energies"))
        table = stored.energies()
        return table_download(writer, f"{stored.name} {stored.ion}", table.columns, table)

    found = read_database(_read_in_context)
    stored = found.stored
    side = _as_side(stored)
    levels = side.by_ion[stored.ion]
    names = dict.fromkeys(level.configuration for level in levels)
    chosen = requested_configuration(names, f"{stored.ion} from {stored.name!r}")
    shown = Pager("page", 100).page_of(_levels_of(levels, chosen))
    diagram = None
    why_no_diagram = None
    try:
        diagram = _lay_out(side, chosen)
    except InputError as error:
        why_no_diagram = str(error)
    return render_template(
        "level_list.html",
        stored=stored,
        file_name=_file_name(stored.details),
        chosen=chosen,
        short_names=without_shared_core([name for name in names if name]),
        levels=shown,
        columns=_shown_columns(shown.rows),
        lacks_unit=lacks_unit(side),
        diagram=diagram,
        diagram_size=diagram_size(diagram) if diagram else None,
        why_no_diagram=why_no_diagram,
        checks=check_list(stored, chosen),
        other_sources=found.other_sources,
        versions=found.versions,
        version_names=found.version_names,
        latest=found.latest,
    )


def diagram_picture() -> Response:
    """Send the level diagram of a list, or of one of its configurations."""
    stored = read_database(lambda tx: _read_list(tx, limits.MAX_LEVELS, "diagram"))
    names = {level.configuration for level in stored.levels}
    chosen = requested_configuration(names, f"{stored.ion} from {stored.name!r}")
    diagram = _lay_out(_as_side(stored), chosen)
    size = diagram_size(diagram)
    return picture(lambda axes: plot_diagram(diagram, axes), size, [stored.details.digest])


def original() -> Response:
    """Send the file from which a list was loaded. It may hold anything, so it is only saved."""
    name = parameter("source", "lab")
    version = read_database(lambda tx: find_versions(tx, name))[0]
    content = read_original(served_database().store, name, optional_parameter("ion"))
    return download(content, _file_name(version) or f"{version.source}.csv")


def _read_list(tx: Transaction, most_levels: int, command: str) -> StoredList:
    """Read the list that the address names. `command` is the advice if it has too many levels."""
    name = parameter("source", "lab")
    version, *more = find_versions(tx, name)
    if more:
        ions = name_ions(each.ion for each in [version, *more])
        raise InputError(f"{name!r} has lists of {ions}: choose one with ion= in the address")
    subject = f"{version.ion} from {name!r}"
    limits.check_size(subject, version.n_levels, "levels", most_levels, command)
    return StoredList(name, *version.key, version.version, read_version(tx, version), version)


def _read_in_context(tx: Transaction) -> _ListInContext:
    stored = _read_list(tx, limits.MAX_ROWS, "export energies")
    key = stored.details.key
    newest_first = history.versions(tx, key)[::-1]
    versions = Pager("history_page", 20).page_of(newest_first)
    others = Pager("lists_page", 8)
    return _ListInContext(
        stored=stored,
        latest=newest_first[0],
        versions=versions,
        version_names={each.version: name_version(tx, each) for each in versions.rows},
        other_sources=others.page(browsing.other_sources(tx, key, others.wanted)),
    )


def _as_side(stored: StoredList) -> Side:
    return with_unit(Side(stored.name, {stored.ion: stored.levels}), requested_unit())


def _levels_of(levels: Sequence[ListLevel], configuration: str | None) -> Sequence[ListLevel]:
    if configuration is None:
        return levels
    return [level for level in levels if level.configuration == configuration]


def _lay_out(side: Side, configuration: str | None) -> LevelDiagram:
    [(ion, levels)] = side.by_ion.items()
    limits.check_size("the list", len(levels), "levels", limits.MAX_LEVELS, "diagram")
    limits.check_grids({level.configuration for level in levels}, "diagram")
    return lay_out(Side(side.name, {ion: _levels_of(levels, configuration)}))


def _file_name(version: ListVersion) -> str:
    return _FOLDERS.sub("", version.file or "")


def _shown_columns(levels: Sequence[ListLevel]) -> _ShownColumns:
    with_energy = [level for level in levels if level.energy is not None]
    units = {level.unit for level in with_energy}
    return _ShownColumns(
        unit=units.pop() if len(units) == 1 else None,
        has_wavenumbers=any(level.energy_cm not in (None, level.energy) for level in with_energy),
        has_uncertainties=any(level.uncertainty_text for level in levels),
        origins={level.origin for level in with_energy},
        other_headings=_other_headings(levels),
    )


def _other_headings(levels: Sequence[ListLevel]) -> dict[str, str]:
    headings: dict[str, str] = {}
    for level in levels:
        for name in json.loads(level.extra):
            if len(headings) < _MOST_OTHER_COLUMNS:
                headings[name] = "Other" if _MADE_UP_HEADING.fullmatch(name) else name
    return headings
