"""`termdb terms`: the number of LS terms for each L and S."""

from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.entries import LookupOptions
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.sections import look_up_sections
from termdb.cli.shared.tables import print_grid
from termdb.cli.shared.text import format_momentum, format_term, print_wrapped
from termdb.common.columns import VIEWS, named
from termdb.common.table import Row, Table
from termdb.engine.counts.results import term_cells
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.terms import check_one_subshell
from termdb.notation import as_configuration
from termdb.notation.momentum import LETTERS

_MOST_TERMS_LISTED = 20


def terms(
    *,
    lookup: LookupOptions,
    seniority: Annotated[
        bool, Option("--seniority", help="Split the terms of one open subshell by seniority.")
    ] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Count the LS terms, Q(L,S)."""
    entries = lookup.read_configurations()
    if not seniority:
        look_up_sections(output, VIEWS["terms"], entries, db, _term_rows, _print_terms)
        return
    for entry in entries:
        check_one_subshell(as_configuration(entry.spec))
    columns = VIEWS["terms"] + named("seniority")
    look_up_sections(
        output, columns, entries, db, lambda each: _seniority_rows(each, output.for_people)
    )


def _term_rows(statistics: Statistics) -> Table:
    return statistics.terms.table()


def _seniority_rows(statistics: Statistics, typeset: bool) -> list[Row]:
    rows = []
    for (term, seniority), count in api.seniority(statistics).items():
        name, *momenta = term_cells(term)
        if typeset:
            name = format_term(term, statistics.parity)
        rows.append((name, *momenta, count, seniority))
    return rows


def _l_label(l: int) -> str:
    letter = LETTERS[l].upper() if l < len(LETTERS) else ""
    return f"{l:>2} {letter}"


def _print_terms(statistics: Statistics) -> None:
    """Print Q(L,S) as a grid, and then a list of the terms if that is short."""
    grid = statistics.term_grid
    n_spins, n_ls = grid.shape
    lowest_spin = statistics.projections.odd / 2
    spin_labels = [f"S={format_momentum(lowest_spin + step)}" for step in range(n_spins)]
    print_grid(" L", [_l_label(l) for l in range(n_ls)], spin_labels, grid.tolist())
    if (grid != 0).sum() > _MOST_TERMS_LISTED:
        return
    words = []
    for term, count in statistics.terms.items():
        name = format_term(term, statistics.parity)
        words.append(name if count == 1 else f"{name}({count})")
    print()
    print_wrapped(" ".join(words), indent="")
