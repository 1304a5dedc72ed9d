"""Results that people read one configuration at a time, and programs as one table."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from termdb.cli.shared.options import Format
from termdb.cli.shared.render import emit, print_table, print_wrapped, symbol
from termdb.common.table import Column, Row
from termdb.common.wording import counted
from termdb.engine.counts.statistics import Statistics
from termdb.notation.cores import abbreviate


class Section(NamedTuple):
    """`rows` lack the first column, which is `name`. People get `draw` instead, if there is one."""

    name: str
    headline: Callable[[], str]
    rows: Callable[[], Iterable[Row]]
    draw: Callable[[], None] | None = None


def title(name: object, ion: str = "") -> str:
    return f"{ion}, {abbreviate(str(name))}" if ion else abbreviate(str(name))


def headline(c: Statistics, ion: str = "") -> str:
    facts = [counted(c.n_states, "state"), counted(c.n_terms, "term"), counted(c.n_levels, "level")]
    if c.parity:
        facts = [c.parity, *facts, f"Hund's term {symbol(c.hund_term, c.parity)}"]
    return f"{title(c.configuration, ion)}: {', '.join(facts)}"


def emit_sections(form: Format, columns: Sequence[Column], sections: Iterable[Section]) -> None:
    if form is not Format.table:
        emit(form, columns, ((s.name, *row) for s in sections for row in s.rows()))
        return
    for i, section in enumerate(sections):
        rows = () if section.draw else section.rows()
        print(end="\n" * (i > 0))
        print_wrapped(section.headline())
        if section.draw:
            section.draw()
        else:
            print()
            print_table(columns[1:], rows)
