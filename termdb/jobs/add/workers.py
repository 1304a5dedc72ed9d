"""Where batches are computed: in this process, or in local ones while this one writes."""

import logging
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Self

from termdb.common.integers import Integer, whole
from termdb.db.counts.writer import Batch, write_batch
from termdb.db.store import Store
from termdb.engine.counts.block import Block, compute_block
from termdb.errors import InputError
from termdb.jobs.add.child import Child

# A process takes as long to start as this many rows take to compute and write.
_ROWS_BEFORE_PROCESSES = 400_000
_ROWS_BEFORE_THREADS = 100_000
# One writer cannot keep more than a few busy.
_MOST_BY_DEFAULT = 3
_MOST_JOBS = 256

log = logging.getLogger("termdb")


class Workers:
    """Everything in this process."""

    depth = 0  # How many batches may be under way while the oldest is awaited.

    def __init__(self, store: Store) -> None:
        self.store = store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        """Nothing was started."""

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        """Start on a batch. Calling the result commits it, and gives the configurations added."""
        return lambda: self.write(batch, compute_block(batch.keys))

    def write(self, batch: Batch, block: Block) -> int:
        return self.store.write(lambda tx: write_batch(tx, batch, block))


class Processes(Workers):
    """Local processes compute, and this one writes. They start only once a job proves large.

    A server gets several batches at once, each from a thread, so that it never waits for Python.
    """

    def __init__(self, store: Store, count: int) -> None:
        super().__init__(store)
        self.count = count
        self.depth = count + 3
        self._rows = 0
        self._children: list[Child] = []
        self._idle: SimpleQueue[Child] = SimpleQueue()
        self._askers = ThreadPoolExecutor(count)  # Each waits on one child at a time.
        self._broken = False
        writers = store.backend.parallel_writers if store.backend.owned else 1
        self._writers = ThreadPoolExecutor(writers) if writers > 1 else None

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type:
            self.store.giving_up.set()
        if self._writers:
            self._writers.shutdown(cancel_futures=True)
        self.store.giving_up.clear()
        for child in self._children:
            child.kill()
        self._askers.shutdown(cancel_futures=True)
        for child in self._children:
            child.close()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        finish = self._compute(batch, rows)
        large = rows >= _ROWS_BEFORE_THREADS or self._rows >= _ROWS_BEFORE_PROCESSES
        return self._writers.submit(finish).result if self._writers and large else finish

    def _compute(self, batch: Batch, rows: int) -> Callable[[], int]:
        small = self._rows < _ROWS_BEFORE_PROCESSES
        self._rows += rows
        if small or self._broken or not batch.keys:
            return super().submit(batch, rows)
        if len(self._children) < self.count:
            try:
                self._children.append(Child())
            except OSError:
                self._give_up()
                return super().submit(batch, rows)
            self._idle.put(self._children[-1])
        future = self._askers.submit(self._ask, batch.keys)

        def finish() -> int:
            if (block := future.result()) is None:
                self._give_up()
            return self.write(batch, block or compute_block(batch.keys))

        return finish

    def _ask(self, keys: list[str]) -> Block | None:
        child = self._idle.get()
        try:
            return child.compute(keys)
        finally:
            self._idle.put(child)

    def _give_up(self) -> None:
        if not self._broken:
            log.warning("a worker process died or could not start: going on without workers")
        self._broken = True


def local_workers(store: Store, jobs: Integer | None) -> Workers:
    """`jobs` processes; 1 means none but this one, and None as many as are of use."""
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        spare = min((cores or 1) - 1, _MOST_BY_DEFAULT)
        return Processes(store, spare) if spare else Workers(store)
    jobs = whole(jobs, "the number of jobs")
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"the number of jobs is {jobs}: it lies from 1 to {_MOST_JOBS}")
    return Processes(store, jobs) if jobs > 1 else Workers(store)
