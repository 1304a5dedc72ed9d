"""Where batches are computed: in this process, or in local ones while this one writes."""

import logging
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Self

from termdb.db.store import Store
from termdb.db.writer import Batch, write_batch
from termdb.engine.block import Block, compute_block
from termdb.errors import InputError
from termdb.jobs import child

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
        self._pool: Executor | None = None
        self._broken = False
        writers = store.backend.parallel_writers if store.backend.owned else 1
        self._threads = ThreadPoolExecutor(writers) if writers > 1 else None

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type:
            self.store.giving_up.set()
        for executor in filter(None, (self._threads, self._pool)):
            executor.shutdown(cancel_futures=True)
        self.store.giving_up.clear()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        finish = self._compute(batch, rows)
        large = rows >= _ROWS_BEFORE_THREADS or self._rows >= _ROWS_BEFORE_PROCESSES
        return self._threads.submit(finish).result if self._threads and large else finish

    def _compute(self, batch: Batch, rows: int) -> Callable[[], int]:
        small = self._rows < _ROWS_BEFORE_PROCESSES
        self._rows += rows
        if small or self._broken or not batch.keys:
            return super().submit(batch, rows)
        try:
            future = self._start(batch.keys)
        except (BrokenExecutor, OSError):
            self._give_up()
            return super().submit(batch, rows)
        return lambda: self.write(batch, self._result(future, batch))

    def _start(self, keys: list[str]) -> Future[Block]:
        if self._pool is None:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            # Forking would copy open connections, and the locks of other threads.
            self._pool = ProcessPoolExecutor(self.count, get_context("spawn"), child.start)
        with _interrupts_held():
            return self._pool.submit(compute_block, keys)

    def _result(self, future: Future[Block], batch: Batch) -> Block:
        try:
            return future.result()
        except BrokenExecutor:
            self._give_up()
            return compute_block(batch.keys)

    def _give_up(self) -> None:
        if not self._broken:
            log.warning("a worker process died or could not start: going on without workers")
        self._broken = True


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started here inherits the mask, so Ctrl-C cannot hit it while it is starting."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def local_workers(store: Store, jobs: int | None) -> Workers:
    """`jobs` processes; 1 means none but this one, and None as many as are of use."""
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        spare = min((cores or 1) - 1, _MOST_BY_DEFAULT)
        return Processes(store, spare) if spare else Workers(store)
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"the number of jobs is {jobs}: it lies from 1 to {_MOST_JOBS}")
    return Processes(store, jobs) if jobs > 1 else Workers(store)
