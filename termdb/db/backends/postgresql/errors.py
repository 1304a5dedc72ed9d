"""What PostgreSQL's errors mean to a job, and what the user can do about them.

The five-character codes are SQLSTATEs. Their first two characters name a class of errors.
"""

import re
from typing import Any

from termdb.common.wording import advice
from termdb.db.backends.base import Diagnosis, Failure, run_again

UNTRANSLATABLE_CHARACTER = "22P05"
INSUFFICIENT_PRIVILEGE = "42501"
# These are a failure to serialise, a deadlock, and a wait for a lock that timed out.
_BUSY_STATES = ("40001", "40P01", "55P03")
# These are a broken connection, a server that shuts down, and a session ended for idling.
_LOST_STATES = ("08", "57P", "25P03")

# A refused connection comes without a code. The last of these wordings is PgBouncer's.
_NO_ROOM = re.compile(r"(too many (connections|clients)|remaining connection slots|no more conn).*")

_POOLER_HINT = ": behind a pooler, give the Engine connect_args={'prepare_threshold': None}"
_HINTS = {
    "22021": ": the database holds or was sent bytes that are not text in that encoding. If "
    "another program wrote them, set client_encoding in the URL to the encoding that it used",
    UNTRANSLATABLE_CHARACTER: ": termdb can use any text if the database's encoding and the "
    "connection's client_encoding are both UTF8",
    "23503": ": a row that this role cannot see uses it. Nothing was removed",
    "25006": ": the server, database or role is set to be read-only",
    "25P03": ": the server limits how long a result may wait to be read",
    "26000": _POOLER_HINT,
    "42P05": _POOLER_HINT,
    "57014": ". What was committed is whole; `statement_timeout` sets the server's limit",
}


def sql_state(error: BaseException | None) -> str:
    """Return the SQLSTATE of an error from psycopg 3 or 2, or an empty string if it has none."""
    return getattr(error, "sqlstate", None) or getattr(error, "pgcode", None) or ""


def diagnose(error: BaseException, dbapi: Any) -> Diagnosis | None:
    """Classify and word an error. Return None if it does not come from the driver `dbapi`."""
    if not isinstance(error, dbapi.Error):
        return None
    state = sql_state(error)
    message = _first_line(error)
    if state in _BUSY_STATES:
        return Diagnosis(Failure.BUSY, "other writers are in the way")

    unreachable = not state and isinstance(error, dbapi.OperationalError | dbapi.InterfaceError)
    no_room = _NO_ROOM.search(message)
    if unreachable and no_room:
        cause = f"the server's limit on connections is reached ({no_room[0]})"
        return Diagnosis(Failure.FULL, cause)

    cause = message + _hint(state, message)
    if unreachable or state.startswith(_LOST_STATES):
        return Diagnosis(Failure.LOST, cause)
    return Diagnosis(Failure.FATAL, cause)


def _first_line(error: BaseException) -> str:
    lines = str(error).strip().splitlines()
    if not lines:
        return repr(error)
    return " ".join(lines[0].split())


def _hint(state: str, message: str) -> str:
    """Return the advice to append to the server's message, which may be none."""
    if state == INSUFFICIENT_PRIVILEGE:
        return _privilege_hint(message)
    if state == "53100":  # The server's disk is full.
        return f". What was committed is whole: make room, and {run_again()}"
    return _HINTS.get(state, "")


def _privilege_hint(message: str) -> str:
    is_about_host_table = "table" in message and "termdb_" not in message
    if is_about_host_table:
        return (
            ": `remove` must see what that table uses. Its owner can GRANT SELECT on its column "
            "that refers to termdb"
        )
    grant = advice(command_line="run `termdb db grant`", python="call `grant()`")
    hint = f": the owner of termdb's tables can {grant}, and alone can upgrade them"
    if "for schema" in message:
        hint += ". For a host's schema, its owner can GRANT USAGE ON SCHEMA"
    return hint
