"""`termdb lines`: the lines between two configurations or superconfigurations."""

from typing import Annotated

from typer import Argument, Option

from termdb.cli.shared.entries import read_specs
from termdb.cli.shared.options import DbOption, completing
from termdb.cli.shared.output import Output
from termdb.cli.shared.stored import open_counts
from termdb.cli.shared.terminal import note, slow_progress
from termdb.common.columns import VIEWS
from termdb.engine.lines.estimates import DEFAULT_ORDERS
from termdb.engine.lines.one_array import arrays_by_multipole
from termdb.errors import InputError
from termdb.notation import Configuration, Spec
from termdb.notation.cores import abbreviate
from termdb.notation.transitions import MULTIPOLES, read_multipoles


def lines(
    *,
    a: Annotated[
        str | None, Argument(metavar="A", help="A configuration or superconfiguration.")
    ] = None,
    b: Annotated[
        str | None, Argument(metavar="B", help="The other side, or A again for lines within A.")
    ] = None,
    ion: Annotated[
        str | None,
        Option(
            "--ion",
            metavar="ION",
            help="Use its ground configuration as one side, or as both if there is no A.",
        ),
    ] = None,
    multipole: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Such as E1, or M1,E2,E3. The default is each of E1, M1 and E2 that occurs.",
            autocompletion=completing(MULTIPOLES),
        ),
    ] = None,
    estimator: Annotated[
        str,
        Option(
            metavar="NAME",
            help="edgeworth, gram-charlier or bauche.",
            autocompletion=completing(DEFAULT_ORDERS),
        ),
    ] = "edgeworth",
    order: Annotated[
        int | None, Option(help="The estimate's order T. The default is 3, or 2 for gram-charlier.")
    ] = None,
    output: Output,
    db: DbOption = None,
) -> None:
    """Count the lines and multiplets of a transition array, and estimate them."""
    sides = _read_sides([text for text in (a, b) if text is not None], ion)
    with open_counts(db) as counts:
        first, second = map(counts.lookup, sides)
    chosen = read_multipoles(multipole or [])
    with slow_progress():
        arrays = arrays_by_multipole(first, second, chosen, estimator, order)
    output.write_rows(VIEWS["arrays"], [array.table()[0] for array in arrays])
    for array in arrays:
        for text in array.notes:
            note(text)


def _read_sides(texts: list[str], ion_name: str | None) -> list[Spec]:
    """Return the two sides of the array. An ion's ground configuration is the first."""
    if ion_name is None:
        if len(texts) < 2:
            raise InputError("give both sides of the array, A and B, or an --ion")
        return read_specs(texts)
    if len(texts) > 1:
        raise InputError("with --ion, its ground configuration is one side: give only the other")
    from termdb.db.ground_states import find_ion
    from termdb.jobs.load.cores import with_core

    ion = find_ion(ion_name)
    ground = Configuration.from_canonical(ion.configuration)
    other = read_specs(texts)[0] if texts else ground
    if isinstance(other, Configuration):
        full_name = with_core(other, ion)
        if full_name and full_name != str(other):
            note(f"{other} is taken with the closed core of {ion.name}, as {abbreviate(full_name)}")
            other = Configuration.from_canonical(full_name)
    return [ground, other]
