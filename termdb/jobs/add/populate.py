"""Store configurations: plan batches, have them computed, and commit them one by one."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from termdb.common.iteration import Progress, chunks, no_progress
from termdb.common.limits import DEFAULT_ORDER, MAX_CONFIGURATIONS
from termdb.common.table import Row
from termdb.db.counts import writer
from termdb.db.counts.writer import Batch
from termdb.db.store import Store
from termdb.engine.counts.block import pattern_row_bound
from termdb.jobs.add.size import Size
from termdb.jobs.add.workers import Workers
from termdb.notation import Pattern
from termdb.notation.configuration import describe, format_pattern
from termdb.notation.ion import Ion
from termdb.selection.plan import Plan

# How many names are looked up at once. Names in one window that share a pattern share a batch.
_WINDOW = 20_000
# A batch takes a fraction of a second to write, and that is the most that a crash can undo.
_BATCH_ROWS = 200_000


@dataclass(frozen=True)
class Added:
    """What `Database.add` stored or, after a dry run, what it would store.

    Attributes
    ----------
    added : int
        The number of configurations that were new.
    already_there : int
        The number of configurations that were already stored.
    ions_added : int
        The number of ions that were new.
    ions_already_there : int
        The number of ions that were already stored.
    seconds : float
        How long the job took. It is 0 after a dry run.
    rows : int or None
        After a dry run, an upper bound on the rows that the job would write to an empty
        database. It is None after a real run, and for a job past the limit on configurations.
    """

    added: int
    already_there: int
    ions_added: int = 0
    ions_already_there: int = 0
    seconds: float = 0.0
    rows: int | None = None


class _BatchQueue:
    """Groups names into batches, and keeps track of the batches that are not yet committed."""

    def __init__(self, store: Store, workers: Workers, collection: str | None) -> None:
        self.store = store
        self.workers = workers
        self.collection = collection
        # Each unfinished batch, oldest first, with the function that finishes it.
        self.pending: deque[tuple[Batch, Callable[[], int]]] = deque()
        self.pending_patterns: set[str] = set()
        self.seen = 0  # Names that have been looked up.
        self.done = 0  # Names that are known to be stored.
        self.added = 0  # Names that this job stored.

    def plan_batches(self, window: list[str]) -> Iterator[tuple[Batch, int]]:
        """Yield the batches that these names need, each with a bound on its patterns' rows."""
        needed = self.store.read(lambda tx: writer.names_to_write(tx, window, self.collection))
        self.seen += len(window)
        self.done += len(window) - len(needed)
        if not needed:
            return

        by_pattern: dict[Pattern, list[Row]] = defaultdict(list)
        for name in needed:
            open_subshells, electrons, parity, pattern = describe(name)
            by_pattern[pattern].append((name, open_subshells, electrons, parity))
        patterns = {format_pattern(pattern): pattern for pattern in by_pattern}
        to_look_up = patterns.keys() - self.pending_patterns
        absent = set(self.store.read(lambda tx: writer.absent_patterns(tx, to_look_up)))

        batch, rows = Batch([], [], self.collection), 0
        # Neighbours in this order share their first subshells, which the engine computes once.
        for key in sorted(patterns):
            pattern = patterns[key]
            batch.configurations.extend([(*row, key) for row in by_pattern[pattern]])
            if key in absent:
                batch.keys.append(key)
                rows += pattern_row_bound(pattern)
            if rows >= _BATCH_ROWS:
                yield batch, rows
                batch, rows = Batch([], [], self.collection), 0
        if batch.configurations:
            yield batch, rows

    def submit(self, batch: Batch, rows: int) -> None:
        self.pending_patterns.update(batch.keys)
        finish = self.workers.submit(batch, rows)
        self.pending.append((batch, finish))

    def finish_oldest(self) -> None:
        batch, finish = self.pending.popleft()
        self.added += finish()
        self.done += len(batch.configurations)
        self.pending_patterns.difference_update(batch.keys)


def store_names(
    store: Store,
    names: Iterable[str],
    workers: Workers,
    collection: str | None = None,
    report: Callable[[int], None] = lambda done: None,
) -> tuple[int, int]:
    """Store configurations, and return how many were added and how many were already there.

    `names` are distinct canonical spellings. `report` is told how many of them are done.
    """
    queue = _BatchQueue(store, workers, collection)
    for window in chunks(names, _WINDOW):
        for batch, rows in queue.plan_batches(window):
            queue.submit(batch, rows)
            while len(queue.pending) > workers.most_pending:
                queue.finish_oldest()
                report(queue.done)
        report(queue.done)
    while queue.pending:
        queue.finish_oldest()
        report(queue.done)
    return queue.added, queue.seen - queue.added


def extend_cumulants(store: Store, names: Iterable[str], order: int) -> None:
    """Give stored configurations their cumulants up to this total order, where they lack any."""
    order -= order % 2  # Cumulants of odd order are zero, and are not stored.
    if order <= DEFAULT_ORDER:
        return
    # A pattern's rows of cumulants grow as the square of the order.
    patterns_at_once = max(1, _BATCH_ROWS // order**2)
    for window in chunks(names, _WINDOW):
        lacking = store.read(partial(writer.patterns_below_order, names=window, order=order))
        for keys in chunks(lacking, patterns_at_once):
            rows = {key: writer.cumulant_rows(key, order) for key in keys}
            store.write(partial(writer.extend_cumulants, rows=rows, order=order), exclusive=True)


def store_ions(store: Store, ions: Sequence[Ion]) -> int:
    """Store the ions that are absent, and return how many were added."""
    if not ions:
        return 0
    absent = store.read(lambda tx: writer.absent_ions(tx, ions))
    if not absent:
        return 0
    return store.write(lambda tx: writer.write_ions(tx, absent))


def populate(
    store: Store,
    plan: Plan,
    ions: Sequence[Ion],
    workers: Workers,
    collection: str | None = None,
    order: int = DEFAULT_ORDER,
    progress: Progress = no_progress,
) -> Added:
    """Store a plan's configurations and the ions, creating the schema if there is none."""
    started = time.perf_counter()
    store.create_schema()
    with store.job():
        added, already_there = store_names(
            store, plan.names(), workers, collection, lambda done: progress(done, plan.count)
        )
        extend_cumulants(store, plan.names(), order)
        ions_added = store_ions(store, ions)
    return Added(
        added=added,
        already_there=already_there,
        ions_added=ions_added,
        ions_already_there=len(ions) - ions_added,
        seconds=time.perf_counter() - started,
    )


def rehearse(store: Store, size: Size) -> Added:
    """Return what `populate` would do, without writing anything.

    A job past the limit on configurations is only counted: its names are not looked up.
    """
    plan = size.plan
    ions = plan.kept_ions
    if plan.count > MAX_CONFIGURATIONS:
        return Added(added=plan.count, already_there=0, ions_added=len(ions))
    if store.revision() is None:  # There is no database yet, so everything is new.
        return Added(added=plan.count, already_there=0, ions_added=len(ions), rows=size.rows)
    seen = absent = 0
    for window in chunks(plan.names(), _WINDOW):
        seen += len(window)
        absent += len(store.read(partial(writer.names_to_write, names=window, collection=None)))
    absent_ions = len(store.read(lambda tx: writer.absent_ions(tx, ions)))
    return Added(
        added=absent,
        already_there=seen - absent,
        ions_added=absent_ions,
        ions_already_there=len(ions) - absent_ions,
        rows=size.rows,
    )
