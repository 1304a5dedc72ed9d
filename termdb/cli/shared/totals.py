"""The rows of `termdb_configurations`, of which people see only the main columns."""

from collections.abc import Iterable
from typing import Any

from termdb.cli.shared.output import Output
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.text import format_term
from termdb.common.columns import VIEWS
from termdb.common.table import Column, Kind, Row
from termdb.notation import Term

_NAMES = [column.name for column in VIEWS["configurations"]]
_MAIN_COLUMNS = [
    Column("configuration", Kind.CONFIGURATION),
    Column("N", Kind.INTEGER),
    Column("parity", Kind.TEXT),
    Column("states", Kind.COUNT),
    Column("terms", Kind.COUNT),
    Column("levels", Kind.COUNT),
    Column("Hund", Kind.TEXT),
]


def totals_by_name(row: Row) -> dict[str, Any]:
    """Return the cells of a row of `termdb_configurations` under the names of their columns."""
    return dict(zip(_NAMES, row, strict=True))


def _main_cells(row: Row) -> Row:
    name, _, n_electrons, parity, n_states, n_terms, n_levels, hund_term, *_ = row
    term = format_term(Term.parse(hund_term), parity)
    return name, n_electrons, parity, n_states, n_terms, n_levels, term


def write_totals(output: Output, rows: Iterable[Row], ions: Iterable[str] | None = None) -> None:
    """Write rows of `termdb_configurations`. If `ions` is given, people see each row's ion."""
    if not output.for_people:
        output.write_rows(VIEWS["configurations"], rows)
    elif ions is None:
        print_table(_MAIN_COLUMNS, map(_main_cells, rows))
    else:
        with_ions = ((ion, *_main_cells(row)) for ion, row in zip(ions, rows, strict=False))
        print_table([Column("ion", Kind.TEXT), *_MAIN_COLUMNS], with_ions)
