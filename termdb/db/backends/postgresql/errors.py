"""What PostgreSQL's errors mean to a job, and what the user can do about them."""

import re
from typing import Any

from termdb.db.backends.base import Failure

# A refused connection comes without a code. The last is PgBouncer's wording.
_NO_ROOM = re.compile(r"(too many (connections|clients)|remaining connection slots|no more conn).*")

_HINTS = {
    "23503": ": a row that this role cannot see uses it. Nothing was removed",
    "25006": ": the server, database or role is set to be read-only",
    "25P03": ": the server limits how long a result may wait to be read",
    "42501": ": the owner of termdb's tables can run `termdb db grant`, and alone can upgrade them",
    "53100": ". What was committed is whole: make room, and run the same command again",
    "57014": ". What was committed is whole; `statement_timeout` sets the server's limit",
}
_POOLED = ": behind a pooler, give the Engine connect_args={'prepare_threshold': None}"
_HINTS |= {"26000": _POOLED, "42P05": _POOLED}
_HOST_TABLE = (
    ": `remove` must see what that table uses. Its owner can GRANT SELECT on its column that "
    "refers to termdb"
)


def diagnose(error: BaseException, dbapi: Any) -> tuple[Failure, str] | None:
    if not isinstance(error, dbapi.Error):
        return None
    state = getattr(error, "sqlstate", None) or getattr(error, "pgcode", None) or ""
    message = " ".join(str(error).strip().splitlines()[0].split()) if str(error) else repr(error)
    if state in ("40001", "40P01", "55P03"):  # Serialisation, deadlock, lock timeout.
        return Failure.BUSY, "other writers are in the way"
    unreachable = not state and isinstance(error, dbapi.OperationalError | dbapi.InterfaceError)
    if unreachable and (full := _NO_ROOM.search(message)):
        return Failure.FULL, f"the server's limit on connections is reached ({full[0]})"
    hint = _HINTS.get(state, "")
    if unreachable or state.startswith(("08", "57P", "25P03")):
        return Failure.LOST, message + hint
    if state == "42501" and "table" in message and "termdb_" not in message:
        hint = _HOST_TABLE
    elif state == "42501" and "for schema" in message:
        hint += ". For a host's schema, its owner can GRANT USAGE ON SCHEMA"
    return Failure.FATAL, message + hint
