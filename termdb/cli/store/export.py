"""`termdb export`: a whole view, written to a file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.cli.shared.options import CollectionFilterOption, DbOption, completing, join_words
from termdb.cli.shared.output import FILE_ENDINGS, report_written
from termdb.common.columns import VIEWS, check_has_lists
from termdb.formats.writers import write_table

_VIEW_NAMES = [*VIEWS, "subshells"]


def export(
    view: Annotated[
        str,
        Argument(
            metavar="VIEW",
            help=f"{join_words(_VIEW_NAMES, 'or')}.",
            autocompletion=completing(_VIEW_NAMES),
        ),
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help=f"The {FILE_ENDINGS} file to write.")
    ],
    collection: CollectionFilterOption = None,
    source: Annotated[
        str | None,
        Option(metavar="NAME", help="Only this source's level lists. lab@2 is version 2 of lab."),
    ] = None,
    ion: Annotated[
        str | None, Option("--ion", metavar="ION", help="Only this ion's level lists.")
    ] = None,
    db: DbOption = None,
) -> None:
    """Write a view to a file, with exact counts."""
    if view == "subshells" and collection is None:  # This table is computed, and not stored.
        check_has_lists(view, source, ion)
        n_rows = write_table(output, api.subshells())
    else:
        with api.connect(db) as database:
            n_rows = database.export(view, output, collection, source=source, ion=ion)
    report_written(n_rows, output)
