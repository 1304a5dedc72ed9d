"""What each back end provides."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, Self

from sqlalchemy import URL, Column, ColumnElement, Connection, Engine, Table, exists, select
from sqlalchemy.exc import SQLAlchemyError

from termdb.common.table import Row
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError, InputError

QueryResult = tuple[list[str], Iterator[Row]]


class Failure(Enum):
    BUSY = auto()  # Another writer or reader is in the way: wait, and try again.
    FULL = auto()  # The server takes no more connections: wait, unless it never took one.
    LOST = auto()  # The connection broke: try again a few times.
    FATAL = auto()


def shared_connection_error() -> InputError:
    return InputError(
        "this Engine shares one connection, and a transaction is open on it: commit first"
    )


@dataclass(frozen=True, repr=False)
class Remote:
    """A database as this machine resolved it, for one with other settings. Never logged."""

    url: str
    schema: str


class Transaction(ABC):
    """A connection with a transaction under way, and the fastest way to do each thing on it."""

    product: ClassVar[str]
    oldest_version: ClassVar[tuple[int, ...]]

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        version = connection.dialect.server_version_info
        if version and version < self.oldest_version:
            needed, found = (".".join(map(str, v)) for v in (self.oldest_version, version))
            raise DatabaseError(f"termdb needs {self.product} {needed} or later, not {found}")

    @property
    def driver(self) -> Any:
        return self.connection.connection.driver_connection

    def fetch(self, statement: Any) -> list[Row]:
        return list(map(tuple, self.connection.execute(statement).all()))

    def stream(self, statement: Any) -> Iterator[Row]:
        """Rows in memory that does not grow with their number."""
        with self.connection.execute(statement.execution_options(yield_per=5_000)) as result:
            for page in result.partitions():
                yield from map(tuple, page)

    def column(self, statement: Any) -> list[Any]:
        return list(self.connection.scalars(statement).all())

    def among(self, column: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        """`column IN values`, as one parameter however many values there are."""
        return column.in_(select(self.values(values, column)))

    def absent(self, column: Column[Any], values: Collection[Any], *also: Any) -> list[Any]:
        """Those of the values that no row has in that column."""
        value = self.values(values, column)
        return self.column(select(value).where(~exists().where(column == value, *also)))

    @contextmanager
    def whole_or_not_at_all(self) -> Iterator[None]:
        """On a host's connection, which may go on after a failure, or be in autocommit mode."""
        self.connection.exec_driver_sql("SELECT 1")  # Lets the host's own BEGIN happen.
        if not self.in_autocommit():
            self.lock_early()
            with self.connection.begin_nested():
                yield
            return
        self.connection.exec_driver_sql("BEGIN")
        try:
            self.lock_early()
            yield
        except BaseException:
            with suppress(SQLAlchemyError):
                self.connection.exec_driver_sql("ROLLBACK")
            raise
        self.connection.exec_driver_sql("COMMIT")

    def hold_tables(self) -> None:  # noqa: B027
        """Wait now for whatever would hold up a long read, which cannot be begun again."""

    def lock_early(self) -> None:  # noqa: B027
        """Take any lock that could not be waited for later."""

    @abstractmethod
    def in_autocommit(self) -> bool: ...

    @contextmanager
    def tolerating_damage(self) -> Iterator[None]:
        """While auditing: a cell that cannot be decoded is read as some wrong text."""
        yield

    @abstractmethod
    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        """The values as the one column of a table."""

    @abstractmethod
    def lock(self, exclusive: bool = False) -> None:
        """Enter as a writer. Adding shares the lock; removing and migrating hold it alone."""

    @abstractmethod
    def lock_arrays(self) -> None:
        """Keep other writers of arrays out until this transaction ends."""

    @abstractmethod
    def lock_lists(self) -> None:
        """Keep other writers of level lists out until this transaction ends."""

    @abstractmethod
    def has_table(self, name: str) -> bool: ...

    @abstractmethod
    def append_array(self, table: Table, rows: Counts) -> None:
        """Write whole rows of integers that are known to be new. The last column is a count."""

    @abstractmethod
    def append(self, table: Table, cells: list[Any]) -> None:
        """Write whole rows, laid end to end, that are known to be new and hold no user's text."""

    @abstractmethod
    def append_rows(self, table: Table, rows: Sequence[Row]) -> None:
        """Write whole rows that are known to be new, and may hold any text."""

    @abstractmethod
    def insert_new(self, columns: Sequence[Column[Any]], rows: Sequence[Row]) -> list[Any]:
        """Write, in order, the rows whose first column is new to its unique index: return those."""

    @abstractmethod
    def references(self, table: Table) -> list[tuple[str | None, str, str, str]]:
        """(schema, table, column, column referred to) of each foreign key that points here.

        Until this transaction ends, deleting here cannot change a row there that it cannot see.
        """

    @abstractmethod
    def user(self) -> str: ...

    @abstractmethod
    def size(self) -> int:
        """In bytes: the SQLite file, or termdb's tables and indexes on a server."""

    @abstractmethod
    def query(self, sql: str, values: Sequence[Any]) -> AbstractContextManager[QueryResult]:
        """Run one statement of a user's, which the database itself keeps from changing anything."""

    def remote(self) -> Remote | None:
        """How other machines can write here, if they can."""
        return None

    def enter_schema(self, name: str) -> None:
        """Use the tables in that schema, for this transaction."""
        raise NotImplementedError("only a back end with a `remote` has schemas")

    def other_schemas(self) -> dict[str, bool]:
        """Those off the search path where this role can read a termdb, and whether as its owner."""
        return {}

    @abstractmethod
    def grant(self, role: str, write: bool) -> list[str]:
        """Return notes on what else the role needs."""

    def extending_grants(self) -> AbstractContextManager[None]:
        """Around a migration: whoever could read or write the old tables gets the new ones."""
        return nullcontext()


class Backend(ABC):
    """An engine, and how to begin work on it and to read its errors."""

    transaction_class: ClassVar[type[Transaction]]
    parallel_writers: ClassVar[int] = 1
    longest_name: ClassVar[int | None] = None

    def __init__(self, engine: Engine, owned: bool = False) -> None:
        self.engine = engine
        self.owned = owned

    @classmethod
    @abstractmethod
    def open(cls, url: URL) -> Self:
        """With an engine of termdb's own. Nothing is connected to or created yet."""

    @property
    @abstractmethod
    def name(self) -> str:
        """For messages: no password."""

    def is_same(self, other: "Backend") -> bool:
        """Whether both are plainly one database."""
        return self.engine is other.engine

    @abstractmethod
    def begin(self, connection: Connection, write: bool) -> AbstractContextManager[Transaction]:
        """A transaction. One for reading sees a single snapshot, and cannot write."""

    @abstractmethod
    def diagnose(self, error: BaseException) -> tuple[Failure, str] | None:
        """What kind of failure a driver's error is and how to word it; None if it is not one."""

    def prepare_to_write(self) -> None:  # noqa: B027
        """Called before each write of a job."""

    def finish_writing(self) -> None:  # noqa: B027
        """Called when a job ends, however it ends."""

    def release(self) -> None:  # noqa: B027
        """Give idle connections back to a server, which may allow only a few."""

    def close(self) -> None:
        if self.owned:
            self.engine.dispose()
