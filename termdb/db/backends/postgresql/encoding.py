"""Text that a PostgreSQL database cannot hold, because its encoding is not UTF8.

The server is asked which characters it can hold, since its tables differ from Python's codecs.
A database in SQL_ASCII converts nothing, so it holds any text as the bytes of its UTF-8.
"""

from collections.abc import Iterable

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from termdb.db.backends.postgresql.errors import UNTRANSLATABLE_CHARACTER, sql_state
from termdb.errors import InputError
from termdb.notation.size import abridge

_HOLD_ANY_TEXT = ("UTF8", "SQL_ASCII")
_ENCODINGS = text("SELECT current_setting('server_encoding'), current_setting('client_encoding')")
_ECHO = text("SELECT CAST(:sample AS text)")


def require_storable(connection: Connection, values: Iterable[object]) -> None:
    """Refuse the first text that would not come back unchanged. Other values are ignored."""
    server_encoding, client_encoding = connection.execute(_ENCODINGS).one()
    if server_encoding in _HOLD_ANY_TEXT and client_encoding == "UTF8":
        return
    examples = _example_of_each_character(values)
    if not examples or _comes_back(connection, "".join(examples)):
        return
    for character, example in examples.items():
        if not _comes_back(connection, character):
            raise InputError(_refusal(example, character, server_encoding, client_encoding))


def _example_of_each_character(values: Iterable[object]) -> dict[str, str]:
    """Map each character outside ASCII to the first text that has it."""
    examples: dict[str, str] = {}
    for value in values:
        if not isinstance(value, str) or value.isascii():
            continue
        for character in value:
            if not character.isascii():
                examples.setdefault(character, value)
    return examples


def _comes_back(connection: Connection, sample: str) -> bool:
    """Return whether the server accepts the text and gives it back unchanged."""
    try:
        # Without a savepoint, a refusal would end the caller's transaction.
        with connection.begin_nested():
            return bool(connection.scalar(_ECHO, {"sample": sample}) == sample)
    except UnicodeEncodeError:
        return False
    except DBAPIError as error:
        if sql_state(error.orig) == UNTRANSLATABLE_CHARACTER:
            return False
        raise


def _refusal(example: str, character: str, server_encoding: str, client_encoding: str) -> str:
    problem = f"{abridge(example, 200)!r} has the character {character!r} (U+{ord(character):04X})"
    if client_encoding in ("UTF8", server_encoding) and server_encoding not in _HOLD_ANY_TEXT:
        return (
            f"{problem}, which this database's encoding, {server_encoding}, cannot hold: write it "
            "without that character, or use a database made with `createdb --encoding=UTF8 "
            "--template=template0`"
        )
    return (
        f"{problem}, which this connection's encoding, {client_encoding}, cannot carry: set "
        "client_encoding=utf8 in the database's URL"
    )
