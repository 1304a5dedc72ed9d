"""`termdb moments`: the exact moments of the projections M_L and M_S."""

from typing import Annotated

from typer import Option

from termdb.cli.shared.entries import LookupOptions
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.sections import look_up_sections
from termdb.common.columns import VIEWS
from termdb.common.limits import DEFAULT_ORDER
from termdb.engine.counts.statistics import orders_table


def moments(
    *,
    lookup: LookupOptions,
    order: Annotated[int, Option(help="The highest total order.")] = DEFAULT_ORDER,
    output: Output,
    db: DbOption = None,
) -> None:
    """Give the exact moments of (M_L, M_S)."""
    entries = lookup.read_configurations()
    look_up_sections(
        output, VIEWS["cumulants"], entries, db, lambda each: orders_table(each.moments(order))
    )
