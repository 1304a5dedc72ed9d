"""`termdb arrays`: the line counts of the stored configurations."""

from typing import Annotated

from typer import Option

from termdb.api import connect
from termdb.cli.shared.options import CollectionFilterOption, DbOption, completing
from termdb.cli.shared.summaries import describe_stored
from termdb.cli.shared.terminal import progress_bar, say
from termdb.notation.transitions import MULTIPOLES


def arrays(
    collection: CollectionFilterOption = None,
    multipole: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="E1, M1, E2, or a list such as E1,E2. The default is E1.",
            autocompletion=completing(MULTIPOLES),
        ),
    ] = None,
    db: DbOption = None,
) -> None:
    """Fill termdb_arrays for the stored pairs that a one-electron transition joins."""
    with connect(db) as database, progress_bar("counting lines") as progress:
        result = database.arrays(collection, multipole or "E1", progress=progress)
    summary = describe_stored(
        "added", new={"array": result.added}, already_stored={"array": result.already_there}
    )
    say(f"{summary}; {result.seconds:.2f} s")
