"""`termdb list`: the stored configurations."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.options import CollectionFilterOption, DbOption, completing
from termdb.cli.shared.output import Output
from termdb.cli.shared.totals import write_totals
from termdb.notation.configuration import PARITIES


def list_(
    *,
    electrons: Annotated[
        int | None, Option(metavar="N", help="List only those with N electrons.")
    ] = None,
    parity: Annotated[
        str | None,
        Option(
            metavar="P",
            help="List only one parity: even or odd.",
            autocompletion=completing(PARITIES),
        ),
    ] = None,
    term: Annotated[
        str | None,
        Option("--term", metavar="TERM", help="List only those with this term, such as 4F."),
    ] = None,
    min_levels: Annotated[
        int | None, Option(metavar="N", help="List only those with at least N levels.")
    ] = None,
    collection: CollectionFilterOption = None,
    limit: Annotated[int | None, Option(metavar="N", help="List at most N rows.")] = None,
    output: Output,
    db: DbOption = None,
) -> None:
    """List the stored configurations."""
    with connect(db) as database:
        rows = database.find_rows(electrons, parity, term, min_levels, collection, limit)
        write_totals(output, rows)
