"""Read files whole, and then store all their level lists in one transaction."""

import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from termdb.common.iteration import Progress
from termdb.common.wording import flag, option
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.ground_states import find_ion
from termdb.db.lists import level_lists
from termdb.db.lists.level_lists import ListsCompared
from termdb.db.lists.records import LEVEL_COLUMNS, LevelList, ListKey, format_keys
from termdb.db.store import Store
from termdb.errors import FileFormatError, InputError, raise_all
from termdb.formats.options import ReadOptions
from termdb.formats.source import Origin
from termdb.formats.source import load as load_source
from termdb.jobs.add.populate import store_ions, store_names
from termdb.jobs.add.workers import Workers
from termdb.jobs.load.reading import levels_of_source, path_of
from termdb.notation.ion import Ion


@dataclass(frozen=True)
class Loaded:
    """What `Database.load` did. Each level list is given as a pair of its source and its ion.

    Attributes
    ----------
    added : list of (str, str)
        The lists that were new.
    replaced : list of (str, str)
        The lists that took the place of different ones.
    already_there : list of (str, str)
        The lists that were already stored, and were left as they were.
    levels : int
        The number of levels in the lists that were added or replaced.
    configurations_added : int
        The number of configurations that were new to the database.
    ions_added : int
        The number of ions that were new to the database.
    seconds : float
        The time taken, with the reading of the files.
    """

    added: list[tuple[str, str]]
    replaced: list[tuple[str, str]]
    already_there: list[tuple[str, str]]
    levels: int
    configurations_added: int
    ions_added: int
    seconds: float


@dataclass
class ListCollector:
    """The level lists of the files that one command has read so far."""

    ion: Ion | None
    source: str | None
    lists: list[LevelList] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def read(self, file: Origin, options: ReadOptions) -> None:
        """Add the lists of one file, of standard input, or of a DataFrame."""
        path = path_of(file)
        if not path and self.source is None:
            raise InputError(
                f"a list that is not read from a file needs a name: give {option('source')}"
            )
        file_name = os.path.basename(path)
        n_before = sum(len(one.levels) for one in self.lists)
        found = levels_of_source(load_source(file, options), file_name, self.ion, None, n_before)
        source = file_name if self.source is None else self.source
        writer.check_name(source, "source")
        self.problems += found.problems
        self.notes += found.notes
        for ion, levels in found.by_ion.items():
            cells = [dict(zip(LEVEL_COLUMNS, level, strict=False)) for level in levels]
            self.lists.append(LevelList(source, ion, _absolute_path(path), cells))


def _absolute_path(path: str) -> str:
    """Return the path as it is stored, with an escape for each byte in it that is not text."""
    if not path:
        return ""
    absolute = os.path.abspath(os.path.expanduser(path))
    return absolute.encode(errors="backslashreplace").decode()


def read_lists(
    files: Origin | Iterable[Origin],
    ion: str | Ion | None,
    source: str | None,
    options: ReadOptions,
    skip_invalid: bool,
    progress: Progress,
) -> tuple[list[LevelList], list[str]]:
    """Return the level lists in these files, and the notes on them."""
    paths = _as_list(files)
    if not paths:
        raise InputError("say which files to load")
    collector = ListCollector(find_ion(ion) if isinstance(ion, str) else ion, source)
    problems = []
    for done, path in enumerate(paths, 1):
        try:
            collector.read(path, options)
        except FileFormatError as error:
            if len(paths) == 1:
                raise
            problems.append(str(error))
        progress(done, len(paths))
    if not skip_invalid:
        problems += collector.problems
    raise_all(problems, "nothing was changed")
    skipped = [f"skipped {problem}" for problem in collector.problems]
    return _without_duplicates(collector.lists), [*collector.notes, *skipped]


def _as_list(files: Origin | Iterable[Origin]) -> list[Any]:
    is_data_frame = hasattr(files, "columns")
    if isinstance(files, str | os.PathLike) or is_data_frame or not isinstance(files, Iterable):
        return [files]
    return list(files)


def _without_duplicates(lists: Iterable[LevelList]) -> list[LevelList]:
    """Return each list once. Refuse two different lists of the same source and ion."""
    by_key: dict[ListKey, LevelList] = {}
    for level_list in lists:
        first = by_key.setdefault(level_list.key, level_list)
        if first is not level_list and not first.has_same_levels(level_list):
            files = " and ".join(one.file or "a list with no file" for one in (first, level_list))
            raise InputError(
                f"{files} would both be {format_keys([first.key])}: load each with a "
                f"{option('source')} of its own"
            )
    return list(by_key.values())


def load(store: Store, lists: Sequence[LevelList], replace: bool, started: float) -> Loaded:
    """Store the lists with their ions and configurations. `started` is when the reading began."""

    def check(tx: Transaction) -> None:
        schema.require(tx, store.name, level_lists.REVISION)
        if not replace:
            _refuse_different(level_lists.compare(tx, lists))

    def write(tx: Transaction) -> ListsCompared:
        compared = level_lists.write(tx, lists, replace)
        if not replace:  # Another writer may have come after the first check.
            _refuse_different(compared)
        return compared

    names = sorted(set(chain.from_iterable(level_list.configurations for level_list in lists)))
    longest = max(names, key=len, default="")
    writer.check_name_length(longest, len(longest), store.backend.longest_name)
    store.require_storable(chain.from_iterable(level_list.cells() for level_list in lists))
    ions = list({level_list.ion for level_list in lists})
    names += [ion.configuration for ion in ions]
    store.create_schema()
    store.read(check)
    with store.job():
        configurations_added, _ = store_names(store, dict.fromkeys(names), Workers(store))
        ions_added = store_ions(store, ions)
        compared = store.write(write)
    return Loaded(
        added=_pairs(compared.new),
        replaced=_pairs(compared.different),
        already_there=_pairs(compared.same),
        levels=sum(len(level_list.levels) for level_list in compared.new + compared.different),
        configurations_added=configurations_added,
        ions_added=ions_added,
        seconds=time.perf_counter() - started,
    )


def _refuse_different(compared: ListsCompared) -> None:
    if compared.different:
        keys = [level_list.key for level_list in compared.different]
        raise InputError(
            f"other levels are stored as {format_keys(keys)}, so no list was loaded: give "
            f"{flag('replace')}, or another {option('source')}"
        )


def _pairs(lists: list[LevelList]) -> list[tuple[str, str]]:
    return [(level_list.source, level_list.ion.name) for level_list in lists]
