"""Batches on a Dask cluster. Workers write to PostgreSQL; rows for SQLite come back."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cached_property
from threading import Thread
from typing import Any
from uuid import uuid4

from termdb.db import schema
from termdb.db.backends.base import Remote, Transaction
from termdb.db.counts.writer import Batch, write_batch
from termdb.db.store import Store
from termdb.engine.counts.block import Block, compute_block
from termdb.errors import InputError, TermdbError, require
from termdb.jobs.add.workers import Workers
from termdb.version import __version__

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 3
_MOST_IN_FLIGHT = 512
_MOST_RETURNING = 16  # Each is held in memory until the one writer reaches it.

log = logging.getLogger("termdb")


class _Task:
    """A plain object, so that Dask neither looks inside it nor logs the URL. It may run twice."""

    def __init__(self, batch: Batch, remote: Remote | None) -> None:
        self.batch = batch if remote else Batch([], batch.keys)
        self.remote = remote
        self.version = __version__

    def __call__(self) -> Block | int:
        if self.version != __version__:
            raise TermdbError(f"a worker has termdb {__version__}, and this machine {self.version}")
        block = compute_block(self.batch.keys)
        if (remote := self.remote) is None:
            return block

        def write(tx: Transaction) -> int:
            tx.enter_schema(remote.schema)
            schema.require_current(schema.revision(tx), store.name)
            return write_batch(tx, self.batch, block)

        with Store(remote.url, was_reachable=True) as store:
            return store.write(write, any_schema=True)


class Cluster(Workers):
    def __init__(self, store: Store, scheduler: Any) -> None:
        """`scheduler` is an address, or a `distributed.Client`, which is left open."""
        super().__init__(store)
        distributed = require("distributed", "cluster")
        self._owned = isinstance(scheduler, str)
        if self._owned and not scheduler.strip():
            raise InputError("the scheduler's address is empty: write it as tcp://host:8786")
        try:
            self._client = (
                distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
                if self._owned
                else scheduler
            )
        except (ValueError, TypeError) as error:
            raise InputError(f"{scheduler!r} is not a scheduler's address: {error}") from None
        except OSError as error:
            raise TermdbError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        self._idle = False

    def __exit__(self, error_type: object, *_: object) -> None:
        if self._owned:
            self._client.close()

    @cached_property
    def _remote(self) -> Remote | None:
        return self.store.read(lambda tx: tx.remote())

    def _threads(self) -> int:
        threads = int(sum(self._client.nthreads().values()))
        if not threads and not self._idle:
            log.warning("the Dask cluster has no workers: waiting for some")
        self._idle = not threads
        return threads

    def _result(self, future: Any) -> Any:
        """Dask's own timeout does not cover a finished task whose result died with its worker."""
        arrival: Future[Any] = Future()

        def fetch() -> None:
            try:
                arrival.set_result(future.result())
            except BaseException as error:
                arrival.set_exception(error)

        Thread(target=fetch, daemon=True).start()
        while not wait([arrival], _SECONDS_BETWEEN_LOOKS).done:
            self._threads()
            self.store.backend.release()  # The workers may be waiting for a connection.
        return arrival.result()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        remote = self._remote
        if remote is None and not batch.keys:
            return super().submit(batch, rows)
        threads = self._guarded(self._threads)
        self.depth = min(2 * threads + 2, _MOST_IN_FLIGHT if remote else _MOST_RETURNING)
        future = self._guarded(
            lambda: self._client.submit(_Task(batch, remote), key=f"termdb-{uuid4()}")
        )

        def finish() -> int:
            result = self._guarded(lambda: self._result(future))
            future.release()
            return self.write(batch, result) if isinstance(result, Block) else int(result)

        return finish

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except TermdbError:
            raise
        except Exception as error:
            # The scheduler unpickles the tasks too, and wraps its failure to in a RuntimeError.
            missing = isinstance(error, ImportError) or "deserialization" in str(error)
            hint = " The scheduler and every worker need termdb." if missing else ""
            raise TermdbError(
                f"the Dask cluster failed ({type(error).__name__}: {error}).{hint} What was "
                "committed is whole: run the same command again"
            ) from None
