"""Results that people read one configuration at a time, and that programs read as one table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from termdb.cli.shared.entries import LookupEntry
from termdb.cli.shared.output import Output
from termdb.cli.shared.stored import open_counts
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.text import format_term, format_title, print_wrapped
from termdb.common.table import Column, Row
from termdb.common.wording import counted
from termdb.engine.counts.statistics import Statistics

RowsOf = Callable[[Statistics], Iterable[Row]]
LayoutOf = Callable[[Statistics], None]


@dataclass(slots=True)
class Section:
    """One configuration's part of a result. Its functions are called only if they are needed."""

    name: str  # The first cell of each row, in the table for programs.
    headline: Callable[[], str]
    rows: Callable[[], Iterable[Row]]  # The rows, without their first cell.
    layout: Callable[[], None] | None = None  # Prints something better than rows for people.


def _headline(statistics: Statistics, ion: str) -> str:
    facts = [
        counted(statistics.n_states, "state"),
        counted(statistics.n_terms, "term"),
        counted(statistics.n_levels, "level"),
    ]
    if statistics.parity:
        hund_term = format_term(statistics.hund_term, statistics.parity)
        facts = [statistics.parity, *facts, f"Hund's term {hund_term}"]
    return f"{format_title(statistics.configuration, ion)}: {', '.join(facts)}"


def make_section(
    statistics: Statistics, ion: str, rows: RowsOf, layout: LayoutOf | None = None
) -> Section:
    """Return a section that has the configuration's totals as its headline."""
    return Section(
        name=str(statistics.configuration),
        headline=partial(_headline, statistics, ion),
        rows=partial(rows, statistics),
        layout=partial(layout, statistics) if layout else None,
    )


def _all_rows(sections: Iterable[Section]) -> Iterator[Row]:
    for section in sections:
        name = section.name
        for row in section.rows():
            yield (name, *row)


def write_sections(output: Output, columns: Sequence[Column], sections: Iterable[Section]) -> None:
    """Print each section under its headline, or write all their rows as one table."""
    if not output.for_people:
        output.write_rows(columns, _all_rows(sections))
        return
    for index, section in enumerate(sections):
        # The rows may be refused, which must happen before their headline is printed.
        rows = () if section.layout else section.rows()
        if index > 0:
            print()
        print_wrapped(section.headline())
        if section.layout:
            section.layout()
        else:
            print()
            print_table(columns[1:], rows)


def look_up_sections(
    output: Output,
    columns: Sequence[Column],
    entries: Iterable[LookupEntry],
    db: str | None,
    rows: RowsOf,
    layout: LayoutOf | None = None,
) -> None:
    """Look up each entry, in the database if it is there, and write a section for it."""
    with open_counts(db) as counts:
        sections = (
            make_section(counts.lookup(entry.spec), entry.ion, rows, layout) for entry in entries
        )
        write_sections(output, columns, sections)
