"""The command that sets a file's levels against theory."""

from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from termdb.cli.lookup.labels import print_multiplets
from termdb.cli.shared.options import (
    ColumnOption,
    Db,
    Force,
    Format,
    FormatOption,
    SheetOption,
    SkipInvalid,
    lookups,
)
from termdb.cli.shared.output import destination
from termdb.cli.shared.render import emit, emit_table, half, has_unicode, print_wrapped, symbol
from termdb.cli.shared.sections import title
from termdb.cli.shared.terminal import note, printable, say
from termdb.common.columns import LABELS
from termdb.common.wording import counted
from termdb.errors import InputError, first_few
from termdb.notation.momentum import format_half
from termdb.notation.typeset import flatten_terms

if TYPE_CHECKING:
    from termdb.jobs.coverage.counts import ConfigurationCoverage, Coverage
    from termdb.jobs.coverage.labels import LabelCheck
    from termdb.jobs.coverage.missing import Missing

_MOST_NAMED = 12
_AT_A_GLANCE = 3
_LEAST_COMPLETE = 5


def _times(text: str, count: int) -> str:
    return text if count == 1 else f"{text}{'×' if has_unicode() else 'x'}{count}"


def _what_is_missing(c: "ConfigurationCoverage", everything: bool) -> str:
    by_term = defaultdict(list)
    for (term, j), count in c.missing_terms.items():
        by_term[term].append(_times(half(j), count))
    if by_term and (everything or len(by_term) <= _MOST_NAMED):
        named = [f"{symbol(t, c.statistics.parity)}({','.join(js)})" for t, js in by_term.items()]
        certain = sum(c.missing_terms.values()) == c.n_missing
        return f"missing{'' if certain else f' {c.n_missing:,} of'}: {' '.join(named)}"
    js = [_times(format_half(j), exist - found) for j, found, exist in c.by_j() if found < exist]
    return f"missing J: {' '.join(js)}"


def _found(configurations: "list[ConfigurationCoverage]") -> str:
    exist = sum(c.statistics.n_levels for c in configurations)
    return f"{exist - sum(c.n_missing for c in configurations):,} of {counted(exist, 'level')}"


def _print_summary(result: "Coverage", only_missing: bool) -> None:
    """Configurations in the file's order, then the least complete again, then the total."""
    every = result.configurations
    for c in every:
        if c.n_missing or not only_missing:
            extra = f", and {c.n_impossible:,} impossible" if c.n_impossible else ""
            print(f"{title(c.statistics.configuration)}: {_found([c])}{extra}")
        if c.n_missing:
            print_wrapped(_what_is_missing(c, only_missing), "    ", "  ")
    short = [c for c in every if c.n_missing]
    short.sort(key=lambda c: (-Fraction(c.n_missing, c.statistics.n_levels), -c.n_missing))
    if len(short) > 1 and len(every) > _AT_A_GLANCE:
        print("\nleast complete:")
        for c in short[:_LEAST_COMPLETE]:
            print(f"  {title(c.statistics.configuration)}: {_found([c])}")
    complete = f"{len(every) - len(short):,} of {counted(len(every), 'configuration')} complete"
    print(f"total: {_found(every)}; {complete}")


def _emit_wrong(form: Format, check: "LabelCheck") -> None:
    table = check.table()
    rows = table.rows
    if not has_unicode() and not destination.get() and form in (Format.table, Format.csv):
        rows = [(*row[:-1], flatten_terms(row[-1])) for row in rows]
    if form is not Format.table:
        emit(form, table.columns, rows)
        return
    for line, parentage, term, j, problem in rows:
        name = " ".join(filter(None, (parentage, term)))
        print(printable(f"line {line}: {name}, J = {half(j)}"))
        print_wrapped(problem, "    ", "  ")


def _emit_missing(form: Format, missing: "Missing") -> None:
    if form is not Format.table:
        emit(form, LABELS, missing.rows())
        return
    for i, c in enumerate(missing.configurations):
        print("\n" * (i > 0) + f"{title(c.configuration)}, in {c.scheme.title} coupling:")
        print_multiplets(c.multiplets())


def coverage(
    file: Annotated[
        str, Argument(metavar="FILE", help="Levels from NIST, FAC, CHIANTI or a spreadsheet.")
    ],
    missing: Annotated[bool, Option("--missing", help="Only what is still unobserved.")] = False,
    labels: Annotated[
        bool, Option("--labels", help="Each label that cannot be right, and why.")
    ] = False,
    missing_labels: Annotated[
        bool, Option("--missing-labels", help="The names of the levels that the file lacks.")
    ] = False,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    force: Force = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Set a file's levels against those that must exist, J by J or by name."""
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job

    if missing + labels + missing_labels > 1:
        raise InputError("give only one of --missing, --labels and --missing-labels")
    listing = read_file(file, column, sheet)
    with lookups(db) as source:
        result = job.coverage(listing, source.lookup, skip_invalid)
    notes = result.notes
    if labels:
        _emit_wrong(form, result.labels)
        notes = [*(text for text in notes if text != result.labels.warning), result.labels.summary]
    elif missing_labels:
        found = result.missing_labels(force)
        _emit_missing(form, found)
        notes = [*notes, *found.notes, *["no level is missing"] * (not found.configurations)]
    elif form is Format.table:
        _print_summary(result, missing)
    else:
        emit_table(form, result.table(missing))
    if missing and not any(c.n_missing for c in result.configurations):
        note("no level is missing")
    for text in notes:
        note(text)
    for text in first_few(result.impossible):
        say(f"impossible: {text}")
    if result.impossible or (labels and result.labels.wrong):
        raise typer.Exit(1)
