"""What differs between SQLite and PostgreSQL."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import URL, Connection, Engine, make_url
from sqlalchemy.exc import ArgumentError

from termdb.db.backends.base import Backend, Transaction
from termdb.db.location import locate
from termdb.errors import InputError

if TYPE_CHECKING:
    from os import PathLike

__all__ = ["Backend", "Transaction", "backend_for", "transaction_on"]


def backend_for(target: "str | PathLike[str] | URL | Engine | None") -> Backend:
    if isinstance(target, Engine):
        _refuse_translation(target)
        return _kind(target.dialect.name)(target)
    place = target if isinstance(target, URL) else locate(target)
    url = URL.create("sqlite", database=str(place)) if isinstance(place, Path) else _url(place)
    return _kind(url.get_backend_name()).open(url)


def transaction_on(connection: Connection) -> Transaction:
    """termdb's operations inside a transaction that a host has begun, and will end."""
    _refuse_translation(connection)
    return _kind(connection.dialect.name).transaction_class(connection)


def _refuse_translation(bind: Engine | Connection) -> None:
    """Views and COPY are plain SQL, which SQLAlchemy would not translate along with the rest."""
    if (bind.get_execution_options().get("schema_translate_map") or {}).get(None):
        raise InputError("termdb cannot follow a schema_translate_map: set the search_path instead")


def _url(place: str | URL) -> URL:
    # The text is not repeated in these messages: where a password ends in it is unknown.
    try:
        url = make_url(place)
    except (ArgumentError, ValueError):
        raise InputError(
            "the database's URL cannot be read: write postgresql://user@host:port/database"
        ) from None
    if url.get_backend_name() != "sqlite" and "@" in f"{url.host}{url.database}{url.query.keys()}":
        raise InputError("the database's URL has a second @: write %40 for one in a password")
    return url


def _kind(name: str) -> type[Backend]:
    if name == "sqlite":
        from termdb.db.backends.sqlite.backend import SQLite

        return SQLite
    if name in ("postgresql", "postgres"):
        from termdb.db.backends.postgresql.backend import PostgreSQL

        return PostgreSQL
    raise InputError(f"termdb works with SQLite and PostgreSQL, not {name}")
