"""Export a stored view to a file, or only the rows of one source or ion."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

from termdb.common.columns import check_has_lists
from termdb.common.table import Row
from termdb.common.wording import counted, option
from termdb.db.counts.shared_rows import SHARED_VIEWS, SharedRows
from termdb.db.lists import level_lists
from termdb.db.lists.level import ListLevel
from termdb.db.lists.names import find_lists, ion_name, no_such_list
from termdb.db.lists.records import ListKey
from termdb.db.reading.streams import ViewStream
from termdb.errors import NotStoredError, warn
from termdb.formats.writers import write_rows, write_view, writer_for_path
from termdb.formats.writers.base import ViewRows
from termdb.formats.writers.latex import LatexWriter
from termdb.formats.writers.latex_levels import LevelTable, write_level_tables
from termdb.jobs.load.printed import level_table
from termdb.jobs.load.stored import StoredList, stored_lists
from termdb.notation.ion import Ion


def export(
    stream: ViewStream,
    path: str | os.PathLike[str],
    source: str | None = None,
    ion: str | Ion | None = None,
) -> int:
    """Write the view's rows to a file, and return their number. `source` may be `lab@2`."""
    check_has_lists(stream.view, source, ion)
    is_for_paper = stream.view == "energies" and isinstance(writer_for_path(path), LatexWriter)
    if source is not None and stream.view != "history":
        # The views have only the current version, so these rows are made from the lists.
        lists = _within_collection(stream, stored_lists(stream.tx, source, ion))
        if is_for_paper:
            tables = [level_table(each.name, each.ion, each.levels) for each in lists]
            n_rows = write_level_tables(path, tables)
        else:
            n_rows = write_rows(path, stream.columns, _rows_of_lists(stream.view, lists))
        if stream.view == "energies":
            _note_unknown_units(path, sum(map(_count_unknown_units, lists)), is_for_paper)
        return n_rows

    stream = _narrowed(stream, source, ion)
    if is_for_paper:
        n_rows = write_level_tables(path, _current_tables(stream))
    else:
        n_rows = _write_stream(stream, path)
    if stream.view == "energies":
        _note_unknown_units(path, stream.count_unknown_units(), is_for_paper)
    return n_rows


def _write_stream(stream: ViewStream, path: str | os.PathLike[str]) -> int:
    groups = None
    if stream.view in SHARED_VIEWS:
        groups = SharedRows(stream.tx, stream.view, stream.collection)
    return write_view(path, ViewRows(stream.columns, stream, stream.digits, groups))


def _count_unknown_units(stored: StoredList) -> int:
    return sum(level.energy is not None and level.energy_cm is None for level in stored.levels)


def _note_unknown_units(path: str | os.PathLike[str], n_levels: int, is_for_paper: bool) -> None:
    if not n_levels:
        return
    result = "prints the energy as it was loaded" if is_for_paper else "has no energy"
    note = (
        f"{path} {result} for {counted(n_levels, 'level')} whose unit is unknown: load the file "
        f"again with {option('unit')}"
    )
    warn([note if is_for_paper else f"{note}, or export observed"])


def _narrowed(stream: ViewStream, source: str | None, ion: str | Ion | None) -> ViewStream:
    """Return the stream with only the rows of a source or an ion, which must have a list."""
    wanted: dict[str, object] = {}
    if source is not None:
        named = find_lists(stream.tx, source, [ion] if ion else [])
        wanted["source"] = named.source
        if named.number is not None:
            wanted["version"] = named.number
    if ion is not None:
        wanted["ion"] = ion_name(stream.tx, ion)
    narrowed = replace(stream, wanted=wanted)
    if wanted and not replace(narrowed, collection=None).has_rows():
        if source is not None:
            raise no_such_list(source)
        raise NotStoredError(f"termdb_{stream.view} has no row of {wanted['ion']}")
    return narrowed


def _members(stream: ViewStream) -> set[str] | None:
    """Return the configurations of the stream's collection, or None if it has no collection."""
    if stream.collection is None:
        return None
    members = ViewStream(stream.tx, "collections", stream.collection)
    return {configuration for _, configuration, *_ in members}


def _only_members(levels: list[ListLevel], members: set[str] | None) -> list[ListLevel]:
    if members is None:
        return levels
    return [level for level in levels if level.configuration in members]


def _within_collection(stream: ViewStream, lists: Sequence[StoredList]) -> list[StoredList]:
    members = _members(stream)
    narrowed = [replace(each, levels=_only_members(each.levels, members)) for each in lists]
    return [each for each in narrowed if each.levels]


def _rows_of_lists(view: str, lists: Sequence[StoredList]) -> Iterator[Row]:
    for stored in lists:
        yield from stored.view_rows(view)


def _current_tables(stream: ViewStream) -> Iterator[LevelTable]:
    members = _members(stream)
    for source, ion, *_ in list(replace(stream, view="sources")):
        levels = level_lists.read(stream.tx, ListKey(source, ion)).levels
        yield level_table(source, ion, _only_members(levels, members))
