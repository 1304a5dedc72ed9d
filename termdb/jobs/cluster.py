"""Batches on a Dask cluster. Workers write to PostgreSQL; rows for SQLite come back."""

import logging
from collections.abc import Callable
from typing import Any
from uuid import uuid4

from termdb.db.store import Store
from termdb.db.writer import Batch, write_batch
from termdb.engine.block import Block, compute_block
from termdb.errors import InputError, TermdbError, require
from termdb.jobs.workers import Workers
from termdb.version import __version__

_CONNECT_SECONDS = 10
_MOST_IN_FLIGHT = 512
_MOST_RETURNING = 16  # Each is held in memory until the one writer reaches it.

log = logging.getLogger("termdb")


class _Task:
    """A plain object, so that Dask neither looks inside it nor logs the URL. It may run twice."""

    def __init__(self, batch: Batch, url: str | None) -> None:
        self.batch = batch if url else Batch([], batch.keys)
        self.url = url
        self.version = __version__

    def __call__(self) -> Block | int:
        if self.version != __version__:
            raise TermdbError(f"a worker has termdb {__version__}, and this machine {self.version}")
        block = compute_block(self.batch.keys)
        if self.url is None:
            return block
        with Store(self.url, was_reachable=True) as store:
            return store.write(lambda tx: write_batch(tx, self.batch, block))


class Cluster(Workers):
    def __init__(self, store: Store, scheduler: Any) -> None:
        """`scheduler` is an address, or a `distributed.Client`, which is left open."""
        super().__init__(store)
        self._distributed = require("distributed", "cluster")
        self._owned = isinstance(scheduler, str)
        if self._owned and not scheduler.strip():
            raise InputError("the scheduler's address is empty: write it as tcp://host:8786")
        try:
            self._client = (
                self._distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
                if self._owned
                else scheduler
            )
        except (ValueError, TypeError) as error:
            raise InputError(f"{scheduler!r} is not a scheduler's address: {error}") from None
        except OSError as error:
            raise TermdbError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        if not self._client.nthreads():
            log.warning("the Dask cluster has no workers yet: waiting for them")

    def __exit__(self, *_: object) -> None:
        if self._owned:
            self._client.close()

    def submit(self, batch: Batch, rows: int) -> Callable[[], int]:
        url = self.store.backend.shared_url
        if url is None and not batch.keys:
            return super().submit(batch, rows)
        threads = self._guarded(lambda: sum(self._client.nthreads().values()))
        self.depth = min(2 * threads + 2, _MOST_IN_FLIGHT if url else _MOST_RETURNING)
        future = self._guarded(
            lambda: self._client.submit(_Task(batch, url), key=f"termdb-{uuid4()}")
        )

        def finish() -> int:
            result = self._guarded(future.result)
            future.release()
            return self.write(batch, result) if isinstance(result, Block) else int(result)

        return finish

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except TermdbError:
            raise
        except Exception as error:
            raise TermdbError(
                f"the Dask cluster failed ({type(error).__name__}: {error}). Every worker needs "
                "this version of termdb. What was committed is whole: run the same command again"
            ) from None
