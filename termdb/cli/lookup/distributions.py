"""Commands that give a configuration's distributions: from the database, or else computed."""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from functools import partial
from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.choosing import Ions
from termdb.cli.shared.options import (
    ColumnOption,
    Db,
    Format,
    FormatOption,
    Lookups,
    SheetOption,
    SkipInvalid,
    lookups,
)
from termdb.cli.shared.render import half, has_unicode, print_grid, print_wrapped, symbol
from termdb.cli.shared.sections import Section, emit_sections, headline
from termdb.cli.shared.subjects import Configs, Files, Subject, Subjects, read_subjects
from termdb.cli.shared.terminal import note
from termdb.common.columns import VIEWS, named
from termdb.common.limits import DEFAULT_ORDER
from termdb.common.table import Column, Row
from termdb.common.wording import counted
from termdb.engine.counts.levels import split_levels
from termdb.engine.counts.results import term_cells
from termdb.engine.counts.statistics import Statistics, orders_table
from termdb.engine.counts.terms import check_one_subshell
from termdb.notation import Subconfiguration, as_configuration
from termdb.notation.momentum import LETTERS

Order = Annotated[int, Option(help="The highest total order.")]
_MOST_TERMS_IN_A_LINE = 20


class Method(StrEnum):
    fast = "fast"
    recurrence = "recurrence"
    newton_girard = "newton-girard"
    partitions = "partitions"
    bell = "bell"
    l_recurrence = "l-recurrence"


def _section(
    c: Statistics,
    ion: str,
    rows: Callable[[Statistics], Iterable[Row]],
    draw: Callable[[Statistics], None] | None = None,
) -> Section:
    name = str(c.configuration)
    return Section(name, partial(headline, c, ion), partial(rows, c), draw and partial(draw, c))


def _emit_each(
    form: Format,
    columns: Sequence[Column],
    subjects: Subjects,
    db: str | None,
    rows: Callable[[Statistics], Iterable[Row]],
    draw: Callable[[Statistics], None] | None = None,
) -> None:
    with lookups(db) as source:
        sections = (_section(source.lookup(s.spec), s.ion, rows, draw) for s in subjects)
        emit_sections(form, columns, sections)


def _draw_terms(c: Statistics) -> None:
    spins, ls = c.term_grid.shape
    labels = [f"{l:>2} {LETTERS[l].upper() if l < len(LETTERS) else ''}" for l in range(ls)]
    heads = [f"S={half(k + c.projections.odd / 2)}" for k in range(spins)]
    print_grid(" L", labels, heads, c.term_grid.tolist())
    if (c.term_grid != 0).sum() <= _MOST_TERMS_IN_A_LINE:
        print()
        words = (symbol(term, c.parity) + f"({n})" * (n > 1) for term, n in c.terms.items())
        print_wrapped(" ".join(words), "")


def terms(
    configs: Configs = None,
    seniority: Annotated[
        bool, Option("--seniority", help="Split by seniority (one open subshell).")
    ] = False,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the LS terms, Q(L,S)."""
    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid).noted()
    if not seniority:
        _emit_each(form, VIEWS["terms"], subjects, db, lambda c: c.terms.table(), _draw_terms)
        return
    for subject in subjects:
        check_one_subshell(as_configuration(subject.spec))

    def rows(c: Statistics) -> list[Row]:
        return [
            (symbol(t, c.parity) if form is Format.table else str(t), *term_cells(t)[1:], count, v)
            for (t, v), count in api.seniority(c).items()
        ]

    _emit_each(form, VIEWS["terms"] + named("seniority"), subjects, db, rows)


def _to_split(subject: Subject) -> Subconfiguration:
    part = subject.reading.subconfiguration
    return part or Subconfiguration.whole(as_configuration(subject.spec))


def _levels(subject: Subject, source: Lookups, jj: bool) -> Section:
    if part := subject.reading.subconfiguration:
        counts = api.subconfiguration_levels(part)
        text = f"{part}: {counted(sum(counts.values()), 'level')}"
        section = Section(str(part), lambda: text, counts.table)
    else:
        section = _section(source.lookup(subject.spec), subject.ion, lambda c: c.levels.table())
    if jj:
        return section._replace(
            name=str(subject.spec), rows=partial(split_levels, _to_split(subject))
        )
    return section


def levels(
    configs: Configs = None,
    jj: Annotated[bool, Option("--jj", help="Split by relativistic sub-configuration.")] = False,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the levels, Q(J), also of a sub-configuration such as "2p-1 2p+2"."""
    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid)
    for subject in subjects.given:
        for text in subject.reading.notes_using_subconfiguration:
            note(text)
    for subject in subjects if jj else ():
        _to_split(subject).split()  # It refuses here, before any row is printed.
    columns = VIEWS["levels"] + named("subconfiguration" * jj)
    with lookups(db) as source:
        emit_sections(form, columns, (_levels(subject, source, jj) for subject in subjects))


def _draw_projections(c: Statistics) -> None:
    p, sign = c.projections, "±" if has_unicode() else "+-"
    heads = [f"M_S={sign * (ms > 0)}{half(ms)}" for ms in p.ms.tolist() if ms >= 0]
    labels = [f"{sign * (ml > 0)}{ml}".rjust(4) for ml in range(p.quadrant.shape[1])]
    print_grid(" M_L", labels, heads, p.quadrant.tolist())


def projections(
    configs: Configs = None,
    method: Annotated[
        Method,
        Option(
            metavar="NAME",
            help="fast, or one of the paper's routes: recurrence, newton-girard, partitions, "
            "bell, l-recurrence.",
        ),
    ] = Method.fast,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Count the states by their projections, P(M_L,M_S)."""
    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid).noted()

    def rows(c: Statistics) -> Iterable[Row]:
        return c.projections.table()

    if method is Method.fast:
        _emit_each(form, VIEWS["projections"], subjects, db, rows, _draw_projections)
        return
    sections = []  # All are computed first, since a route may refuse any of them.
    for s in subjects:
        c = Statistics.from_stored(s.spec, projections=api.projections(s.spec, method))
        sections.append(_section(c, s.ion, rows, _draw_projections))
    emit_sections(form, VIEWS["projections"], sections)


def cumulants(
    configs: Configs = None,
    order: Order = DEFAULT_ORDER,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Give the exact cumulants of (M_L, M_S)."""
    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid).noted()
    _emit_each(form, VIEWS["cumulants"], subjects, db, lambda c: orders_table(c.cumulants(order)))


def moments(
    configs: Configs = None,
    order: Order = DEFAULT_ORDER,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Give the exact moments of (M_L, M_S)."""
    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid).noted()
    _emit_each(form, VIEWS["cumulants"], subjects, db, lambda c: orders_table(c.moments(order)))
