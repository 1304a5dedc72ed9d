"""`termdb plot`: a picture of one configuration's counts or series."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb.cli.shared.entries import SingleLookupOptions
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.terminal import say
from termdb.errors import InputError


class PlotKind(StrEnum):
    projections = "projections"
    terms = "terms"
    levels = "levels"
    series = "series"
    errors = "errors"


def plot(
    *,
    kind: Annotated[
        PlotKind, Argument(metavar="KIND", help="projections, terms, levels, series or errors.")
    ],
    lookup: SingleLookupOptions,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The .png, .svg or .pdf file to write.")
    ],
    order: Annotated[
        list[str] | None,
        Option(
            metavar="T",
            help="For series, the orders to draw (1,2,3). For errors, the highest order (20).",
        ),
    ] = None,
    ms: Annotated[
        str | None, Option(metavar="M", help="For series, the M_S. The default is 0 or 1/2.")
    ] = None,
    log: Annotated[bool, Option("--log", help="For series, use a logarithmic scale.")] = False,
    db: DbOption = None,
) -> None:
    """Draw P(M_L,M_S), Q(L,S), Q(J), the series or its errors."""
    if (log or ms) and kind is not PlotKind.series:
        raise InputError("--ms and --log go with series")
    if order and kind not in (PlotKind.series, PlotKind.errors):
        raise InputError("--order goes with series or errors")
    orders = _read_orders(order or [])
    statistics = lookup.look_up(db)
    from termdb import plots
    from termdb.plots.files import figure_file

    with figure_file(output) as figure:
        ax = figure.subplots()
        if kind is PlotKind.projections:
            plots.plot_projections(statistics, ax=ax)
        elif kind is PlotKind.terms:
            plots.plot_terms(statistics, ax=ax)
        elif kind is PlotKind.levels:
            plots.plot_levels(statistics, ax=ax)
        elif kind is PlotKind.series:
            plots.plot_series(statistics, orders or (1, 2, 3), ms, log, ax=ax)
        else:
            plots.plot_errors(statistics, max(orders, default=20), ax=ax)
    say(f"wrote {output}")


def _read_orders(texts: list[str]) -> list[int]:
    orders = []
    try:
        for text in texts:
            orders += [int(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--order {' '.join(texts)} is not a list such as 1,2,5") from None
    return orders
