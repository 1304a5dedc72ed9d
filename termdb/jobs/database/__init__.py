"""The class that `termdb.connect` returns.

Its methods that only read are in `Repository`. The others are grouped by subject in this folder.
"""

from termdb.jobs.database.administration import AdministrationMethods
from termdb.jobs.database.configurations import ConfigurationMethods
from termdb.jobs.database.lists import LevelListMethods


class Database(ConfigurationMethods, LevelListMethods, AdministrationMethods):
    """A termdb database in SQLite or PostgreSQL, as `termdb.connect` returns it.

    A method does what the command of the same name does. Counts are exact at any size. Use the
    database in a ``with`` block, or call `close` at the end.

    Parameters
    ----------
    target : path, URL or sqlalchemy.Engine, optional
        The database. By default it is the one that the environment variable TERMDB_URL names, or
        else the file termdb.sqlite. Nothing is connected to or created until it is needed.

    Raises
    ------
    InputError
        If the URL cannot be read, or is not one of SQLite or PostgreSQL.

    Examples
    --------
    >>> import termdb
    >>> with termdb.connect("atoms.sqlite") as database:
    ...     added = database.add("3d5")
    ...     database.get("3d5").n_levels
    37
    """
