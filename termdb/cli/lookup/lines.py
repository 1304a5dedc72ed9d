"""The command that counts the lines between two configurations or superconfigurations."""

from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.cli.shared.options import Db, Format, FormatOption, lookups
from termdb.cli.shared.render import emit
from termdb.cli.shared.subjects import read_sides
from termdb.cli.shared.terminal import note
from termdb.common.columns import VIEWS
from termdb.engine.lines.one_array import parity_allows
from termdb.notation.transitions import MULTIPOLES, read_multipoles


def lines(
    a: Annotated[
        str | None, Argument(metavar="A", help="A configuration or superconfiguration.")
    ] = None,
    b: Annotated[
        str | None, Argument(metavar="B", help="The other, or A again for the lines within it.")
    ] = None,
    ion: Annotated[
        str | None,
        Option(
            "--ion", metavar="ION", help="Its ground configuration is one side, or with no A both."
        ),
    ] = None,
    multipole: Annotated[
        list[str] | None,
        Option(
            metavar="NAME", help="Such as E1, or M1,E2,E3; else those of E1, M1, E2 that occur."
        ),
    ] = None,
    estimator: Annotated[
        str, Option(metavar="NAME", help="edgeworth, gram-charlier or bauche.")
    ] = "edgeworth",
    order: Annotated[
        int | None, Option(help="The estimate's order T; else 3, or 2 for gram-charlier.")
    ] = None,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the lines and multiplets of a transition array, and estimate them."""
    specs = read_sides([text for text in (a, b) if text is not None], ion)
    with lookups(db) as source:
        first, second = map(source.lookup, specs)
    allowed = [m for m in MULTIPOLES.values() if parity_allows(first, second, m)]
    chosen = read_multipoles(multipole) if multipole else allowed
    arrays = [api.lines(first, second, m.name, estimator, order) for m in chosen]
    if not multipole and None in (first.parity, second.parity):
        arrays = [array for array in arrays if array.n_lines] or arrays[:1]
    emit(form, VIEWS["arrays"], [array.table()[0] for array in arrays])
    for array in arrays:
        for text in array.notes:
            note(text)
