"""What a user can say about a file, so that termdb need not guess it."""

from collections.abc import Mapping
from dataclasses import dataclass

# Either text such as "j=j_val,energy=3", or a mapping from each role to a heading or a number.
ColumnRoles = str | Mapping[str, str | int]


@dataclass(frozen=True)
class ReadOptions:
    """The options of every command and function that reads a file.

    They are kept as they were given. `overrides.parse_overrides` checks them.

    Attributes
    ----------
    column : str or None
        The heading or number of the column that holds the configurations.
    sheet : str or None
        The sheet of a workbook.
    columns : str, mapping or None
        The roles of columns, such as ``"j=j_val,term=LS,energy=3"``.
    reader : str or None
        The name of the reader to use, or its settings, or both: ``"table,header=3"``.
    unit : str or None
        The unit of the energies, for a file that states none.
    """

    column: str | None = None
    sheet: str | None = None
    columns: ColumnRoles | None = None
    reader: str | None = None
    unit: str | None = None


NO_OPTIONS = ReadOptions()
