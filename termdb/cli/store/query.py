"""Commands that read a database."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb.api import connect
from termdb.cli.lookup.show import emit_configurations
from termdb.cli.shared.options import Db, Format, FormatOption, InCollection
from termdb.cli.shared.render import emit
from termdb.cli.shared.terminal import say
from termdb.cli.statistics.theory import subshells
from termdb.common.columns import VIEWS
from termdb.common.wording import counted


def list_(
    electrons: Annotated[int | None, Option(metavar="N", help="With this many electrons.")] = None,
    parity: Annotated[str | None, Option(metavar="P", help="even or odd.")] = None,
    term: Annotated[
        str | None, Option("--term", metavar="TERM", help="With this term, such as 4F.")
    ] = None,
    min_levels: Annotated[int | None, Option(metavar="N", help="With at least N levels.")] = None,
    collection: InCollection = None,
    limit: Annotated[int | None, Option(metavar="N", help="At most N rows.")] = None,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """List the stored configurations."""
    with connect(db) as database:
        rows = database.find_rows(electrons, parity, term, min_levels, collection, limit)
        emit_configurations(form, rows)


def sql(
    query: Annotated[str, Argument(metavar="QUERY", help="One SELECT on the termdb_ views.")],
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Run a read-only SQL query."""
    with connect(db) as database, database.stream_sql(query) as (columns, rows):
        emit(form, columns, rows)


def export(
    view: Annotated[str, Argument(metavar="VIEW", help=f"{', '.join(VIEWS)}, or subshells.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="A .csv, .json, .parquet or .txt.")
    ],
    collection: InCollection = None,
    db: Db = None,
) -> None:
    """Write a view to a file, with exact counts."""
    if view == "subshells" and collection is None:
        subshells(output=output)
        return
    with connect(db) as database:
        count = database.export(view, output, collection)
    say(f"wrote {counted(count, 'row')} to {output}")
