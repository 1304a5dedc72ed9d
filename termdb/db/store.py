"""Transactions on one database: checked for their schema, retried, and with readable errors."""

import logging
import os
import random
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import count
from threading import Event, Lock
from typing import Self, TypeVar

from sqlalchemy import URL, Engine

from termdb.db import schema
from termdb.db.backends import Transaction, backend_for
from termdb.db.backends.base import Failure
from termdb.errors import DatabaseError, InputError, NoSchemaError, hide_passwords

Result = TypeVar("Result")
Target = str | os.PathLike[str] | URL | Engine | None

_RECONNECT_DELAYS = (0.1, 0.5, 1.0, 2.0, 4.0, 8.0)
_SECONDS_BEFORE_NOTE = 5.0

log = logging.getLogger("termdb")


def _lock_timeout() -> float:
    text = os.environ.get("TERMDB_LOCK_TIMEOUT", "600")
    try:
        return float(text)
    except ValueError:
        raise InputError(f"TERMDB_LOCK_TIMEOUT is {text!r}, not a number of seconds") from None


class Store:
    """Making one connects to nothing and creates nothing."""

    def __init__(self, target: Target = None, was_reachable: bool = False) -> None:
        self.backend = backend_for(target)
        self.name = self.backend.name
        # A server that was never reached is reported at once; one that went away is waited for.
        self._was_reachable = was_reachable
        self._jobs = 0
        self._guard = Lock()
        self.giving_up = Event()  # Tells other threads' transactions not to try again.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.backend.close()

    def read(self, work: Callable[[Transaction], Result], any_schema: bool = False) -> Result:
        """Run `work` on one snapshot. It may be run again, so it must have no other effect."""

        def attempt() -> Result:
            with self._begin(False, False, any_schema) as tx:
                return work(tx)

        return self._retrying(attempt)

    def write(
        self,
        work: Callable[[Transaction], Result],
        exclusive: bool = False,
        any_schema: bool = False,
    ) -> Result:
        """Run `work` and commit. It is run again if the transaction could not be completed."""

        def attempt() -> Result:
            with self._guard:
                self.backend.prepare_to_write()
            with self._begin(True, exclusive, any_schema) as tx:
                return work(tx)

        with self.job():
            return self._retrying(attempt)

    @contextmanager
    def snapshot(self) -> Iterator[Transaction]:
        """One snapshot for a long read. Only its beginning is retried."""

        @contextmanager
        def begin() -> Iterator[Transaction]:
            with self._begin(False, False, False) as tx:
                tx.hold_tables()
                yield tx

        try:
            with ExitStack() as stack:
                yield self._retrying(lambda: stack.enter_context(begin()))
        except Exception as error:
            if (diagnosis := self._diagnose(error)) is None:
                raise
            raise DatabaseError(f"{self.name}: {diagnosis[1]}") from None

    @contextmanager
    def job(self) -> Iterator[None]:
        """Group writes, so that the back end gets ready for them once."""
        with self._guard:
            self._jobs += 1
        try:
            yield
        finally:
            with self._guard:
                self._jobs -= 1
                if not self._jobs:
                    self.backend.finish_writing()

    @contextmanager
    def _begin(self, write: bool, exclusive: bool, any_schema: bool) -> Iterator[Transaction]:
        with self.backend.engine.connect() as connection:
            self._was_reachable = True
            with self.backend.begin(connection, write) as tx:
                if write:
                    tx.lock(exclusive)
                if not any_schema:
                    schema.require(tx, self.name)
                yield tx

    def _diagnose(self, error: Exception) -> tuple[Failure, str] | None:
        return self.backend.diagnose(getattr(error, "orig", None) or error)

    def _retrying(self, attempt: Callable[[], Result]) -> Result:
        started, noted = time.monotonic(), False
        delays = iter(_RECONNECT_DELAYS)
        for tries in count(1):
            try:
                return attempt()
            except Exception as error:
                if (diagnosis := self._diagnose(error)) is None:
                    raise
            failure, cause = diagnosis
            waited = time.monotonic() - started
            if failure is Failure.FATAL or self.giving_up.is_set():
                raise DatabaseError(f"{self.name}: {cause}")
            if failure is Failure.BUSY or (failure is Failure.FULL and self._was_reachable):
                if waited > _lock_timeout():
                    raise DatabaseError(
                        f"{self.name}: gave up after {waited:.0f} s, since {cause}. "
                        "TERMDB_LOCK_TIMEOUT sets how many seconds to wait"
                    )
                if waited > _SECONDS_BEFORE_NOTE and not noted:
                    log.warning("waiting for %s: %s", self.name, cause)
                    noted = True
                time.sleep(random.uniform(0, min(0.01 * tries, 0.25)))
            elif not self._was_reachable:
                raise DatabaseError(f"cannot connect to {self.name}: {cause}")
            elif (delay := next(delays, None)) is None:
                raise DatabaseError(
                    f"lost the connection to {self.name}, and {len(_RECONNECT_DELAYS)} tries did "
                    f"not restore it: {cause}. What was committed is whole: run the same command "
                    "again to finish"
                )
            else:
                log.warning("lost the connection (%s): trying again", hide_passwords(cause))
                self.backend.release()  # The pool's other connections are dead too.
                time.sleep(delay)
        raise AssertionError("count() never ends")

    def revision(self) -> str | None:
        """The schema's revision, or None where there is no database or no schema."""
        try:
            return self.read(schema.revision, any_schema=True)
        except NoSchemaError:
            return None

    def require_schema(self) -> None:
        self.read(lambda tx: None)

    def create_schema(self, asked_for: bool = False) -> bool:
        """Create the schema where there is none, and say whether there was none."""
        if (found := self.revision()) is not None:
            schema.require_current(found, self.name)
            return False
        create = partial(schema.create, name=self.name, asked_for=asked_for)
        return self.write(create, exclusive=True, any_schema=True)

    def upgrade(self) -> str | None:
        """Migrate to the current schema, and return the revision that was there."""
        found = self.revision()
        schema.refuse_newer(found, self.name)
        if found is None:
            self.create_schema()
        elif found != schema.HEAD:
            self.write(schema.upgrade, exclusive=True, any_schema=True)
        return found
