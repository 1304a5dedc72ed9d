"""The command that sets a file's levels against theory."""

import shutil
import textwrap
from collections import defaultdict
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from termdb.cli.options import (
    ColumnOption,
    Db,
    Format,
    FormatOption,
    SheetOption,
    SkipInvalid,
    lookups,
)
from termdb.cli.render import emit_table, half, has_unicode, symbol
from termdb.cli.terminal import counted, note, say
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import spell_half

if TYPE_CHECKING:
    from termdb.jobs.coverage.counts import ConfigurationCoverage

_MOST_NAMED = 12


def _times(text: str, count: int) -> str:
    return text if count == 1 else f"{text}{'×' if has_unicode() else '*'}{count}"


def _what_is_missing(c: "ConfigurationCoverage", everything: bool) -> str:
    by_term = defaultdict(list)
    for (term, j), count in c.missing_terms.items():
        by_term[term].append(_times(half(j), count))
    if by_term and (everything or len(by_term) <= _MOST_NAMED):
        named = [f"{symbol(t, c.statistics.parity)}({','.join(js)})" for t, js in by_term.items()]
        certain = sum(c.missing_terms.values()) == c.n_missing
        return f"missing{'' if certain else f' {c.n_missing:,} of'}: {' '.join(named)}"
    js = [_times(spell_half(j), exist - found) for j, found, exist in c.by_j() if found < exist]
    return f"missing J: {' '.join(js)}"


def coverage(
    file: Annotated[
        str, Argument(metavar="FILE", help="Levels from NIST, FAC, CHIANTI or a spreadsheet.")
    ],
    missing: Annotated[bool, Option("--missing", help="Only what is still unobserved.")] = False,
    column: ColumnOption = None,
    sheet: SheetOption = None,
    skip_invalid: SkipInvalid = False,
    form: FormatOption = Format.table,
    db: Db = None,
) -> None:
    """Set a file's levels against those that must exist, J by J."""
    from termdb.formats.listing import read_file
    from termdb.jobs.coverage import counts as job

    listing = read_file(file, column, sheet)
    with lookups(db) as source:
        result = job.coverage(listing, source.lookup, skip_invalid)
    if form is Format.table:
        width = shutil.get_terminal_size().columns
        for c in result.configurations:
            if c.n_missing or not missing:
                name, exist = abbreviate(str(c.statistics.configuration)), c.statistics.n_levels
                extra = f", and {c.n_impossible:,} impossible" if c.n_impossible else ""
                print(f"{name}: {exist - c.n_missing:,} of {counted(exist, 'level')}{extra}")
            if c.n_missing:
                text = _what_is_missing(c, missing)
                print(textwrap.fill(text, width, initial_indent="  ", subsequent_indent="    "))
    else:
        emit_table(form, result.table(missing))
    if missing and not any(c.n_missing for c in result.configurations):
        note("no level is missing")
    for text in result.notes:
        note(text)
    for text in result.impossible:
        say(f"impossible: {text}")
    if result.impossible:
        raise typer.Exit(1)
