"""Commands for the statistics of Pain and Poirier: series, formulas, general shells and plots."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.cli.shared.options import Db, Format, FormatOption, UnusedDb, lookups
from termdb.cli.shared.render import emit, emit_table
from termdb.cli.shared.subjects import Config, OneIon, read_subject
from termdb.cli.shared.terminal import note, say
from termdb.common.columns import named
from termdb.common.limits import MAX_ORDER
from termdb.common.table import Table
from termdb.common.wording import counted
from termdb.engine.counts.statistics import Statistics, orders_table
from termdb.errors import InputError, require


class PlotKind(StrEnum):
    projections = "projections"
    terms = "terms"
    levels = "levels"
    series = "series"
    errors = "errors"


class Picture(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


def _look_up(config: str | None, ion: str | None, db: str | None) -> Statistics:
    spec = read_subject(config, ion)
    with lookups(db) as source:
        return source.lookup(spec)


def series(
    config: Config = None,
    *,
    order: Annotated[int, Option(metavar="T", help="Keep total degrees up to 2T; 1 is Gaussian.")],
    ion: OneIon = None,
    errors: Annotated[bool, Option("--errors", help="Both errors for each order 1...T.")] = False,
    areas: Annotated[bool, Option("--areas", help="Areas at fixed M_S.")] = False,
    weyl_paldus: Annotated[
        bool, Option("--weyl-paldus", help="The areas, with that count in csv and json too.")
    ] = False,
    coefficients: Annotated[bool, Option("--coefficients", help="The coefficients.")] = False,
    terms: Annotated[bool, Option("--terms", help="Estimated Q(L,S).")] = False,
    moments: Annotated[bool, Option("--moments", help="Moments from the coefficients.")] = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Estimate P by the two-variable Gram-Charlier series."""
    if errors + (areas or weyl_paldus) + coefficients + terms + moments > 1:
        raise InputError(
            "give only one of --errors, --areas, --coefficients, --terms and --moments"
        )
    result = api.series(_look_up(config, ion, db), order)
    if errors:
        table = result.errors()
    elif areas or weyl_paldus:
        table = result.areas()
        if not weyl_paldus and form is not Format.table:
            table = Table(table.columns[:-1], [row[:-1] for row in table])
    elif coefficients:
        table = result.coefficient_table()
    elif moments:
        table = orders_table(result.moments())
    else:
        table = result.terms() if terms else result.table()
    emit_table(form, table)
    best = f"the absolute error is smallest at order {result.best_order}"
    if order > result.best_order:
        say(f"warning: the series diverges, and order {order} is past its best: {best}")
    else:
        note(best + (f" of 1 to {result.searched}" if result.searched < MAX_ORDER // 2 else ""))


def formula(
    electrons: Annotated[int, Option(metavar="N", help="The electrons in the subshell.")],
    order: Annotated[int, Option(help="The highest total order.")] = 4,
    moments: Annotated[bool, Option("--moments", help="Moments, not cumulants.")] = False,
    latex: Annotated[bool, Option("--latex", help="LaTeX, not Python syntax.")] = False,
    form: FormatOption = Format.table,
    db: UnusedDb = None,
) -> None:
    """Derive the cumulants or moments of l^N as functions of l."""
    latex = latex or form is Format.latex
    forms = api.formula(electrons, order, moments)
    sympy = require("sympy", "symbolic")
    names = {sympy.Symbol("l"): r"\ell"}
    rows = [(*o, sympy.latex(f, symbol_names=names) if latex else str(f)) for o, f in forms.items()]
    emit(form, named("order_l order_s formula"), rows)


def shell(
    ju: Annotated[str, Argument(metavar="JU", help="The first momentum, such as 7/2.")],
    jv: Annotated[str, Argument(metavar="JV", help="The second: a spin or isospin, or 0.")],
    n: Annotated[int, Argument(metavar="N", help="The number of fermions.")],
    form: FormatOption = Format.table,
    db: UnusedDb = None,
) -> None:
    """Count the multiplets of N fermions with two angular momenta."""
    rows = [(float(u), float(v), count) for (u, v), count in api.shell(ju, jv, n).items()]
    emit(form, named("ju jv n_multiplets"), rows)


def subshells(
    max_l: Annotated[int, Option(help="The highest l.")] = 6,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write .csv, .json, .parquet, .txt or .tex."),
    ] = None,
    form: FormatOption = Format.table,
    db: UnusedDb = None,
) -> None:
    """Print the look-up table from which a code can estimate any array."""
    table = api.subshells(max_l)
    if output is None:
        emit_table(form, table)
        return
    from termdb.formats.writers import write_table

    say(f"wrote {counted(write_table(output, table), 'row')} to {output}")


def _read_orders(texts: list[str]) -> list[int]:
    try:
        return [int(word) for text in texts for word in text.split(",")]
    except ValueError:
        raise InputError(f"--order {' '.join(texts)} is not a list such as 1,2,5") from None


def plot(
    kind: Annotated[
        PlotKind, Argument(metavar="KIND", help="projections, terms, levels, series or errors.")
    ],
    config: Config = None,
    *,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf.")],
    ion: OneIon = None,
    order: Annotated[
        list[str] | None,
        Option(metavar="T", help="series: the orders, as 1,2,3. errors: the highest, as 20."),
    ] = None,
    ms: Annotated[str | None, Option(metavar="M", help="series: M_S; else the lowest.")] = None,
    log: Annotated[bool, Option("--log", help="series: a logarithmic scale.")] = False,
    db: Db = None,
) -> None:
    """Draw P, Q(L,S), Q(J), the series or its errors."""
    if kind is not PlotKind.series and (log or ms or (order and kind is not PlotKind.errors)):
        raise InputError("--ms and --log go with series, and --order with series or errors")
    orders = _read_orders(order or [])
    statistics = _look_up(config, ion, db)
    from termdb import plots
    from termdb.plots.files import figure_file

    with figure_file(output) as figure:
        ax = figure.subplots()
        if kind is PlotKind.series:
            plots.plot_series(statistics, orders or (1, 2, 3), ms, log, ax=ax)
        elif kind is PlotKind.errors:
            plots.plot_errors(statistics, max(orders, default=20), ax=ax)
        else:
            getattr(plots, f"plot_{kind}")(statistics, ax=ax)
    say(f"wrote {output}")


def paper(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Made if it does not exist.")],
    picture: Annotated[Picture, Option(help="The figures' format.")] = Picture.png,
) -> None:
    """Redraw the figures and tables of Pain and Poirier's paper."""
    from termdb.plots.paper import redraw

    for path in redraw(folder, f".{picture}"):
        say(f"wrote {path}")
