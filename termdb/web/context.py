"""What a page is given: the parameters in its address, and the database."""

from collections.abc import Callable
from typing import TypeVar

from flask import current_app, request

from termdb.db import schema
from termdb.db.backends import Transaction
from termdb.errors import InputError, NoSchemaError
from termdb.jobs.database import Database

Result = TypeVar("Result")


def parameter(name: str, example: str) -> str:
    """Return a parameter that the page needs. `example` shows a value in the error."""
    text = request.args.get(name, "")
    if not text.strip():
        raise InputError(f"this page needs {name}= in its address, as in {name}={example}")
    return text


def optional_parameter(name: str) -> str | None:
    """Return a parameter, or None if it is absent or an empty field of a form."""
    return request.args.get(name, "").strip() or None


def served_database() -> Database:
    """Return the database that the pages show."""
    database: Database = current_app.extensions["termdb"]
    return database


def read_database(work: Callable[[Transaction], Result]) -> Result:
    """Run `work` on one snapshot. The transaction ends before any of the page is sent."""

    def checked(tx: Transaction) -> Result:
        # A name that the database's encoding lacks would fail inside a query, less clearly.
        names = [request.args.get(name, "") for name in ("source", "name", "a", "b")]
        if not "".join(names).isascii():
            tx.require_storable(names)
        return work(tx)

    return served_database().store.read(checked)


def read_if_present(work: Callable[[Transaction], Result], otherwise: Result) -> Result:
    """Run `work` on one snapshot, or return `otherwise` if there is no termdb database."""
    try:
        return read_database(work)
    except NoSchemaError:
        return otherwise


def require_lists(tx: Transaction, database: Database) -> None:
    """Refuse a database that must be upgraded before its level lists can be shown."""
    schema.require(tx, database.store.name, schema.LATER["termdb_energies"])
