"""Read files whole, and then store all their level lists in one transaction."""

import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from termdb.common.iteration import Progress
from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.ground_states import find_ion
from termdb.db.lists import level_lists
from termdb.db.lists.level_lists import Key, LevelList, Sorted, format_keys
from termdb.db.store import Store
from termdb.errors import FileFormatError, InputError, raise_all
from termdb.formats.options import ReadOptions
from termdb.formats.source import Origin
from termdb.jobs.add.populate import store_ions, store_names
from termdb.jobs.add.workers import Workers
from termdb.jobs.load.reading import Loading
from termdb.notation.ion import Ion


@dataclass(frozen=True)
class Loaded:
    """Lists by (source, ion). `levels` counts those written; the others, what was new."""

    added: list[Key]
    replaced: list[Key]
    already_there: list[Key]
    levels: int
    configurations_added: int
    ions_added: int
    seconds: float


def read_lists(
    files: Origin | Iterable[Origin],
    ion: str | Ion | None,
    source: str | None,
    options: ReadOptions,
    skip_invalid: bool,
    progress: Progress,
) -> tuple[list[LevelList], list[str]]:
    """The lists in these files, and notes on them."""
    single = isinstance(files, str | os.PathLike) or hasattr(files, "columns")  # A DataFrame.
    paths: list[Any] = list(files) if isinstance(files, Iterable) and not single else [files]
    if not paths:
        raise InputError("say which files to load")
    loading = Loading(find_ion(ion) if isinstance(ion, str) else ion, source)
    refused = []
    for done, path in enumerate(paths, 1):
        try:
            loading.read(path, options)
        except FileFormatError as error:
            if len(paths) == 1:
                raise
            refused.append(str(error))
        progress(done, len(paths))
    raise_all(refused if skip_invalid else [*refused, *loading.problems], "nothing was changed")
    return _once(loading.lists), [*loading.notes, *(f"skipped {p}" for p in loading.problems)]


def _once(lists: Iterable[LevelList]) -> list[LevelList]:
    found: dict[Key, LevelList] = {}
    for each in lists:
        first = found.setdefault(each.key, each)
        if first is not each and not first.has_levels(each.levels):
            files = " and ".join(one.file or "a list with no file" for one in (first, each))
            raise InputError(
                f"{files} would both be {format_keys([each.key])}: load each under a --source of "
                "its own"
            )
    return list(found.values())


def load(store: Store, lists: Sequence[LevelList], replace: bool, started: float) -> Loaded:
    def refusing(found: Sorted) -> Sorted:
        if found.different and not replace:
            raise InputError(
                f"other levels are stored as {format_keys([e.key for e in found.different])}, so "
                "no list was loaded: give --replace, or another --source"
            )
        return found

    def check(tx: Transaction) -> None:
        schema.require(tx, store.name, level_lists.REVISION)
        if not replace:
            refusing(level_lists.compare(tx, lists))

    names = sorted({name for each in lists for name in each.configurations})
    longest = max(names, key=len, default="")
    writer.check_name_length(longest, len(longest), store.backend.longest_name)
    ions = list({each.ion for each in lists})
    store.create_schema()
    store.read(check)
    with store.job():
        grounds = (ion.configuration for ion in ions)
        configurations, _ = store_names(store, dict.fromkeys([*names, *grounds]), Workers(store))
        new_ions = store_ions(store, ions)
        done = store.write(lambda tx: refusing(level_lists.write(tx, lists, replace)))
    return Loaded(
        [each.key for each in done.new],
        [each.key for each in done.different],
        [each.key for each in done.there],
        sum(len(each.levels) for each in [*done.new, *done.different]),
        configurations,
        new_ions,
        time.perf_counter() - started,
    )
