"""Functions that read a file of levels."""

from typing import TYPE_CHECKING

from termdb.formats.options import ColumnRoles, ReadOptions

if TYPE_CHECKING:
    from termdb.formats.source import Origin
    from termdb.jobs.coverage.counts import Coverage
    from termdb.jobs.inspection import Inspection
    from termdb.notation.ion import Ion


def coverage(
    path: "Origin",
    column: str | None = None,
    sheet: str | None = None,
    skip_invalid: bool = False,
    *,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
    ion: "str | Ion | None" = None,
) -> "Coverage":
    """Compare the levels in a file with those that its configurations must have.

    `Database.coverage` does the same for a stored list.

    Parameters
    ----------
    path : str, path, DataFrame or astropy Table
        The file, or ``"-"`` for standard input.
    column : str, optional
        The heading or number of the column of configurations.
    sheet : str, optional
        The sheet of a workbook.
    skip_invalid : bool, optional
        Whether to leave out the rows that cannot be read, with a note, in place of an error.
    columns : str or mapping, optional
        The roles of columns, such as ``"j=j_val,energy=3"`` or ``{"j": "j_val", "energy": 3}``.
    reader : str, optional
        The name of the reader, or its settings, or both: ``"table,header=3"``.
    unit : str, optional
        The unit of the energies, if the file states none.
    ion : str or Ion, optional
        The only ion whose levels are compared, for a file that has several.

    Returns
    -------
    Coverage
        The levels that are found, missing and impossible, for each configuration and J.

    Raises
    ------
    InputError
        If the file or one of its rows cannot be read, or it gives no J. `inspect` shows why.

    Examples
    --------
    >>> import termdb
    >>> from pathlib import Path
    >>> _ = Path("levels.csv").write_text("Configuration,Term,J\\n2p2,3P,0\\n2p2,1D,2\\n")
    >>> [each.n_missing for each in termdb.coverage("levels.csv").configurations]
    [3]
    """
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job
    from termdb.jobs.coverage.choosing import rows_to_compare

    listing = read_file(path, column, sheet, columns=columns, reader=reader, unit=unit)
    return job.coverage(rows_to_compare(listing, ion), skip_invalid=skip_invalid)


def inspect(
    path: "Origin",
    column: str | None = None,
    sheet: str | None = None,
    *,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
) -> "Inspection":
    """Show how a file is read: its reader, its columns, each guess, and the first rows.

    A file that cannot be read raises no error. The result shows how far reading got, and its
    `problems` say what stopped it.

    Parameters
    ----------
    path : str, path, DataFrame or astropy Table
        The file, or ``"-"`` for standard input.
    column : str, optional
        The heading or number of the column of configurations.
    sheet : str, optional
        The sheet of a workbook.
    columns : str or mapping, optional
        The roles of columns, such as ``"j=j_val,energy=3"`` or ``{"j": "j_val", "energy": 3}``.
    reader : str, optional
        The name of the reader, or its settings, or both: ``"table,header=3"``.
    unit : str, optional
        The unit of the energies, if the file states none.

    Returns
    -------
    Inspection
        What each step of reading found.

    Raises
    ------
    InputError
        If an option is not understood.

    Examples
    --------
    >>> import termdb
    >>> from pathlib import Path
    >>> _ = Path("levels.csv").write_text("Configuration;spin;E (eV)\\n2p;1/2;0\\n2p;3/2;0.008\\n")
    >>> inspection = termdb.inspect("levels.csv", columns="j=spin")
    >>> inspection.reader, inspection.layout.separator, inspection.layout.header_line
    ('table', 'semicolon', 1)
    >>> [column.role for column in inspection.layout.columns]
    ['configuration', 'j', 'energy']
    >>> inspection.rows[1]
    (3, '2p1', None, '3/2', '0.008', None, 'eV', None, None)
    """
    from termdb.jobs.inspection import inspect_file

    return inspect_file(path, ReadOptions(column, sheet, columns, reader, unit))
