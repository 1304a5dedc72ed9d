"""The methods of `Database` that set up, check, export and copy a database."""

import os
from typing import TYPE_CHECKING

from termdb.common.integers import Integer, whole_or_none
from termdb.common.iteration import Progress, no_progress
from termdb.db.reading.repository import Repository
from termdb.db.store import Store, Target
from termdb.errors import warn
from termdb.notation.ion import Ion

if TYPE_CHECKING:
    from termdb.jobs.copying import Copied
    from termdb.jobs.verify.results import Verification


class AdministrationMethods(Repository):
    """The part of `Database` that looks after the database as a whole."""

    def export(
        self,
        view: str,
        path: str | os.PathLike[str],
        collection: str | None = None,
        *,
        source: str | None = None,
        ion: str | Ion | None = None,
    ) -> int:
        """Write a view to a file, in memory that does not grow with the number of rows.

        Parameters
        ----------
        view : str
            The view's name, with or without ``termdb_``.
        path : path
            The file to write. Its suffix chooses the format: .csv, .json, .parquet, .txt or .tex.
        collection : str, optional
            A collection to which the rows are restricted.
        source : str, optional
            The only source whose level lists are wanted, or ``"lab@2"`` for version 2 of ``lab``.
            Its lists are held in memory.
        ion : str or Ion, optional
            The only ion whose level lists are wanted.

        Returns
        -------
        int
            The number of rows written.

        Raises
        ------
        InputError
            If the view or the suffix is unknown, if the path is the database itself, or if a source
            or an ion is given for a view that is not about level lists.
        NotStoredError
            If there is no such collection, list or version.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("carbon.sqlite") as database:
        ...     added = database.add("2p2")
        ...     database.export("terms", "terms.csv")
        3
        """
        from termdb.formats.writers import writer_for_path
        from termdb.jobs.export import export

        writer_for_path(path)
        self.store.refuse_own_file(path)
        with self.stream(view, collection) as stream:
            return export(stream, path, source, ion)

    def verify(
        self,
        sample: Integer | None = None,
        repair: bool = False,
        *,
        progress: Progress = no_progress,
    ) -> "Verification":
        """Check the stored counts against an independent calculation, and check the level lists.

        Parameters
        ----------
        sample : int, optional
            How many patterns, chosen at random, to compute again. By default all are. The others
            are still checked against the sum rules.
        repair : bool, default False
            Whether to compute damaged rows afresh, and delete rows that belong to nothing. A
            damaged level list is rebuilt from its history or from its original file.
        progress : callable, optional
            A function that is called from time to time with the work done and the total.

        Returns
        -------
        Verification
            What was checked, and the problems that were found or repaired.

        Raises
        ------
        DatabaseError
            If the database cannot be read, or cannot be written for a repair.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     added = database.add("3d5")
        ...     database.verify().problems
        []
        """
        from termdb.jobs.load.checks import check_lists
        from termdb.jobs.verify.check import verify

        size = whole_or_none(sample, "the size of the sample")
        result = verify(self.store, size, repair, progress)
        check_lists(self.store, result, repair)
        return result

    def copy(
        self,
        target: Target,
        collection: str | None = None,
        *,
        source: str | None = None,
        ion: str | Ion | None = None,
        jobs: Integer | None = 1,
        progress: Progress = no_progress,
    ) -> "Copied":
        """Merge this database, or one of its collections, into another database.

        The counts are computed afresh there. Each level list gets the versions that the target
        lacks, so repeating a copy keeps a backup up to date. The target loses no version of a list.

        Parameters
        ----------
        target : path, URL or sqlalchemy.Engine
            The database to write. A SQLite file and the tables are created if need be.
        collection : str, optional
            The only collection to copy, with the ions, arrays and level lists within it.
        source : str, optional
            The only source whose level lists are copied, with their ions and configurations.
            ``"lab@2"`` leaves out the versions after the second.
        ion : str or Ion, optional
            The only ion of that source to copy.
        jobs : int or None, default 1
            The number of processes that compute. With None, termdb chooses it.
        progress : callable, optional
            A function that is called from time to time with the work done and the total.

        Returns
        -------
        Copied
            What was new to the target.

        Raises
        ------
        InputError
            If the target is this database, or if its encoding cannot hold some of the text.
        DatabaseError
            If this database is damaged, or if the target has a list whose history has diverged.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("laptop.sqlite") as database:
        ...     added = database.add(["2p2", "2p3"])
        ...     database.copy("backup.sqlite").added
        2
        """
        from termdb.jobs.copying import copy
        from termdb.jobs.load.copying import ListChoice

        with Store(target) as store:
            return copy(self, store, ListChoice(collection, source, ion), jobs, progress)

    def init(self) -> bool:
        """Create termdb's tables and views, if the database has none.

        Returns
        -------
        bool
            True if they were created, and False if they were already there.

        Raises
        ------
        DatabaseError
            If the database cannot be written, or has a schema that this termdb cannot use.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("new.sqlite") as database:
        ...     database.init(), database.init()
        (True, False)
        """
        return self.store.create_schema(asked_for=True)

    def upgrade(self) -> str | None:
        """Migrate the database to the current schema, in one transaction.

        Returns
        -------
        str or None
            The revision that was there before, or None if the tables had to be created.

        Raises
        ------
        SchemaError
            If the database comes from a newer termdb.

        Examples
        --------
        >>> import termdb
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     created = database.init()
        ...     database.upgrade() == database.status().schema
        True
        """
        return self.store.upgrade()

    def grant(self, role: str, write: bool = False) -> None:
        """Let an existing PostgreSQL role read, or also write. This replaces its earlier grant.

        Parameters
        ----------
        role : str
            The role's name.
        write : bool, default False
            Whether the role may also add, load and remove.

        Raises
        ------
        InputError
            If there is no such role, if it owns the tables, or if the database is SQLite.
        DatabaseError
            If the caller does not own termdb's tables.
        """
        self.store.require_schema()
        notes = self.store.write(lambda tx: tx.grant(role, write))
        warn(notes)
