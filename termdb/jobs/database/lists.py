"""The methods of `Database` that work on level lists."""

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from termdb.common.iteration import Progress, no_progress
from termdb.db.reading.repository import Repository
from termdb.errors import warn
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.notation.ion import Ion

if TYPE_CHECKING:
    from termdb.formats.source import Origin
    from termdb.jobs.load.storing import Loaded


class LevelListMethods(Repository):
    """The part of `Database` that stores level lists."""

    def load(
        self,
        files: "Origin | Iterable[Origin]",
        ion: str | Ion | None = None,
        source: str | None = None,
        *,
        replace: bool = False,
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
        from termdb.jobs.load.storing import load, read_lists

        started = time.perf_counter()
        options = ReadOptions(column, sheet, columns, reader, unit)
        lists, notes = read_lists(files, ion, source, options, skip_invalid, progress)
        warn(notes)
        return load(self.store, lists, replace, started)
