"""`termdb projections`: the number of states for each M_L and M_S."""

from enum import StrEnum
from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.entries import LookupOptions
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.sections import look_up_sections, make_section, write_sections
from termdb.cli.shared.tables import print_grid
from termdb.cli.shared.text import format_momentum, has_unicode
from termdb.common.columns import VIEWS
from termdb.common.table import Table
from termdb.engine.counts.statistics import Statistics


class ProjectionMethod(StrEnum):
    fast = "fast"
    recurrence = "recurrence"
    newton_girard = "newton-girard"
    partitions = "partitions"
    bell = "bell"
    l_recurrence = "l-recurrence"


def projections(
    *,
    lookup: LookupOptions,
    method: Annotated[
        ProjectionMethod,
        Option(
            metavar="NAME",
            help="fast, or one of the paper's routes: recurrence, newton-girard, partitions, "
            "bell, l-recurrence.",
        ),
    ] = ProjectionMethod.fast,
    output: Output,
    db: DbOption = None,
) -> None:
    """Count the states by their projections, P(M_L,M_S)."""
    entries = lookup.read_configurations()
    columns = VIEWS["projections"]
    if method is ProjectionMethod.fast:
        look_up_sections(output, columns, entries, db, _projection_rows, _print_projections)
        return
    # A route may refuse any entry, so all of them are computed before the first is printed.
    sections = []
    for entry in entries:
        counts = api.projections(entry.spec, method)
        statistics = Statistics.from_stored(entry.spec, projections=counts)
        sections.append(make_section(statistics, entry.ion, _projection_rows, _print_projections))
    write_sections(output, columns, sections)


def _projection_rows(statistics: Statistics) -> Table:
    return statistics.projections.table()


def _with_both_signs(projection: float) -> str:
    if projection == 0:
        return "0"
    signs = "±" if has_unicode() else "+-"
    return signs + format_momentum(projection)


def _print_projections(statistics: Statistics) -> None:
    """Print one quadrant of P as a grid, since P is even in both projections."""
    counts = statistics.projections
    ms_labels = [f"M_S={_with_both_signs(ms)}" for ms in counts.ms.tolist() if ms >= 0]
    ml_labels = [_with_both_signs(ml).rjust(4) for ml in range(counts.quadrant.shape[1])]
    print_grid(" M_L", ml_labels, ms_labels, counts.quadrant.tolist())
