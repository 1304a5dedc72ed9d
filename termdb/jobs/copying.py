"""Merge one database, or one of its collections, into another.

What is stored is copied: configurations, cumulant orders, ions, collections with their authors and
times, which arrays exist, and level lists. The counts are computed afresh, which is faster than
reading them, and keeps wrong counts in the source out of the copy.

The source is read whole before the target is touched. So its snapshot never waits on the target:
no server ends it for idling, and two databases can be copied into each other at once.
"""

import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path

from termdb.common.integers import Integer
from termdb.common.iteration import Progress, no_progress
from termdb.common.limits import DEFAULT_ORDER
from termdb.common.spool import Spool
from termdb.common.table import Row
from termdb.common.wording import advice, option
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
from termdb.jobs.load.copying import ListChoice, ListsToCopy
from termdb.notation.configuration import describe, format_pattern, is_canonical
from termdb.notation.ion import Ion
from termdb.notation.transitions import is_array, read_multipole

_AT_ONCE = 20_000
_LISTS_AT_ONCE = 20


@dataclass(frozen=True)
class Copied:
    """What `Database.copy` added to the target.

    Attributes
    ----------
    added : int
        The number of configurations that were new to the target.
    already_there : int
        The number of configurations that the target already had.
    ions_added : int
        The number of ions that were new.
    arrays_added : int
        The number of transition arrays that were new.
    seconds : float
        The time that the copy took.
    lists_added : int
        The number of level lists that were new.
    lists_updated : int
        The number of level lists that the target had, and that got later versions.
    """

    added: int
    already_there: int
    ions_added: int
    arrays_added: int
    seconds: float
    lists_added: int = 0
    lists_updated: int = 0


class _Snapshot:
    """Everything that is to be copied, held in temporary files until `stack` is closed."""

    def __init__(self, stack: ExitStack) -> None:
        self.names = stack.enter_context(Spool(_AT_ONCE))
        # These are the configurations that have more cumulants than the default, with their order.
        self.orders = stack.enter_context(Spool(_AT_ONCE))
        self.members = stack.enter_context(Spool(_AT_ONCE))
        self.arrays = stack.enter_context(Spool(_AT_ONCE))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.lists = ListsToCopy(stack.enter_context(Spool(_LISTS_AT_ONCE)), folder)

    def take(self, tx: Transaction, choice: ListChoice) -> None:
        """Read the source. If the transaction is repeated, this starts afresh."""
        self.lists.take(tx, choice)
        if choice.source is None:
            self._take_counts(tx, choice.collection)
            return
        names = sorted(self.lists.configurations)
        self.totals = audit.NameTotals(len(names), max(map(len, names), default=0))
        self.ions: list[Ion] = []
        self.names.fill((name, DEFAULT_ORDER) for name in names)

    def _take_counts(self, tx: Transaction, collection: str | None) -> None:
        self.totals = audit.measure_names(tx, collection)
        self.ions = [Ion(*row) for row in ViewStream(tx, "ions", collection)]
        self.names.fill(audit.stream_names(tx, collection))
        self.orders.fill(audit.stream_names(tx, collection, DEFAULT_ORDER))
        self.members.fill(ViewStream(tx, "collections", collection))
        arrays = ViewStream(tx, "arrays", collection)
        self.arrays.fill((name_a, name_b, multipole) for name_a, name_b, multipole, *_ in arrays)

    def free_text(self) -> Iterator[object]:
        """Yield every cell that may hold characters outside ASCII."""
        for ion in [*self.ions, *self.lists.ions]:
            yield ion.ground_level
        for collection, _name, added_by, _added_at in chain.from_iterable(self.members):
            yield collection
            yield added_by
        yield from self.lists.cells()


def copy(
    source: Repository,
    target: Store,
    choice: ListChoice,
    jobs: Integer | None = 1,
    progress: Progress = no_progress,
) -> Copied:
    """Merge the source, or one of its collections, or some of its lists, into the target."""
    started = time.perf_counter()
    if choice.source is not None and choice.collection is not None:
        raise InputError(f"give {option('source')} or {option('collection')}, but not both")
    if choice.ion is not None and choice.source is None:
        raise InputError(f"{option('ion')} chooses among a source's lists: give {option('source')}")
    if source.store.backend.is_same(target.backend):
        raise InputError(f"{target.name} is both the source and the target")
    source.store.read(lambda tx: source.require_collection(tx, choice.collection))
    with ExitStack() as stack:
        workers = stack.enter_context(local_workers(target, jobs))
        snapshot = _Snapshot(stack)
        source.store.read(lambda tx: snapshot.take(tx, choice))
        source.store.backend.release()

        total, longest = snapshot.totals
        writer.check_name_length("a stored configuration", longest, target.backend.longest_name)
        target.require_storable(snapshot.free_text())
        target.create_schema()
        snapshot.lists.check_room(target)
        warn(snapshot.lists.notes)

        with target.job():
            names = _checked_names(chain.from_iterable(snapshot.names))
            added, already_there = store_names(
                target, names, workers, report=lambda done: progress(done, total)
            )
            for rows in snapshot.orders:
                _copy_cumulant_orders(target, rows)
            distinct_ions = list(dict.fromkeys([*snapshot.ions, *snapshot.lists.ions]))
            ions_added = store_ions(target, distinct_ions)
            for rows in snapshot.members:
                target.write(partial(_write_members, rows=rows))
            counter = PairCounter()
            arrays_added = sum(_copy_arrays(target, counter, rows) for rows in snapshot.arrays)
            lists = snapshot.lists.write(target)
        warn(lists.notes(target.name))
        # This comes last, so that a list that is refused leaves all else copied.
        snapshot.lists.refuse_left_out(lists, target.name)
    seconds = time.perf_counter() - started
    return Copied(
        added,
        already_there,
        ions_added,
        arrays_added,
        seconds,
        len(lists.added),
        len(lists.updated),
    )


def _checked_names(rows: Iterable[Row]) -> Iterator[str]:
    """Yield the configuration of each row, and refuse one that is not in canonical spelling."""
    for name, _order in rows:
        if not is_canonical(name):
            remedy = advice(command_line="run `db verify`", python="call `verify()`")
            raise DatabaseError(f"the source holds {name!r}, which is damaged: {remedy}")
        yield name


def _copy_cumulant_orders(target: Store, rows: list[Row]) -> None:
    names_by_order = defaultdict(list)
    for name, order in rows:
        names_by_order[order].append(name)
    for order, names in names_by_order.items():
        extend_cumulants(target, names, order)


def _write_members(tx: Transaction, rows: list[Row]) -> None:
    """Write rows of termdb_collections, which are sorted by collection, with their authors."""
    for collection, members in groupby(rows, key=itemgetter(0)):
        names_by_addition = defaultdict(list)
        for _collection, name, added_by, added_at in members:
            names_by_addition[added_by, added_at].append(name)
        for (added_by, added_at), names in names_by_addition.items():
            writer.write_members(tx, names, collection, added_by, added_at)


def _copy_arrays(target: Store, counter: PairCounter, rows: list[Row]) -> int:
    """Count these arrays afresh and store them, and return how many were new."""
    names: set[str] = set()
    for name_a, name_b, multipole in rows:
        if not is_array(name_a, name_b, multipole):
            remedy = advice(
                command_line="run `db verify --repair`", python="call `verify(repair=True)`"
            )
            raise DatabaseError(
                f"the source has an {multipole} array from {name_a} to {name_b}, which cannot "
                f"exist: {remedy} on it, and copy again"
            )
        names.update((name_a, name_b))

    ids = target.read(lambda tx: writer.configuration_ids(tx, names))
    pattern_keys = {}
    for name, configuration_id in ids.items():
        _open_subshells, _n_electrons, _parity, pattern = describe(name)
        pattern_keys[configuration_id] = format_pattern(pattern)
    # Another writer may have removed a configuration from the target since it was copied.
    pairs = (
        (ids[name_a], read_multipole(multipole), ids[name_b])
        for name_a, name_b, multipole in rows
        if name_a in ids and name_b in ids
    )
    added, _already_there = store_pairs(target, counter, pairs, pattern_keys)
    return added
