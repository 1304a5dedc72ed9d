"""The methods of `Database` that work on level lists."""

import os
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from termdb.common.iteration import Progress, no_progress
from termdb.common.table import Table
from termdb.db.ground_states import find_ion
from termdb.db.lists.changes import check_message
from termdb.db.reading.repository import Repository
from termdb.errors import warn
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.notation.ion import Ion

if TYPE_CHECKING:
    from termdb.formats.source import Origin
    from termdb.jobs.coverage.counts import Coverage
    from termdb.jobs.load.restoring import Restored
    from termdb.jobs.load.storing import Loaded


class LevelListMethods(Repository):
    """The part of `Database` that stores level lists, and keeps their history."""

    def load(
        self,
        files: "Origin | Iterable[Origin]",
        ion: str | Ion | None = None,
        source: str | None = None,
        *,
        replace: bool = False,
        origin: str | None = None,
        message: str | None = None,
        dry_run: bool = False,
        keep_original: bool = True,
        column: str | None = None,
        sheet: str | None = None,
        columns: ColumnRoles | None = None,
        reader: str | None = None,
        unit: str | None = None,
        skip_invalid: bool = False,
        progress: Progress = no_progress,
    ) -> "Loaded":
        """Store the levels in files, with their ions and configurations.

        Either all the lists are stored, or none is. A list is known by its source and its ion.
        Each file is kept, and a list that is replaced stays in the history.

        Parameters
        ----------
        files : path, DataFrame or an iterable of these
            The files or tables to read.
        ion : str or Ion, optional
            The ion, such as ``"Fe II"``, for a file that does not name it.
        source : str, optional
            The name under which the lists are stored. By default it is each file's name.
        replace : bool, default False
            Whether a list may replace a different one of the same source and ion.
        origin : {"observed", "derived", "calculated"}, optional
            How the energies were found, where the file does not say.
        message : str, optional
            Why the lists are loaded, for their history.
        dry_run : bool, default False
            Whether only to find out what would be stored. Lists that differ from the stored ones
            are then returned as replaced, even if `replace` is false.
        keep_original : bool, default True
            Whether to store the files themselves. A DataFrame is stored as CSV.
        column : str, optional
            The heading or number of the files' column of configurations.
        sheet : str, optional
            The sheet to read from a workbook.
        columns : str or mapping, optional
            The roles of the files' columns, such as ``"j=j_val,term=LS,energy=3"``.
        reader : str, optional
            The name of the reader to use. By default it is chosen by each file's content.
        unit : str, optional
            The unit of the energies, for a file that states none.
        skip_invalid : bool, default False
            Whether to skip a row that cannot be read, with a warning, and not refuse its file.
        progress : callable, optional
            A function that is called from time to time with the work done and the total.

        Returns
        -------
        Loaded
            Which lists were added, replaced or already there.

        Raises
        ------
        InputError
            If a file cannot be read, if other levels are stored under the same source and ion and
            `replace` is false, or if the database's encoding cannot hold some of the text.
        LimitError
            If a file is too large to be kept.
        SchemaError
            If the database must be upgraded before it can hold level lists.

        Examples
        --------
        >>> import termdb
        >>> with open("carbon.csv", "w") as file:
        ...     print("Configuration,Term,J,Level (cm-1)", file=file)
        ...     print("2s2 2p2,3P,0,0", file=file)
        ...     print("2s2 2p2,3P,1,16.4", file=file)
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     database.load("carbon.csv", ion="C I", source="lab").levels
        2
        """
        from termdb.formats.rows import read_origin
        from termdb.jobs.load.collecting import ListCollector
        from termdb.jobs.load.originals import LoadOptions
        from termdb.jobs.load.storing import load

        started = time.perf_counter()
        message = check_message(message)
        options = LoadOptions(
            ReadOptions(column, sheet, columns, reader, unit),
            origin=None if origin is None else read_origin(origin),
            skip_invalid=skip_invalid,
        )
        chosen_ion = find_ion(ion) if isinstance(ion, str) else ion
        collected = ListCollector(chosen_ion, source, options, keep_original)
        collected.read_all(files, progress)
        warn(collected.notes)
        result, notes = load(
            self.store, collected, started, replace=replace, message=message, dry_run=dry_run
        )
        warn(notes)
        return result

    def sources(
        self, ion: str | Ion | None = None, history: bool = False, *, source: str | None = None
    ) -> Table:
        """List the stored level lists, or their versions.

        Parameters
        ----------
        ion : str or Ion, optional
            The only ion whose lists are wanted.
        history : bool, default False
            Whether to list every version, also of the lists that were removed.
        source : str, optional
            The only source whose lists are wanted.

        Returns
        -------
        Table
            The rows of ``termdb_sources``, or with `history` those of ``termdb_history``.

        Raises
        ------
        NotStoredError
            If there is no such source.
        SchemaError
            If the database must be upgraded before it has that view.

        Examples
        --------
        >>> import termdb
        >>> from pathlib import Path
        >>> _ = Path("c_i.csv").write_text("Configuration,J,Level (cm-1)\\n2s2 2p2,1,16.4")
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     loaded = database.load("c_i.csv", source="lab")
        ...     removed = database.remove(source="lab")
        ...     [row[:5] for row in database.sources(history=True)]
        [('lab', 'C I', 1, 'loaded', 1), ('lab', 'C I', 2, 'removed', 0)]
        """
        from termdb.jobs.load.stored import list_sources

        return list_sources(self.store, source, ion, "history" if history else "sources")

    def coverage(self, source: str, ion: str | Ion | None = None) -> "Coverage":
        """Compare a stored level list with the levels that its configurations must have.

        The result is what `termdb.coverage` gives for the list's file.

        Parameters
        ----------
        source : str
            The source, such as ``"lab"``, or ``"lab@2"`` for its version 2.
        ion : str or Ion, optional
            The list's ion. It is needed if the source's lists come from several files.

        Returns
        -------
        Coverage
            The levels that are found, missing and impossible, for each configuration and J.

        Raises
        ------
        NotStoredError
            If there is no such list or version.
        InputError
            If an ion must be chosen, or if no level has both a configuration and a J.

        Examples
        --------
        >>> import termdb
        >>> from pathlib import Path
        >>> _ = Path("c_i.csv").write_text("Configuration,J,Level (cm-1)\\n2s2 2p2,1,16.4")
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     loaded = database.load("c_i.csv", source="lab")
        ...     database.coverage("lab").configurations[0].n_missing
        4
        """
        from termdb.jobs.coverage.stored import source_coverage

        return source_coverage(self.store, source, ion, self.lookup)

    def restore(
        self, source: str, ion: str | Ion | None = None, *, message: str | None = None
    ) -> "Restored":
        """Make an earlier version of level lists the current one, as a new version.

        Parameters
        ----------
        source : str
            The source and the version, such as ``"lab@2"``. With no number, each list gets its
            last version that has levels.
        ion : str or Ion, optional
            The only ion to restore. By default, each of the source's lists that has the version is.
        message : str, optional
            Why the lists are restored, for their history.

        Returns
        -------
        Restored
            Which lists were restored, and what that changed.

        Raises
        ------
        NotStoredError
            If there is no such list or version, or if the version is a removal.
        DatabaseError
            If the version is damaged.

        Examples
        --------
        >>> import termdb
        >>> from pathlib import Path
        >>> _ = Path("c_i.csv").write_text("Configuration,J,Level (cm-1)\\n2s2 2p2,1,16.4")
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     loaded = database.load("c_i.csv", source="lab")
        ...     removed = database.remove(source="lab")
        ...     database.restore("lab@1").restored
        [('lab', 'C I')]
        """
        from termdb.jobs.load.restoring import restore

        return restore(self.store, source, ion, check_message(message))

    def original(
        self,
        source: str,
        ion: str | Ion | None = None,
        output: str | os.PathLike[str] | None = None,
    ) -> bytes:
        """Return the file that a level list was loaded from, byte for byte.

        Parameters
        ----------
        source : str
            The source, such as ``"lab"``, or ``"lab@2"`` for its version 2.
        ion : str or Ion, optional
            The list's ion. It is needed only if the source's lists come from several files.
        output : path, optional
            A file to which the original is also written.

        Returns
        -------
        bytes
            The file's content. For a list that was loaded from a DataFrame, it is CSV in UTF-8.

        Raises
        ------
        NotStoredError
            If there is no such list or version, or if it was stored without its file.
        InputError
            If the source's lists come from several files, or if `output` is the database itself.
        DatabaseError
            If the stored file is damaged.

        Examples
        --------
        >>> import termdb
        >>> from pathlib import Path
        >>> _ = Path("c_i.csv").write_bytes(b"Configuration,J,Level (cm-1)\\n2s2 2p2,1,16.4")
        >>> with termdb.connect("atoms.sqlite") as database:
        ...     loaded = database.load("c_i.csv", source="lab")
        ...     database.original("lab")
        b'Configuration,J,Level (cm-1)\\n2s2 2p2,1,16.4'
        """
        from termdb.formats.writers.atomic import replacing
        from termdb.jobs.load.stored import read_original

        content = read_original(self.store, source, ion)
        if output is not None:
            self.store.refuse_own_file(output)
            with replacing(output) as temporary:
                temporary.write_bytes(content)
        return content
