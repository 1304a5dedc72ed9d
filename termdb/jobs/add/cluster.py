"""Compute batches on a Dask cluster.

The cluster's workers write to PostgreSQL themselves. They cannot reach a SQLite file, so for that
they send the rows back, and this process writes them.
"""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import cached_property
from threading import Thread
from typing import Any
from uuid import uuid4

from termdb.common.wording import advice
from termdb.db import schema
from termdb.db.backends.base import Remote, Transaction
from termdb.db.counts.writer import Batch, write_batch
from termdb.db.store import Store
from termdb.engine.counts.block import PatternBlock, compute_block
from termdb.errors import InputError, TermdbError, require
from termdb.jobs.add.workers import Workers
from termdb.version import __version__

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 3
_MOST_PENDING = 512
# Batches whose rows come back wait in memory for the one writer, so fewer may be pending.
_MOST_PENDING_RETURNS = 16

log = logging.getLogger("termdb")


class _Task:
    """The work that one batch needs on a worker. Dask may run it twice, which does no harm.

    It is an object and not a function with arguments, so that Dask neither looks inside it nor
    logs the database's URL.
    """

    def __init__(self, batch: Batch, remote: Remote | None) -> None:
        # A worker that only computes needs the patterns, and not the configurations.
        self.batch = batch if remote else Batch([], batch.keys)
        self.remote = remote
        self.version = __version__

    def __call__(self) -> PatternBlock | int:
        """Return the number of configurations stored, or the rows if the worker cannot write."""
        if self.version != __version__:
            raise TermdbError(
                f"a worker has termdb {__version__}, and this machine {self.version}: "
                "install the same version on both"
            )
        block = compute_block(self.batch.keys)
        remote = self.remote
        if remote is None:
            return block

        def write(tx: Transaction) -> int:
            tx.enter_schema(remote.schema)
            schema.require_current(schema.revision(tx), store.name)
            return write_batch(tx, self.batch, block)

        with Store(remote.url, was_reachable=True) as store:
            return store.write(write, any_schema=True)


class Cluster(Workers):
    """Computes batches on a Dask cluster.

    `scheduler` is the scheduler's address, or a `distributed.Client`, which is left open.
    """

    def __init__(self, store: Store, scheduler: Any) -> None:
        super().__init__(store)
        distributed = require("distributed", "cluster")
        self._owns_client = isinstance(scheduler, str)
        self._client = _connect(distributed, scheduler) if self._owns_client else scheduler
        self._had_no_workers = False

    def __exit__(self, error_type: object, *_: object) -> None:
        if self._owns_client:
            self._client.close()

    @cached_property
    def _remote(self) -> Remote | None:
        """How a worker reaches the database, or None if it cannot."""
        return self.store.read(lambda tx: tx.remote())

    def _count_threads(self) -> int:
        """Return the cluster's number of threads, with a warning each time that it falls to 0."""
        threads = int(sum(self._client.nthreads().values()))
        if threads == 0 and not self._had_no_workers:
            log.warning("the Dask cluster has no workers: waiting for some")
        self._had_no_workers = threads == 0
        return threads

    def _wait_for(self, future: Any) -> Any:
        """Return a task's result, and check the cluster every few seconds until it comes.

        A thread does the waiting, because Dask's own timeout does not cover a finished task whose
        result was lost with its worker.
        """
        arrival: Future[Any] = Future()

        def fetch() -> None:
            try:
                arrival.set_result(future.result())
            except BaseException as error:
                arrival.set_exception(error)

        Thread(target=fetch, daemon=True).start()
        while not wait([arrival], _SECONDS_BETWEEN_LOOKS).done:
            self._count_threads()
            self.store.backend.release()  # The workers may be waiting for a connection.
        return arrival.result()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        remote = self._remote
        if remote is None and not batch.keys:  # There is nothing that a worker could do.
            return super().submit(batch, rows)
        with _explaining_failures():
            threads = self._count_threads()
            future = self._client.submit(_Task(batch, remote), key=f"termdb-{uuid4()}")
        limit = _MOST_PENDING if remote else _MOST_PENDING_RETURNS
        self.most_pending = min(2 * threads + 2, limit)

        def finish() -> int:
            with _explaining_failures():
                result = self._wait_for(future)
            future.release()
            if isinstance(result, PatternBlock):
                return self.write(batch, result)
            return int(result)

        return finish


def _connect(distributed: Any, address: str) -> Any:
    """Return a new client of the scheduler at this address."""
    if not address.strip():
        raise InputError("the scheduler's address is empty: write it as tcp://host:8786")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"{address!r} is not a scheduler's address: {error}") from None
    except OSError as error:
        raise TermdbError(f"cannot reach the Dask scheduler at {address}: {error}") from None


@contextmanager
def _explaining_failures() -> Iterator[None]:
    """Turn any error of Dask's into a `TermdbError` that says what to do."""
    try:
        yield
    except TermdbError:
        raise
    except Exception as error:
        message = f"the Dask cluster failed ({type(error).__name__}: {error})."
        # The scheduler unpickles the tasks too. If it cannot, it raises a RuntimeError.
        if isinstance(error, ImportError) or "deserialization" in str(error):
            message += " The scheduler and every worker need termdb."
        retry = advice(command_line="run the same command again", python="make the same call again")
        raise TermdbError(f"{message} What was committed is whole: {retry}") from None
