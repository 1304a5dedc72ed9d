"""`termdb series`: the two-variable Gram-Charlier series of Pain and Poirier."""

from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.entries import SingleLookupOptions
from termdb.cli.shared.options import DbOption, allow_only_one
from termdb.cli.shared.output import Output
from termdb.cli.shared.terminal import note, say
from termdb.common.limits import MAX_ORDER
from termdb.common.table import Table
from termdb.engine.counts.statistics import orders_table


def series(
    *,
    lookup: SingleLookupOptions,
    order: Annotated[int, Option(metavar="T", help="Keep total degrees up to 2T. 1 is Gaussian.")],
    errors: Annotated[
        bool, Option("--errors", help="Show both errors for each order up to T.")
    ] = False,
    areas: Annotated[bool, Option("--areas", help="Show the area at each M_S.")] = False,
    weyl_paldus: Annotated[
        bool,
        Option("--weyl-paldus", help="Show the areas, with the Weyl-Paldus count in any format."),
    ] = False,
    coefficients: Annotated[bool, Option("--coefficients", help="Show the coefficients.")] = False,
    terms: Annotated[bool, Option("--terms", help="Show the estimate of Q(L,S).")] = False,
    moments: Annotated[
        bool, Option("--moments", help="Show the moments, worked back from the coefficients.")
    ] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Estimate P(M_L,M_S) by the two-variable Gram-Charlier series."""
    allow_only_one(
        {
            "--errors": errors,
            "--areas": areas or weyl_paldus,
            "--coefficients": coefficients,
            "--terms": terms,
            "--moments": moments,
        }
    )
    result = api.series(lookup.look_up(db), order)
    if errors:
        table = result.errors()
    elif weyl_paldus or (areas and output.for_people):
        table = result.areas()
    elif areas:
        table = _without_last_column(result.areas())  # That column is the Weyl-Paldus count.
    elif coefficients:
        table = result.coefficient_table()
    elif moments:
        table = orders_table(result.moments())
    elif terms:
        table = result.terms()
    else:
        table = result.table()
    output.write_table(table)

    best = f"the absolute error is smallest at order {result.best_order}"
    if order > result.best_order:
        say(f"warning: the series diverges, and order {order} is past its best: {best}")
    elif result.searched < MAX_ORDER // 2:
        note(f"{best} of 1 to {result.searched}")
    else:
        note(best)


def _without_last_column(table: Table) -> Table:
    return Table(table.columns[:-1], [row[:-1] for row in table])
