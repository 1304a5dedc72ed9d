"""`termdb sql`: a user's own query."""

from typing import Annotated

from typer import Argument

from termdb.api import connect
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output


def sql(
    *,
    query: Annotated[str, Argument(metavar="QUERY", help="One SELECT on the termdb_ views.")],
    output: Output,
    db: DbOption = None,
) -> None:
    """Run a read-only SQL query."""
    with connect(db) as database, database.stream_sql(query) as (columns, rows):
        output.write_rows(columns, rows)
