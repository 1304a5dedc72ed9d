"""Commands that read what the database holds, and compute the rest without storing it."""

import shutil
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import chain, islice
from typing import Annotated

from typer import Argument, Option

from termdb import api
from termdb.cli.options import (
    Configs,
    Db,
    Force,
    Format,
    FormatOption,
    Lookups,
    lookups,
    read_all,
    read_specs,
)
from termdb.cli.render import emit, half, has_unicode, print_grid, print_table, symbol
from termdb.cli.terminal import counted, note
from termdb.columns import VIEWS, named
from termdb.engine.counts.results import term_cells
from termdb.engine.counts.statistics import Statistics, orders_table
from termdb.engine.lines.one_array import parity_allows
from termdb.iteration import chunks
from termdb.limits import DEFAULT_ORDER
from termdb.notation import Configuration, Spec, Term
from termdb.notation.cores import abbreviate
from termdb.notation.jumps import MULTIPOLES, read_multipole
from termdb.notation.momentum import LETTERS
from termdb.table import Column, Row

Order = Annotated[int, Option(help="The highest total order.")]
_CARDS = 3


class Method(StrEnum):
    fast = "fast"
    recurrence = "recurrence"
    newton_girard = "newton-girard"
    partitions = "partitions"
    bell = "bell"
    l_recurrence = "l-recurrence"


def _look_up(texts: list[str], db: str | None) -> list[Statistics]:
    specs = read_specs(texts)
    with lookups(db) as source:
        return [source.lookup(spec) for spec in specs]


def _headline(c: Statistics) -> str:
    counts = (
        counted(c.n_states, "state"),
        counted(c.n_terms, "term"),
        counted(c.n_levels, "level"),
    )
    facts = (
        [c.parity, *counts, f"Hund's term {symbol(c.hund_term, c.parity)}"] if c.parity else counts
    )
    text = f"{abbreviate(str(c.configuration))}: {', '.join(facts)}"
    width = shutil.get_terminal_size().columns
    return textwrap.fill(text, width, subsequent_indent="  ", break_long_words=False)


def _emit_each(
    form: Format,
    columns: Sequence[Column],
    results: Sequence[tuple[object, str, Iterable[Row]]],
    draw: Callable[[int], None] | None = None,
) -> None:
    """Each result is a configuration, its headline, and its rows without the first column."""
    if form is not Format.table:
        emit(form, columns, ((str(name), *row) for name, _, rows in results for row in rows))
        return
    for i, (_, headline, rows) in enumerate(results):
        print("\n" * (i > 0) + headline)
        if draw:
            draw(i)
        else:
            print()
            print_table(columns[1:], rows)


def _emit_statistics(
    form: Format,
    columns: Sequence[Column],
    found: list[Statistics],
    rows: Callable[[Statistics], Iterable[Row]],
    draw: Callable[[Statistics], None] | None = None,
) -> None:
    results = [(c.configuration, _headline(c), rows(c)) for c in found]
    _emit_each(form, columns, results, draw and (lambda i: draw(found[i])))


def emit_configurations(form: Format, rows: Iterable[Row]) -> None:
    """Rows of `termdb_configurations`. People get only the main columns."""
    columns = VIEWS["configurations"]
    if form is not Format.table:
        emit(form, columns, rows)
        return
    pretty = ((*row[:7], symbol(Term.parse(row[7]), row[3]), *row[8:]) for row in rows)
    short = [columns[0], Column("N", columns[2].kind), columns[3]]
    short += [Column(name, columns[4].kind) for name in ("states", "terms", "levels", "Hund")]
    print_table(short, ((row[0], *row[2:8]) for row in pretty))


def _summaries(source: Lookups, names: Iterable[str]) -> Iterator[Row]:
    for some in chunks(names, 1_000):
        stored = source.summaries(some)
        for name in some:
            yield stored.get(name) or Statistics(Configuration.from_canonical(name)).table()[0]


def show(
    configs: Configs, form: FormatOption = Format.table, force: Force = False, db: Db = None
) -> None:
    """Show totals; for a superconfiguration, those of each member."""
    from termdb.jobs.plan import make_plan

    specs = read_specs(configs)
    make_plan(specs, force=force)
    with lookups(db) as source:
        rows = _summaries(source, (name for spec in specs for name in spec.names()))
        first = list(islice(rows, _CARDS + 1))
        if form is not Format.table or len(first) > _CARDS:
            emit_configurations(form, chain(first, rows))
            return
    for i, row in enumerate(first):
        values = [
            abbreviate(row[0]),
            *row[1:7],
            symbol(Term.parse(row[7]), row[3]),
            *(f"{k:.7g}" for k in row[8:]),
        ]
        lines = (
            f"{c.name:16}{v}".rstrip() for c, v in zip(VIEWS["configurations"], values, strict=True)
        )
        print("\n" * (i > 0) + "\n".join(lines))


def _draw_terms(c: Statistics) -> None:
    spins, ls = c.term_grid.shape
    labels = [f"{l:>2} {LETTERS[l].upper() if l < len(LETTERS) else ''}" for l in range(ls)]
    heads = [f"S={half(k + c.projections.odd / 2)}" for k in range(spins)]
    print_grid(" L", labels, heads, c.term_grid.tolist())


def terms(
    configs: Configs,
    seniority: Annotated[
        bool, Option("--seniority", help="Split by seniority (one open subshell).")
    ] = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the LS terms, Q(L,S)."""
    found = _look_up(configs, db)
    if not seniority:
        _emit_statistics(form, VIEWS["terms"], found, lambda c: c.terms.table(), _draw_terms)
        return

    def rows(c: Statistics) -> list[Row]:
        return [
            (symbol(t, c.parity) if form is Format.table else str(t), *term_cells(t)[1:], count, v)
            for (t, v), count in api.seniority(c).items()
        ]

    _emit_statistics(form, VIEWS["terms"] + named("seniority"), found, rows)


def levels(
    configs: Configs,
    jj: Annotated[bool, Option("--jj", help="Split by relativistic sub-configuration.")] = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the levels, Q(J), also of a sub-configuration such as "2p-1 2p+2"."""
    results: list[tuple[object, str, Iterable[Row]]] = []
    readings = read_all(configs)
    with lookups(db) as source:
        for reading in readings:
            for text in reading.notes:
                note(text)
            part = reading.subconfiguration
            if part:
                counts = api.subconfiguration_levels(part)
                name, headline = str(part), f"{part}: {counted(sum(counts.values()), 'level')}"
            else:
                c = source.lookup(reading.spec)
                name, headline, counts = str(reading.spec), _headline(c), c.levels
            if jj:
                split = api.jj_levels(part or reading.spec).items()
                rows = [(*row, spelling) for spelling, each in split for row in each.table()]
                results.append((reading.spec, headline, rows))
            else:
                results.append((name, headline, counts.table()))
    _emit_each(form, VIEWS["levels"] + named("subconfiguration" * jj), results)


def _draw_projections(c: Statistics) -> None:
    p, sign = c.projections, "±" if has_unicode() else "+-"
    heads = [f"M_S={sign * (ms > 0)}{half(ms)}" for ms in p.ms.tolist() if ms >= 0]
    labels = [f"{sign * (ml > 0)}{ml}".rjust(4) for ml in range(p.quadrant.shape[1])]
    print_grid(" M_L", labels, heads, p.quadrant.tolist())


def projections(
    configs: Configs,
    method: Annotated[
        Method,
        Option(
            metavar="NAME",
            help="fast, or one of the paper's routes: recurrence, newton-girard, partitions, "
            "bell, l-recurrence.",
        ),
    ] = Method.fast,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the states by their projections, P(M_L,M_S)."""
    if method is Method.fast:
        found = _look_up(configs, db)
    else:
        specs: list[Spec] = read_specs(configs)
        found = [Statistics.from_stored(s, projections=api.projections(s, method)) for s in specs]
    _emit_statistics(
        form, VIEWS["projections"], found, lambda c: c.projections.table(), _draw_projections
    )


def cumulants(
    configs: Configs, order: Order = DEFAULT_ORDER, form: FormatOption = Format.table, db: Db = None
) -> None:
    """Give the exact cumulants of (M_L, M_S)."""
    found = _look_up(configs, db)
    _emit_statistics(form, VIEWS["cumulants"], found, lambda c: orders_table(c.cumulants(order)))


def moments(
    configs: Configs, order: Order = DEFAULT_ORDER, form: FormatOption = Format.table, db: Db = None
) -> None:
    """Give the exact moments of (M_L, M_S)."""
    found = _look_up(configs, db)
    _emit_statistics(form, VIEWS["cumulants"], found, lambda c: orders_table(c.moments(order)))


def lines(
    a: Annotated[str, Argument(metavar="A", help="One configuration.")],
    b: Annotated[str, Argument(metavar="B", help="The other, or A again for the lines within it.")],
    multipole: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="E1, M1 or E2; else each that parity allows. Repeatable."),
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
    first, second = _look_up([a, b], db)
    allowed = [m for m in MULTIPOLES.values() if parity_allows(first, second, m)]
    chosen = dict.fromkeys(map(read_multipole, multipole)) if multipole else allowed
    arrays = [api.lines(first, second, m.name, estimator, order) for m in chosen]
    emit(form, VIEWS["arrays"], [array.table()[0] for array in arrays])
    for array in arrays:
        for text in array.notes:
            note(text)
