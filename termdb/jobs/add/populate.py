"""Store configurations: plan batches, compute them elsewhere, and commit each whole."""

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

# Names looked up at once. Those that share a pattern within a window share a batch.
_WINDOW = 20_000
# A batch is a fraction of a second of writing: the most that a crash can undo.
_BATCH_ROWS = 200_000


@dataclass(frozen=True)
class Added:
    """What `add` did. After a dry run, what it would do, and a bound on the job's rows."""

    added: int
    already_there: int
    ions_added: int = 0
    ions_already_there: int = 0
    seconds: float = 0.0
    rows: int | None = None


class _Run:
    def __init__(self, store: Store, workers: Workers, collection: str | None) -> None:
        self.store, self.workers, self.collection = store, workers, collection
        self.pending: deque[tuple[Batch, Callable[[], int]]] = deque()
        self.under_way: set[str] = set()  # Patterns in batches that are not yet committed.
        self.seen = self.done = self.added = 0

    def batches(self, window: list[str]) -> Iterator[tuple[Batch, int]]:
        """The batches that one window of names needs, each with a bound on its patterns' rows."""
        needed = self.store.read(lambda tx: writer.names_to_write(tx, window, self.collection))
        self.seen += len(window)
        self.done += len(window) - len(needed)
        if not needed:
            return
        groups: dict[Pattern, list[Row]] = defaultdict(list)
        for name in needed:
            opened, electrons, parity, pattern = describe(name)
            groups[pattern].append((name, opened, electrons, parity))
        patterns = {format_pattern(pattern): pattern for pattern in groups}
        unknown = patterns.keys() - self.under_way
        absent = set(self.store.read(lambda tx: writer.absent_patterns(tx, unknown)))
        batch, rows = Batch([], [], self.collection), 0
        for key in sorted(patterns):  # Neighbours in this order share their first subshells.
            batch.configurations.extend([(*row, key) for row in groups[patterns[key]]])
            if key in absent:
                batch.keys.append(key)
                rows += pattern_row_bound(patterns[key])
            if rows >= _BATCH_ROWS:
                yield batch, rows
                batch, rows = Batch([], [], self.collection), 0
        if batch.configurations:
            yield batch, rows

    def submit(self, batch: Batch, rows: int) -> None:
        self.under_way.update(batch.keys)
        self.pending.append((batch, self.workers.submit(batch, rows)))

    def finish_oldest(self) -> None:
        batch, finish = self.pending.popleft()
        self.added += finish()
        self.done += len(batch.configurations)
        self.under_way.difference_update(batch.keys)


def store_names(
    store: Store,
    names: Iterable[str],
    workers: Workers,
    collection: str | None = None,
    report: Callable[[int], None] = lambda done: None,
) -> tuple[int, int]:
    """Store distinct canonical spellings, and return (added, already there)."""
    run = _Run(store, workers, collection)
    for window in chunks(names, _WINDOW):
        for batch, rows in run.batches(window):
            run.submit(batch, rows)
            while len(run.pending) > workers.depth:
                run.finish_oldest()
                report(run.done)
        report(run.done)
    while run.pending:
        run.finish_oldest()
        report(run.done)
    return run.added, run.seen - run.added


def extend_cumulants(store: Store, names: Iterable[str], order: int) -> None:
    order -= order % 2
    if order <= DEFAULT_ORDER:
        return
    for window in chunks(names, _WINDOW):
        keys = store.read(partial(writer.patterns_below_order, names=window, order=order))
        for some in chunks(keys, max(1, 200_000 // order**2)):
            rows = {key: writer.cumulant_rows(key, order) for key in some}
            store.write(partial(writer.extend_cumulants, rows=rows, order=order), exclusive=True)


def store_ions(store: Store, ions: Sequence[Ion]) -> int:
    new = store.read(lambda tx: writer.absent_ions(tx, ions)) if ions else []
    return store.write(lambda tx: writer.write_ions(tx, new)) if new else 0


def populate(
    store: Store,
    plan: Plan,
    ions: Sequence[Ion],
    workers: Workers,
    collection: str | None = None,
    order: int = DEFAULT_ORDER,
    progress: Progress = no_progress,
) -> Added:
    started = time.perf_counter()
    store.create_schema()
    with store.job():
        counts = store_names(
            store, plan.names(), workers, collection, lambda n: progress(n, plan.count)
        )
        extend_cumulants(store, plan.names(), order)
        new_ions = store_ions(store, ions)
    return Added(*counts, new_ions, len(ions) - new_ions, time.perf_counter() - started)


def rehearse(store: Store, size: Size) -> Added:
    """What `populate` would do. A job past the limit is only counted, not looked up."""
    plan, ions = size.plan, size.plan.kept_ions
    if plan.count > MAX_CONFIGURATIONS:
        return Added(plan.count, 0, len(ions))
    if store.revision() is None:
        return Added(plan.count, 0, len(ions), rows=size.rows)
    seen = new = 0
    for window in chunks(plan.names(), _WINDOW):
        seen += len(window)
        new += len(store.read(partial(writer.names_to_write, names=window, collection=None)))
    new_ions = len(store.read(lambda tx: writer.absent_ions(tx, ions)))
    return Added(new, seen - new, new_ions, len(ions) - new_ions, rows=size.rows)
