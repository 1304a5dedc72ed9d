"""The functions that open a database, and that add termdb's SQL functions to a connection."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import sqlite3

    from sqlalchemy import Connection, Engine

    from termdb.db.store import Target
    from termdb.jobs.database import Database


def connect(target: "Target" = None) -> "Database":
    """Open a SQLite or PostgreSQL database. Nothing is created until something is stored.

    Parameters
    ----------
    target : str, path, sqlalchemy.URL or sqlalchemy.Engine, optional
        The path of a SQLite file, a URL such as `postgresql://user@host/database`, or your own
        application's engine. The default is the environment variable `TERMDB_URL`, or else the
        file `termdb.sqlite` in the current folder.

    Returns
    -------
    Database
        The database. Use it in a `with` block, which closes its connections at the end.

    Raises
    ------
    InputError
        If `target` is empty, or names a PostgreSQL database but is not a URL.

    Examples
    --------
    >>> import termdb
    >>> with termdb.connect("lab.sqlite") as database:
    ...     database.add(["3d5", "3d4 4s"]).added
    ...     database.get("3d5").n_terms
    2
    16
    """
    from termdb.jobs.database import Database

    return Database(target)


def register(connection: "sqlite3.Connection | Engine | Connection") -> None:
    """Add termdb's SQL functions, such as ``termdb_n_levels``, to a connection to SQLite.

    The database need not have termdb's tables, and nothing is written to it. The functions are
    `termdb_canonical`, `termdb_n_states`, `termdb_n_terms`, `termdb_n_levels` and `termdb_n_lines`.

    If a function refuses its input, the query fails. SQLAlchemy's error then holds termdb's
    message. A `sqlite3` connection always raises the same message of its own, so termdb's goes to
    the logger ``"termdb"``, which by default prints it.

    Parameters
    ----------
    connection : sqlite3.Connection, sqlalchemy.Engine or sqlalchemy.Connection
        With SQLAlchemy, every connection of the engine gets the functions, whether it is open
        already or opened later. An engine for PostgreSQL is left as it is, because there the
        functions are a part of termdb's schema.

    Returns
    -------
    None
        The connection itself is changed.

    Raises
    ------
    InputError
        If `connection` is anything else.

    Examples
    --------
    >>> import termdb
    >>> import sqlite3
    >>> connection = sqlite3.connect(":memory:")
    >>> termdb.register(connection)
    >>> query = "SELECT termdb_n_levels('3d5 4s'), termdb_n_terms('3d3', '2D')"
    >>> connection.execute(query).fetchall()
    [(74, 2)]
    >>> connection.close()
    """
    from termdb.db.backends.sqlite import functions

    functions.register(connection)
