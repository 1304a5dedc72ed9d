"""Everything that differs between SQLite and PostgreSQL, and the choice between the two."""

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
    """Return the back end for a path, a URL or a host's Engine, without connecting."""
    if isinstance(target, Engine):
        _refuse_translation(target)
        return _backend_class(target.dialect.name)(target)
    place = target if isinstance(target, URL) else locate(target)
    if isinstance(place, Path):
        url = URL.create("sqlite", database=str(place))
    else:
        url = _parse_url(place)
    return _backend_class(url.get_backend_name()).open(url)


def transaction_on(connection: Connection) -> Transaction:
    """Offer termdb's operations inside a transaction that a host has begun, and will end."""
    _refuse_translation(connection)
    return _backend_class(connection.dialect.name).transaction_class(connection)


def _refuse_translation(bind: Engine | Connection) -> None:
    # Views and COPY are plain SQL, which SQLAlchemy would not translate along with the rest.
    translations = bind.get_execution_options().get("schema_translate_map") or {}
    if translations.get(None):
        raise InputError("termdb cannot follow a schema_translate_map: set the search_path instead")


def _parse_url(place: str | URL) -> URL:
    # The text is not repeated in these messages: where a password ends in it is unknown.
    try:
        url = make_url(place)
    except (ArgumentError, ValueError):
        raise InputError(
            "the database's URL cannot be read: write postgresql://user@host:port/database"
        ) from None
    after_the_password = f"{url.host}{url.database}{url.query.keys()}"
    if url.get_backend_name() != "sqlite" and "@" in after_the_password:
        raise InputError("the database's URL has a second @: write %40 for one in a password")
    return url


def _backend_class(name: str) -> type[Backend]:
    if name == "sqlite":
        from termdb.db.backends.sqlite.backend import SQLite

        return SQLite
    if name in ("postgresql", "postgres"):
        from termdb.db.backends.postgresql.backend import PostgreSQL

        return PostgreSQL
    raise InputError(f"termdb works with SQLite and PostgreSQL, not {name}")
