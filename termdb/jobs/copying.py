"""Merge one database, or one of its collections, into another.

What is stored is copied: configurations, cumulant orders, ions, collections with their authors and
times, and which arrays exist. The counts are computed afresh, which is faster than reading them,
and keeps wrong counts in the source out of the copy.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from termdb.db import audit, writer
from termdb.db.backends import Transaction
from termdb.db.repository import Repository
from termdb.db.store import Store
from termdb.db.streams import ViewStream
from termdb.engine.lines.many_arrays import PairCounter
from termdb.errors import DatabaseError, InputError
from termdb.iteration import Progress, chunks, no_progress
from termdb.jobs.add.populate import extend_cumulants, store_ions, store_names
from termdb.jobs.add.workers import local_workers
from termdb.jobs.arrays.fill import store_pairs
from termdb.limits import DEFAULT_ORDER
from termdb.notation.configuration import describe, is_canonical, spell_pattern
from termdb.notation.ion import Ion
from termdb.notation.jumps import is_array, read_multipole
from termdb.table import Row

_AT_ONCE = 20_000


@dataclass(frozen=True)
class Copied:
    """What was new to the target."""

    added: int
    already_there: int
    ions_added: int
    arrays_added: int
    seconds: float


def copy(
    source: Repository,
    target: Store,
    collection: str | None = None,
    jobs: int | None = 1,
    progress: Progress = no_progress,
) -> Copied:
    started = time.perf_counter()
    if source.store.backend.is_same(target.backend):
        raise InputError(f"{target.name} is both the source and the target")
    source.store.read(lambda tx: source.require_collection(tx, collection))
    total, longest = source.store.read(lambda tx: audit.measure_names(tx, collection))
    writer.check_name_length("a stored configuration", longest, target.backend.longest_name)
    with local_workers(target, jobs) as workers:
        target.create_schema()
        with target.job():
            # Before the snapshot: two SQLite files copied into each other would each wait for
            # the other's reader.
            target.write(lambda tx: None)
            with source.store.snapshot() as tx:
                names = _checked(audit.stream_names(tx, collection))
                counts = store_names(target, names, workers, report=lambda n: progress(n, total))
                ions, arrays = _copy_the_rest(tx, target, collection)
    return Copied(*counts, ions, arrays, time.perf_counter() - started)


def _copy_the_rest(tx: Transaction, target: Store, collection: str | None) -> tuple[int, int]:
    """All that hangs on the configurations. Returns how many ions and arrays were new."""
    for rows in chunks(audit.stream_names(tx, collection, DEFAULT_ORDER), _AT_ONCE):
        for order in {order for _, order in rows}:
            extend_cumulants(target, [name for name, o in rows if o == order], order)
    ions = store_ions(target, [Ion(*row) for row in ViewStream(tx, "ions", collection)])
    for rows in chunks(ViewStream(tx, "collections", collection), _AT_ONCE):
        target.write(partial(_write_members, rows=rows))
    counter = PairCounter()
    arrays = chunks(ViewStream(tx, "arrays", collection), _AT_ONCE)
    return ions, sum(_copy_arrays(target, counter, rows) for rows in arrays)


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
    for a, b, multipole, *_ in rows:
        if not is_array(a, b, multipole):
            raise DatabaseError(
                f"the source has an {multipole} array from {a} to {b}, which cannot exist: run "
                "`db verify --repair` on it, and copy again"
            )
    names = {name for row in rows for name in row[:2]}
    ids = target.read(lambda tx: writer.configuration_ids(tx, names))
    keys = {number: spell_pattern(describe(name)[-1]) for name, number in ids.items()}
    pairs = ((ids[a], read_multipole(m), ids[b]) for a, b, m, *_ in rows if a in ids and b in ids)
    return store_pairs(target, counter, pairs, keys)[0]
