"""The public function that both reads a list and draws it, and so stands above the plots."""

import os
from typing import TYPE_CHECKING

from termdb.formats.options import ColumnRoles, ReadOptions

if TYPE_CHECKING:
    from termdb.db.store import Target
    from termdb.formats.source import Origin
    from termdb.jobs.compare.columns import LevelDiagram
    from termdb.jobs.database import Database
    from termdb.notation.ion import Ion


def diagram(
    file: "Origin | None" = None,
    output: str | os.PathLike[str] | None = None,
    ion: "str | Ion | None" = None,
    unit: str | None = None,
    *,
    source: str | None = None,
    db: "Database | Target" = None,
    max_energy: float | None = None,
    column: str | None = None,
    sheet: str | None = None,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    skip_invalid: bool = False,
) -> "LevelDiagram":
    """Make the level diagram of a file or a stored list, with a column for each configuration.

    Parameters
    ----------
    file : str, path or DataFrame, optional
        The file of levels, or ``"-"`` for standard input. Give either this or `source`.
    output : str or path, optional
        The .png, .svg or .pdf file to draw in. To draw on your own axes, leave it out and pass the
        result to `termdb.plots.plot_diagram`.
    ion : str or Ion, optional
        The ion, such as ``"Fe II"``. It is needed if the list names none, or holds several.
    unit : str, optional
        The unit of the energies, such as ``"cm-1"``, for a list that states none.
    source : str, optional
        The name of a stored list. ``"lab@2"`` is version 2 of ``lab``.
    db : Database, str or path, optional
        The database that holds it, or what `connect` needs to open it.
    max_energy : float, optional
        The highest energy to draw, in cm⁻¹.
    column : str, optional
        The heading or number of the file's column of configurations.
    sheet : str, optional
        The sheet of a workbook.
    columns : str or mapping, optional
        The roles of the file's columns, such as ``"j=j_val,energy=3"``.
    reader : str, optional
        The name of the reader, or its settings, or both: ``"table,header=3"``.
    skip_invalid : bool, default False
        Whether to leave out the rows that cannot be read, with a note, in place of an error.

    Returns
    -------
    LevelDiagram
        The columns, each with its levels and the number that it lacks.

    Raises
    ------
    InputError
        If the list cannot be read, is not stored, holds several ions, or has no energy to draw.
    MissingExtraError
        If `output` is given and Matplotlib is not installed.

    Examples
    --------
    >>> import termdb
    >>> from pathlib import Path
    >>> _ = Path("c_ii.csv").write_text("Configuration,J,Energy (eV)\\n2p,1/2,0\\n3s,1/2,14.4\\n")
    >>> diagram = termdb.diagram("c_ii.csv", "c_ii.png")
    >>> [(column.configuration, column.n_missing) for column in diagram.columns]
    [('1s2 2s2 3s1', 0), ('1s2 2s2 2p1', 1)]
    """
    from termdb.jobs.compare.columns import lay_out
    from termdb.jobs.compare.sides import ListsWanted, read_one

    wanted = ListsWanted.of(source, [] if file is None else [file], ion, db, skip_invalid)
    options = ReadOptions(column, sheet, columns, reader, unit)
    result = lay_out(read_one(wanted, options), max_energy)
    if output is not None:
        from termdb.plots.diagram import diagram_size, plot_diagram
        from termdb.plots.files import figure_file

        with figure_file(output, *diagram_size(result)) as figure:
            plot_diagram(result, figure.subplots())
    return result
