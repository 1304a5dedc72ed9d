"""Merge one database, or one of its collections, into another.

What is stored is copied: configurations, cumulant orders, ions, collections with their authors and
times, which arrays exist, and level lists. The counts are computed afresh, which is faster than
reading them, and keeps wrong counts in the source out of the copy.

The source is read whole before the target is touched. So its snapshot never waits on the target:
no server ends it for idling, and two databases can be copied into each other at once.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby

from termdb.common.integers import Integer
from termdb.common.iteration import Progress, no_progress
from termdb.common.limits import DEFAULT_ORDER
from termdb.common.spool import Spool
from termdb.common.table import Row
from termdb.db.backends import Transaction
from termdb.db.counts import writer
from termdb.db.maintenance import audit
from termdb.db.reading.repository import Repository
from termdb.db.reading.streams import ViewStream
from termdb.db.store import Store
from termdb.engine.lines.many_arrays import PairCounter
from termdb.errors import DatabaseError, InputError, warn
from termdb.jobs.add.populate import extend_cumulants, store_ions, store_names
from termdb.jobs.add.workers import local_workers
from termdb.jobs.arrays.fill import store_pairs
from termdb.jobs.load.copying import ListsToCopy
from termdb.notation.configuration import describe, format_pattern, is_canonical
from termdb.notation.ion import Ion
from termdb.notation.transitions import is_array, read_multipole

_AT_ONCE = 20_000
_LISTS_AT_ONCE = 20


@dataclass(frozen=True)
class Copied:
    """What was new to the target."""

    added: int
    already_there: int
    ions_added: int
    arrays_added: int
    seconds: float
    lists_added: int = 0


class _Snapshot:
    """All that there is to copy."""

    def __init__(self, stack: ExitStack) -> None:
        self.names, self.orders, self.members, self.arrays = (
            stack.enter_context(Spool(_AT_ONCE)) for _ in range(4)
        )
        self.lists = ListsToCopy(stack.enter_context(Spool(_LISTS_AT_ONCE)))

    def take(self, tx: Transaction, collection: str | None) -> None:
        self.total, self.longest = audit.measure_names(tx, collection)
        self.ions = [Ion(*row) for row in ViewStream(tx, "ions", collection)]
        self.names.fill(audit.stream_names(tx, collection))
        self.orders.fill(audit.stream_names(tx, collection, DEFAULT_ORDER))
        self.members.fill(ViewStream(tx, "collections", collection))
        self.arrays.fill(row[:3] for row in ViewStream(tx, "arrays", collection))
        self.lists.take(tx, collection)


def copy(
    source: Repository,
    target: Store,
    collection: str | None = None,
    jobs: Integer | None = 1,
    progress: Progress = no_progress,
) -> Copied:
    started = time.perf_counter()
    if source.store.backend.is_same(target.backend):
        raise InputError(f"{target.name} is both the source and the target")
    source.store.read(lambda tx: source.require_collection(tx, collection))
    with ExitStack() as stack:
        workers = stack.enter_context(local_workers(target, jobs))
        held = _Snapshot(stack)
        source.store.read(lambda tx: held.take(tx, collection))
        source.store.backend.release()
        writer.check_name_length(
            "a stored configuration", held.longest, target.backend.longest_name
        )
        target.create_schema()
        held.lists.check_room(target)
        warn(held.lists.notes)
        with target.job():
            names = _checked(chain.from_iterable(held.names))
            counts = store_names(target, names, workers, report=lambda n: progress(n, held.total))
            ions, arrays = _copy_the_rest(held, target)
            lists = held.lists.write(target)
    return Copied(*counts, ions, arrays, time.perf_counter() - started, lists)


def _copy_the_rest(held: _Snapshot, target: Store) -> tuple[int, int]:
    """All that hangs on the configurations. Returns how many ions and arrays were new."""
    for rows in held.orders:
        for order in {order for _, order in rows}:
            extend_cumulants(target, [name for name, o in rows if o == order], order)
    ions = store_ions(target, list(dict.fromkeys([*held.ions, *held.lists.ions])))
    for rows in held.members:
        target.write(partial(_write_members, rows=rows))
    counter = PairCounter()
    return ions, sum(_copy_arrays(target, counter, rows) for rows in held.arrays)


def _checked(rows: Iterable[Row]) -> Iterator[str]:
    for name, _ in rows:
        if not is_canonical(name):
            raise DatabaseError(f"the source holds {name!r}, which is damaged: run `db verify`")
        yield name


def _write_members(tx: Transaction, rows: list[Row]) -> None:
    for collection, members in groupby(rows, key=lambda row: row[0]):
        by_author = defaultdict(list)
        for _, name, by, at in members:
            by_author[by, at].append(name)
        for (by, at), names in by_author.items():
            writer.write_members(tx, names, collection, by, at)


def _copy_arrays(target: Store, counter: PairCounter, rows: list[Row]) -> int:
    for a, b, multipole in rows:
        if not is_array(a, b, multipole):
            raise DatabaseError(
                f"the source has an {multipole} array from {a} to {b}, which cannot exist: run "
                "`db verify --repair` on it, and copy again"
            )
    names = {name for row in rows for name in row[:2]}
    ids = target.read(lambda tx: writer.configuration_ids(tx, names))
    keys = {number: format_pattern(describe(name)[-1]) for name, number in ids.items()}
    pairs = ((ids[a], read_multipole(m), ids[b]) for a, b, m in rows if a in ids and b in ids)
    return store_pairs(target, counter, pairs, keys)[0]
