"""`termdb collections`: the stored collections."""

from termdb.api import connect
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output


def collections(*, output: Output, db: DbOption = None) -> None:
    """List the stored collections, each with its size as a model."""
    with connect(db) as database:
        output.write_table(database.view("models"))
