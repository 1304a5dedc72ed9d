"""Turn an astropy Table into rows of text, with each column's unit in its heading."""

from typing import Any

from termdb.formats.sheets import Sheet, visible


def is_astropy_table(value: object) -> bool:
    """Return whether a value is an astropy Table or QTable, without importing astropy."""
    return hasattr(value, "colnames") and hasattr(value, "itercols")


def table_cells(table: Any, as_written: dict[str, list[str]] | None = None) -> Sheet:
    """Return the headings and then the rows of a table. A masked cell is empty.

    `as_written` has, by a column's name, the file's own text of its cells. That keeps every digit.
    """
    headings = []
    columns = []
    for name in table.colnames:
        column = table[name]
        headings.append(_heading(name, getattr(column, "unit", None)))
        columns.append(_texts(column, (as_written or {}).get(name)))
    return [headings, *map(list, zip(*columns, strict=True))]


def _heading(name: str, unit: Any) -> str:
    if unit is None or not str(unit):
        return name
    try:
        text = unit.to_string("cds")  # This writes cm-1, where the default is 1 / cm.
    except (ValueError, TypeError):
        text = str(unit)
    return f"{name} ({text})"


def _texts(column: Any, as_written: list[str] | None) -> list[str]:
    import numpy

    if hasattr(column, "to_value") and hasattr(column, "unit"):  # It is a QTable's Quantity.
        column = column.value
    if not isinstance(column, numpy.ndarray) or column.ndim != 1:
        return [_as_text(value) for value in column]
    values = numpy.asarray(getattr(column, "unmasked", column))
    is_empty = numpy.broadcast_to(getattr(column, "mask", False), values.shape)
    if values.dtype.kind == "f":
        is_empty = is_empty | numpy.isnan(values)
    is_number = values.dtype.kind in "fiu"
    cells = as_written if is_number and as_written else values
    return ["" if empty else _as_text(value) for value, empty in zip(cells, is_empty, strict=True)]


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return visible(str(value)).strip()
