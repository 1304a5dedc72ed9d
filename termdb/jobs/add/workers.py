"""Where batches are computed: in this process, or in local ones while this one writes."""

import logging
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from queue import SimpleQueue
from typing import Self

from termdb.common.integers import Integer, whole
from termdb.common.wording import option
from termdb.db.counts.writer import Batch, write_batch
from termdb.db.store import Store
from termdb.engine.counts.block import PatternBlock, compute_block
from termdb.errors import InputError
from termdb.jobs.add.child import Child

# A process takes as long to start as this many rows take to compute and write.
_ROWS_BEFORE_PROCESSES = 400_000
# A batch with this many rows is worth writing from a thread of its own.
_ROWS_BEFORE_THREADS = 100_000
# The one process that writes cannot keep up with more workers than this.
_MOST_BY_DEFAULT = 3
_MOST_JOBS = 256

log = logging.getLogger("termdb")


class Workers:
    """Computes and writes every batch in this process. Subclasses hand the work to others."""

    # How many batches may be unfinished before the caller waits for the oldest.
    most_pending = 0

    def __init__(self, store: Store) -> None:
        self.store = store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        """Do nothing, since this class starts no process or thread."""

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        """Start a batch whose patterns have at most `rows` rows, and return how to finish it.

        The returned function waits until the batch is committed, and gives the number of
        configurations that were added.
        """
        return lambda: self.write(batch, compute_block(batch.keys))

    def write(self, batch: Batch, block: PatternBlock) -> int:
        """Commit a computed batch, and return the number of configurations that were added."""
        return self.store.write(lambda tx: write_batch(tx, batch, block))


class Processes(Workers):
    """Computes batches in local processes, while this process writes them.

    The processes start only once a job has proved to be large. A database server is sent several
    batches at once, each from its own thread, so that it never waits for Python.
    """

    def __init__(self, store: Store, count: int) -> None:
        super().__init__(store)
        self.count = count
        self.most_pending = count + 3
        self._rows_so_far = 0
        self._children: list[Child] = []
        self._idle_children: SimpleQueue[Child] = SimpleQueue()
        self._waiting_threads = ThreadPoolExecutor(count)  # Each waits for one child at a time.
        self._children_failed = False
        self._writing_threads = None
        # An engine that belongs to a host application is never used from other threads.
        if store.backend.owned and store.backend.parallel_writers > 1:
            self._writing_threads = ThreadPoolExecutor(store.backend.parallel_writers)

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type:
            self.store.giving_up.set()  # The writing threads must not go on retrying.
        if self._writing_threads:
            self._writing_threads.shutdown(cancel_futures=True)
        self.store.giving_up.clear()
        # Killing the children first releases the threads that are waiting for them.
        for child in self._children:
            child.kill()
        self._waiting_threads.shutdown(cancel_futures=True)
        for child in self._children:
            child.close()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        finish = self._start_computing(batch, rows)
        is_large = rows >= _ROWS_BEFORE_THREADS or self._rows_so_far >= _ROWS_BEFORE_PROCESSES
        if not self._writing_threads or not is_large:
            return finish
        # The context carries the wording of messages, which a thread would otherwise lose.
        context = copy_context()
        return self._writing_threads.submit(lambda: context.run(finish)).result

    def _start_computing(self, batch: Batch, rows: int) -> Callable[[], int]:
        job_is_small = self._rows_so_far < _ROWS_BEFORE_PROCESSES
        self._rows_so_far += rows
        if job_is_small or self._children_failed or not batch.keys:
            return super().submit(batch, rows)
        if len(self._children) < self.count:
            try:
                child = Child()
            except OSError:
                self._stop_using_children()
                return super().submit(batch, rows)
            self._children.append(child)
            self._idle_children.put(child)
        future = self._waiting_threads.submit(self._compute_in_child, batch.keys)

        def finish() -> int:
            block = future.result()
            if block is None:
                self._stop_using_children()
                block = compute_block(batch.keys)
            return self.write(batch, block)

        return finish

    def _compute_in_child(self, keys: list[str]) -> PatternBlock | None:
        child = self._idle_children.get()
        try:
            return child.compute(keys)
        finally:
            self._idle_children.put(child)

    def _stop_using_children(self) -> None:
        if not self._children_failed:
            log.warning("a worker process died or could not start: going on without workers")
        self._children_failed = True


def local_workers(store: Store, jobs: Integer | None) -> Workers:
    """Return workers that use `jobs` processes.

    With 1, this process does all the work. With None, the number of spare cores decides.
    """
    if jobs is None:
        spare_cores = min(_available_cores() - 1, _MOST_BY_DEFAULT)
        if spare_cores == 0:
            return Workers(store)
        return Processes(store, spare_cores)
    jobs = whole(jobs, "the number of jobs")
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(
            f"the number of jobs is {jobs}: give {option('jobs')} a number from 1 to {_MOST_JOBS}"
        )
    if jobs == 1:
        return Workers(store)
    return Processes(store, jobs)


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # This respects a batch system's allocation.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
