"""The function that opens a database."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
