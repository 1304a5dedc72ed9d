"""The command that gives totals, and how people see the rows of `termdb_configurations`."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat, tee

from termdb.cli.shared.choosing import Ions
from termdb.cli.shared.options import (
    ColumnOption,
    Db,
    Force,
    Format,
    FormatOption,
    Lookups,
    SheetOption,
    SkipInvalid,
    lookups,
)
from termdb.cli.shared.render import emit, print_table, symbol, typeset_term
from termdb.cli.shared.subjects import Configs, Files, read_subjects
from termdb.common.columns import VIEWS, named
from termdb.common.iteration import chunks
from termdb.common.table import Column, Row
from termdb.engine.counts.levels import hund_two_j
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Configuration, Term
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half

_CARDS = 3


def emit_configurations(
    form: Format, rows: Iterable[Row], ions: Iterable[str] | None = None
) -> None:
    """People get only the main columns, after each row's ion if those are given."""
    columns = VIEWS["configurations"]
    if form is not Format.table:
        emit(form, columns, rows)
        return
    short = [columns[0], Column("N", columns[2].kind), columns[3]]
    short += [Column(name, columns[4].kind) for name in ("states", "terms", "levels", "Hund")]
    pretty = ((row[0], *row[2:7], symbol(Term.parse(row[7]), row[3])) for row in rows)
    if ions is None:
        print_table(short, pretty)
    else:
        with_ions = ((ion, *row) for ion, row in zip(ions, pretty, strict=False))
        print_table([*named("ion"), *short], with_ions)


def _summaries(source: Lookups, names: Iterable[str]) -> Iterator[Row]:
    for some in chunks(names, 1_000):
        stored = source.summaries(some)
        for name in some:
            yield stored.get(name) or Statistics(Configuration.from_canonical(name)).table()[0]


def _card(row: Row, ion: str) -> str:
    names = [column.name for column in VIEWS["configurations"]]
    term = Term.parse(row[7])
    facts = [("ion", ion)] * bool(ion)
    facts += zip(names, [abbreviate(row[0]), *row[1:7], symbol(term, row[3])], strict=False)
    if (two_j := hund_two_j(Configuration.from_canonical(row[0]), term)) is not None:
        level = f"{term}{'*' * (row[3] == 'odd')}<{format_half(two_j)}>"
        facts.append(("hund_level", typeset_term(level)))
    facts += [(name, f"{kappa:.7g}") for name, kappa in zip(names[8:], row[8:], strict=True)]
    return "\n".join(f"{name:16}{value}".rstrip() for name, value in facts)


def show(
    configs: Configs = None,
    ion: Ions = None,
    file: Files = None,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    force: Force = False,
    db: Db = None,
) -> None:
    """Show totals; for a superconfiguration, those of each member."""
    from termdb.selection.plan import make_plan

    subjects = read_subjects(configs, ion, file, column, sheet, skip_invalid).noted()
    make_plan([subject.spec for subject in subjects.given], force=force)
    given = ((name, s.ion) for s in subjects.given for name in s.spec.names())
    members, again = tee(chain(given, zip(subjects.names, repeat(""))))
    with_ions = ion and form is Format.table
    ions = (name for _, name in again) if with_ions else repeat("")
    del again  # Or it would keep every member that it has not been asked for.
    with lookups(db) as source:
        rows = _summaries(source, (name for name, _ in members))
        first = list(islice(rows, _CARDS + 1))
        if form is not Format.table or len(first) > _CARDS:
            emit_configurations(form, chain(first, rows), ions if with_ions else None)
            return
    print("\n\n".join(map(_card, first, ions)))
