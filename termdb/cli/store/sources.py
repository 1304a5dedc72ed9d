"""`termdb sources`: the stored level lists, or their versions."""

import os
from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output
from termdb.common.table import Table

_DIGITS_OF_SHA256 = 8


def sources(
    *,
    source: Annotated[
        str | None, Option(metavar="NAME", help="Show only this source's lists.")
    ] = None,
    ion: Annotated[
        str | None, Option("--ion", metavar="ION", help="Show only this ion's lists.")
    ] = None,
    history: Annotated[
        bool, Option("--history", help="Show every version, also of removed lists.")
    ] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """List the stored level lists, or their versions."""
    with connect(db) as database:
        table = database.sources(ion, history, source=source)
    if history and output.for_people:
        table = _shortened(table)
    output.write_table(table)


def _shortened(history: Table) -> Table:
    """Leave out each file's folder and most of its SHA-256, so that a row fits a terminal."""
    rows = []
    for row in history.to_dicts():
        if row["file"]:
            row["file"] = os.path.basename(row["file"])
        if row["sha256"]:
            row["sha256"] = row["sha256"][:_DIGITS_OF_SHA256]
        rows.append(tuple(row.values()))
    return Table(history.columns, rows)
