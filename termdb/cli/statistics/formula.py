"""`termdb formula`: the cumulants or moments of a subshell, as functions of l."""

from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.options import UnusedDbOption
from termdb.cli.shared.output import Output
from termdb.common.columns import named
from termdb.errors import require


def formula(
    *,
    electrons: Annotated[int, Option(metavar="N", help="The number of electrons in the subshell.")],
    order: Annotated[int, Option(help="The highest total order.")] = 4,
    moments: Annotated[bool, Option("--moments", help="Derive moments, not cumulants.")] = False,
    latex: Annotated[bool, Option("--latex", help="Write LaTeX, not Python's syntax.")] = False,
    output: Output,
    db: UnusedDbOption = None,
) -> None:
    """Derive the cumulants or moments of l^N as functions of l."""
    formulas = api.formula(electrons, order, moments)
    sympy = require("sympy", "symbolic")
    symbol_names = {sympy.Symbol("l"): r"\ell"}
    rows = []
    for (order_l, order_s), expression in formulas.items():
        if latex or output.chosen_format == "latex":
            text = sympy.latex(expression, symbol_names=symbol_names)
        else:
            text = str(expression)
        rows.append((order_l, order_s, text))
    output.write_rows(named("order_l order_s formula"), rows)
