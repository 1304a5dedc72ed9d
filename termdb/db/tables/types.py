"""Column types that hold the same values on SQLite and PostgreSQL."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import DateTime, Dialect, Numeric, Text, TypeDecorator
from sqlalchemy.dialects import sqlite
from sqlalchemy.types import TypeEngine, UserDefinedType

# Names compare and sort byte by byte, whatever the server's locale.
SORTABLE_TEXT = Text().with_variant(Text(collation="C"), "postgresql")


# SQLite's integers have 64 bits and a sign, so all of them are below this.
SQLITE_INTEGER_LIMIT = 2**63


class _NoAffinity(UserDefinedType[Any]):
    """A SQLite column that converts nothing. A numeric one would turn long digits into a float."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "BLOB"


def sqlite_count(value: int) -> int | str:
    """Return a count as SQLite stores it: as an integer if it fits, or else as its digits."""
    return value if value < SQLITE_INTEGER_LIMIT else str(value)


class Count(TypeDecorator[int]):
    """An integer of any size: NUMERIC, or on SQLite an integer, and its digits beyond 2^63."""

    impl = Numeric
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        if dialect.name == "sqlite":
            return dialect.type_descriptor(_NoAffinity())
        return dialect.type_descriptor(Numeric())

    def process_bind_param(self, value: int | None, dialect: Dialect) -> Any:
        if value is None:
            return None
        return sqlite_count(value) if dialect.name == "sqlite" else Decimal(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        # Anything but a whole number is damage, and is passed on as it is for `verify` to see.
        if isinstance(value, Decimal):
            is_whole = value.is_finite() and value == value.to_integral()
            return int(value) if is_whole else value
        if isinstance(value, float):
            return repr(value)  # As a float, 3.0 would pass for 3.
        if isinstance(value, str) and value.isdecimal():
            return int(value)
        return value


class UtcTime(TypeDecorator[datetime]):
    """A time to the second. SQLite holds it in UTC, in the form that its date functions write."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        if dialect.name == "sqlite":
            return sqlite.DATETIME(truncate_microseconds=True)  # type: ignore[no-untyped-call]
        return DateTime(timezone=True)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
