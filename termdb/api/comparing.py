"""The function that compares two level lists."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from termdb.formats.options import ColumnRoles, ReadOptions

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.formats.source import Origin
    from termdb.jobs.compare.comparison import Comparison
    from termdb.jobs.database import Database
    from termdb.notation.ion import Ion


def compare(
    a: "Origin | None" = None,
    b: "Origin | None" = None,
    ion: "str | Ion | None" = None,
    unit: str | None = None,
    *,
    source: str | Sequence[str] | None = None,
    db: "Database | Target" = None,
    column: str | None = None,
    sheet: str | None = None,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    options_for: str | None = None,
    skip_invalid: bool = False,
) -> "Comparison":
    """Pair the levels of two lists of the same ion, and give the differences of their energies.

    Give two files, one `source` and one file, or two sources. Stored lists come first, so with one
    of each, the stored list is A and the file is B.

    Parameters
    ----------
    a, b : str, path or DataFrame, optional
        The files, or ``"-"`` for standard input.
    ion : str or Ion, optional
        The ion, such as ``"Fe II"``. By default, every ion that both lists have is compared.
    unit : str, optional
        The unit of the energies, such as ``"cm-1"``, for a list that states none.
    source : str or sequence of str, optional
        The names of one or two stored lists. ``"lab@2"`` is version 2 of ``lab``.
    db : Database, str or path, optional
        The database that holds them, or what `connect` needs to open it.
    column : str, optional
        The heading or number of the files' column of configurations.
    sheet : str, optional
        The sheet of a workbook.
    columns : str or mapping, optional
        The roles of the files' columns, such as ``"j=j_val,energy=3"``.
    reader : str, optional
        The name of the reader, or its settings, or both: ``"table,header=3"``.
    options_for : {"a", "b"}, optional
        The one list that `unit`, `column`, `sheet`, `columns` and `reader` describe. By default
        they describe both.
    skip_invalid : bool, default False
        Whether to leave out the rows that cannot be read, with a note, in place of an error.

    Returns
    -------
    Comparison
        The pairs, the levels that have no partner, and notes on both.

    Raises
    ------
    InputError
        If there are not two lists, if one cannot be read or is not stored, if they have no ion in
        common, or if the unit of an energy is unknown.

    Examples
    --------
    >>> import termdb
    >>> from pathlib import Path
    >>> heading = "Configuration,Term,J,Energy (cm-1)\\n"
    >>> _ = Path("seen.csv").write_text(heading + "2p2,3P,2,306.2\\n2p2,1D,2,20273.3\\n")
    >>> _ = Path("theory.csv").write_text(heading + "1s2 2s2 2p2,1D,2,20500\\n")
    >>> comparison = termdb.compare("seen.csv", "theory.csv", ion="O III")
    >>> for row in comparison.table().to_dicts():
    ...     print(row["label_a"], row["difference"], row["matched_by"])
    2p2 3P None None
    2p2 1D 226.7 label
    """
    from termdb.jobs.compare.comparison import compare_sides
    from termdb.jobs.compare.sides import ListsWanted, read_two

    files = [file for file in (a, b) if file is not None]
    wanted = ListsWanted.of(source, files, ion, db, skip_invalid)
    options = ReadOptions(column, sheet, columns, reader, unit)
    return compare_sides(*read_two(wanted, options, options_for))
