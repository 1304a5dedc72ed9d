"""Transactions on one database: checked for their schema, retried, and with readable errors."""

import logging
import os
import random
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from threading import Event, Lock
from typing import Self, TypeVar

from sqlalchemy import URL, Engine

from termdb.db import schema
from termdb.db.backends import Transaction, backend_for
from termdb.db.backends.base import Diagnosis, Failure, run_again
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
    """The way to run transactions on one database. Making a Store neither connects nor creates."""

    def __init__(self, target: Target = None, was_reachable: bool = False) -> None:
        self.backend = backend_for(target)
        self.name = self.backend.name
        # A server that was never reached is reported at once; one that went away is waited for.
        self._was_reachable = was_reachable
        self._open_jobs = 0
        self._guard = Lock()
        # Setting this tells the transactions of other threads not to try again.
        self.giving_up = Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close termdb's own connections."""
        self.backend.close()

    def read(self, work: Callable[[Transaction], Result], any_schema: bool = False) -> Result:
        """Run `work` on one snapshot. It may be run again, so it must have no other effect."""

        def attempt() -> Result:
            with self._begin(any_schema=any_schema) as tx:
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
            with self._begin(write=True, exclusive=exclusive, any_schema=any_schema) as tx:
                return work(tx)

        with self.job():
            return self._retrying(attempt)

    @contextmanager
    def snapshot(self) -> Iterator[Transaction]:
        """Hold one snapshot for a long read. Only its beginning is retried."""

        @contextmanager
        def begin() -> Iterator[Transaction]:
            with self._begin() as tx:
                tx.hold_tables()
                yield tx

        try:
            with ExitStack() as stack:
                yield self._retrying(lambda: stack.enter_context(begin()))
        except Exception as error:
            diagnosis = self._diagnose(error)
            if diagnosis is None:
                raise
            raise DatabaseError(f"{self.name}: {diagnosis.cause}") from None

    @contextmanager
    def job(self) -> Iterator[None]:
        """Group writes, so that the back end gets ready for them once."""
        with self._guard:
            self._open_jobs += 1
        try:
            yield
        finally:
            with self._guard:
                self._open_jobs -= 1
                if self._open_jobs == 0:
                    self.backend.finish_writing()

    @contextmanager
    def _begin(
        self, *, write: bool = False, exclusive: bool = False, any_schema: bool = False
    ) -> Iterator[Transaction]:
        with self.backend.engine.connect() as connection:
            self._was_reachable = True
            with self.backend.begin(connection, write) as tx:
                if write:
                    tx.lock(exclusive)
                if not any_schema:
                    schema.require(tx, self.name)
                yield tx

    def _diagnose(self, error: Exception) -> Diagnosis | None:
        # SQLAlchemy wraps the driver's error, and keeps it as `orig`.
        return self.backend.diagnose(getattr(error, "orig", None) or error)

    def _retrying(self, attempt: Callable[[], Result]) -> Result:
        """Call `attempt` until it succeeds, or until its failure is not worth waiting out."""
        started = time.monotonic()
        said_waiting = False
        reconnect_delays = iter(_RECONNECT_DELAYS)
        tries = 0
        while True:
            tries += 1
            try:
                return attempt()
            except Exception as error:
                diagnosis = self._diagnose(error)
                if diagnosis is None:
                    raise
            failure, cause = diagnosis
            if failure is Failure.FATAL or self.giving_up.is_set():
                raise DatabaseError(f"{self.name}: {cause}")
            if failure is Failure.BUSY or (failure is Failure.FULL and self._was_reachable):
                waited = time.monotonic() - started
                self._check_lock_timeout(waited, cause)
                if waited > _SECONDS_BEFORE_NOTE and not said_waiting:
                    log.warning("waiting for %s: %s", self.name, cause)
                    said_waiting = True
                # A random pause keeps waiting writers from trying again in step.
                time.sleep(random.uniform(0, min(0.01 * tries, 0.25)))
            else:
                self._wait_to_reconnect(next(reconnect_delays, None), cause)

    def _check_lock_timeout(self, waited: float, cause: str) -> None:
        if waited > _lock_timeout():
            raise DatabaseError(
                f"{self.name}: gave up after {waited:.0f} s, since {cause}. "
                "TERMDB_LOCK_TIMEOUT sets how many seconds to wait"
            )

    def _wait_to_reconnect(self, delay: float | None, cause: str) -> None:
        """Pause before the next connection. A delay of None means that the tries are used up."""
        if not self._was_reachable:
            raise DatabaseError(f"cannot connect to {self.name}: {cause}")
        if delay is None:
            raise DatabaseError(
                f"lost the connection to {self.name}, and {len(_RECONNECT_DELAYS)} tries did not "
                f"restore it: {cause}. What was committed is whole: {run_again()} to finish"
            )
        log.warning("lost the connection (%s): trying again", hide_passwords(cause))
        self.backend.release()  # The pool's other connections are dead too.
        time.sleep(delay)

    def require_storable(self, values: Iterable[object]) -> None:
        """Refuse any text among the values that the database's encoding cannot hold.

        A job calls this before its first write, so that a refusal leaves nothing behind. The
        database needs no schema yet, and values that are not text are ignored.
        """
        if not self.backend.may_refuse_text:
            return
        # The texts are kept, since the read may be repeated and `values` may be an iterator.
        texts = dict.fromkeys(
            value for value in values if isinstance(value, str) and not value.isascii()
        )
        if texts:
            self.read(lambda tx: tx.require_storable(texts), any_schema=True)

    def refuse_own_file(self, path: str | os.PathLike[str]) -> None:
        """Refuse a file to write if it is this database."""
        with Store(os.path.abspath(os.path.expanduser(path))) as other:
            if self.backend.is_same(other.backend):
                raise InputError(f"{path} is the database itself")

    def revision(self) -> str | None:
        """Return the schema's revision, or None if there is no database or no schema."""
        try:
            return self.read(schema.revision, any_schema=True)
        except NoSchemaError:
            return None

    def require_schema(self) -> None:
        """Refuse a database whose schema is absent or cannot be used."""
        self.read(lambda tx: None)  # Every transaction begins with that check.

    def create_schema(self, asked_for: bool = False) -> bool:
        """Create the schema if the database has none, and return whether it was created."""
        found = self.revision()
        if found is not None:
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
