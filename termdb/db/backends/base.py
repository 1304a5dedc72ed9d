"""The operations that each back end, SQLite or PostgreSQL, must provide."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple, Self

from sqlalchemy import URL, Column, ColumnElement, Connection, Engine, Table, exists, select
from sqlalchemy.exc import SQLAlchemyError

from termdb.common.table import Row
from termdb.common.wording import advice
from termdb.engine.packing import Counts
from termdb.errors import DatabaseError, InputError

_STREAMED_AT_ONCE = 5_000


class QueryResult(NamedTuple):
    """The column names and the rows that a user's query gives."""

    names: list[str]
    rows: Iterator[Row]


class IncomingKey(NamedTuple):
    """A foreign key that points at one of termdb's tables."""

    schema: str | None
    table: str
    columns: Sequence[str]
    referred_columns: Sequence[str]


class Failure(Enum):
    """The kind of a database error, which decides whether the transaction is tried again."""

    BUSY = auto()  # Another writer or reader is in the way: wait, and try again.
    FULL = auto()  # The server takes no more connections: wait, unless it never took one.
    LOST = auto()  # The connection broke: try again a few times.
    FATAL = auto()  # Trying again would not help.


class Diagnosis(NamedTuple):
    """The kind of a driver's error, and its cause in words for the user."""

    failure: Failure
    cause: str


def run_again() -> str:
    """Return the advice to repeat a job that was cut short."""
    return advice(command_line="run the same command again", python="make the same call again")


def only_reads() -> str:
    """Return the message for a user's statement that is not a query."""
    name = advice(command_line="termdb sql", python="sql()")
    return f"{name} only reads: write one SELECT"


def shared_connection_error() -> InputError:
    """Return the error for a host's Engine whose only connection is in a transaction."""
    return InputError(
        "this Engine shares one connection, and a transaction is open on it: commit first"
    )


@dataclass(frozen=True, repr=False)
class Remote:
    """The full address of a database, for a machine whose own settings may differ.

    The URL may hold a password, so it is never logged or shown.
    """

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
            needed = ".".join(map(str, self.oldest_version))
            found = ".".join(map(str, version))
            raise DatabaseError(f"termdb needs {self.product} {needed} or later, not {found}")

    @property
    def driver(self) -> Any:
        """The driver's own connection, for what SQLAlchemy does not offer."""
        return self.connection.connection.driver_connection

    def fetch(self, statement: Any) -> list[Row]:
        """Return all the rows of a statement as tuples."""
        return list(map(tuple, self.connection.execute(statement).all()))

    def stream(self, statement: Any) -> Iterator[Row]:
        """Yield the rows of a statement, in memory that does not grow with their number."""
        paged = statement.execution_options(yield_per=_STREAMED_AT_ONCE)
        with self.connection.execute(paged) as result:
            for page in result.partitions():
                yield from map(tuple, page)

    def column(self, statement: Any) -> list[Any]:
        """Return the first cell of each row of a statement."""
        return list(self.connection.scalars(statement).all())

    def among(self, column: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
        """Build the condition `column IN values`, with one parameter for any number of values."""
        return column.in_(select(self.values(values, column)))

    def absent(self, column: Column[Any], values: Collection[Any], *conditions: Any) -> list[Any]:
        """Return the values that the column has in no row that meets the conditions."""
        value = self.values(values, column)
        is_present = exists().where(column == value, *conditions)
        return self.column(select(value).where(~is_present))

    def require_storable(self, values: Iterable[object]) -> None:  # noqa: B027
        """Refuse any text among the values that the database's encoding cannot hold."""

    @contextmanager
    def whole_or_not_at_all(self) -> Iterator[None]:
        """Undo the block's writes if it fails.

        This is for a host's connection, which may go on after a failure, or be in autocommit mode.
        """
        self.connection.exec_driver_sql("SELECT 1")  # This lets the host's own BEGIN happen.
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
    def in_autocommit(self) -> bool:
        """Return whether each statement on the connection is committed by itself."""

    @contextmanager
    def tolerating_damage(self) -> Iterator[None]:
        """Inside this block, read a cell that cannot be decoded as wrong text, and do not fail."""
        yield

    @abstractmethod
    def values(self, values: Collection[Any], like: ColumnElement[Any]) -> ColumnElement[Any]:
        """Turn the values into the only column of a table, with the type of the column `like`."""

    @abstractmethod
    def lock(self, exclusive: bool = False) -> None:
        """Take the writers' lock. Adding shares it, while removing and migrating hold it alone."""

    @abstractmethod
    def lock_arrays(self) -> None:
        """Keep other writers of arrays out until this transaction ends."""

    @abstractmethod
    def lock_lists(self) -> None:
        """Keep other writers of level lists out until this transaction ends."""

    @abstractmethod
    def has_table(self, name: str) -> bool:
        """Return whether a table of that name can be used without naming its schema."""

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
        """Write, in order, the rows whose first cell is new, and return those first cells.

        The first column must have a unique index.
        """

    @abstractmethod
    def references(self, table: Table) -> list[IncomingKey]:
        """Return each foreign key that points at the table.

        Until this transaction ends, deleting here cannot change a row there that it cannot see.
        """

    @abstractmethod
    def user(self) -> str:
        """Return the name to record as the author of what is written."""

    def now(self) -> datetime:
        """Return the time to record for what is written, to the second."""
        return datetime.now(UTC).replace(microsecond=0)

    def is_owner(self) -> bool:
        """Return whether this connection may change the history of level lists."""
        return True

    @abstractmethod
    def size(self) -> int:
        """Return the bytes in the SQLite file, or in termdb's tables and indexes on a server."""

    @abstractmethod
    def query(self, sql: str, values: Sequence[Any]) -> AbstractContextManager[QueryResult]:
        """Run one statement of a user's, which the database itself keeps from changing anything."""

    def remote(self) -> Remote | None:
        """Return the address at which other machines can write here, or None if they cannot."""
        return None

    def enter_schema(self, name: str) -> None:
        """Use the tables in that schema, for this transaction."""
        raise NotImplementedError("only a back end with a `remote` has schemas")

    def other_schemas(self) -> dict[str, bool]:
        """Find the schemas off the search path in which this role can read termdb's tables.

        Each quoted name is mapped to whether the role owns those tables.
        """
        return {}

    @abstractmethod
    def grant(self, role: str, write: bool) -> list[str]:
        """Let a role read, or also write, and return notes on what else it needs."""

    def extending_grants(self) -> AbstractContextManager[None]:
        """Give the tables that the block creates to whoever could read or write the old ones."""
        return nullcontext()


class Backend(ABC):
    """An engine, and how to begin work on it and to read its errors."""

    transaction_class: ClassVar[type[Transaction]]
    parallel_writers: ClassVar[int] = 1
    # The length of the longest configuration that can be indexed, if there is a limit.
    longest_name: ClassVar[int | None] = None
    # Whether some databases of this kind have an encoding that lacks characters.
    may_refuse_text: ClassVar[bool] = False

    def __init__(self, engine: Engine, owned: bool = False) -> None:
        self.engine = engine
        self.owned = owned

    @classmethod
    @abstractmethod
    def open(cls, url: URL) -> Self:
        """Make a back end with an engine of its own. Nothing is connected to or created yet."""

    @property
    @abstractmethod
    def name(self) -> str:
        """The database's name for use in messages, which never has a password."""

    def is_same(self, other: "Backend") -> bool:
        """Return whether both back ends are known to reach the same database."""
        return self.engine is other.engine

    @abstractmethod
    def begin(self, connection: Connection, write: bool) -> AbstractContextManager[Transaction]:
        """Begin a transaction. One for reading sees a single snapshot, and cannot write."""

    @abstractmethod
    def diagnose(self, error: BaseException) -> Diagnosis | None:
        """Classify and word an error. Return None if it does not come from the driver."""

    def prepare_to_write(self) -> None:  # noqa: B027
        """Get the database ready for writing. This is called before each write of a job."""

    def finish_writing(self) -> None:  # noqa: B027
        """Undo `prepare_to_write`. This is called when a job ends, however it ends."""

    def release(self) -> None:  # noqa: B027
        """Give idle connections back to a server, which may allow only a few."""

    def close(self) -> None:
        """Close the engine's connections, unless the engine belongs to a host."""
        if self.owned:
            self.engine.dispose()
