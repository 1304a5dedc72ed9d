"""`termdb levels`: the number of levels for each J."""

from functools import partial
from typing import Annotated

from typer import Option

from termdb import api
from termdb.cli.shared.entries import LookupEntry, LookupOptions
from termdb.cli.shared.options import DbOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.sections import Section, make_section, write_sections
from termdb.cli.shared.stored import CountSource, open_counts
from termdb.cli.shared.terminal import note
from termdb.common.columns import VIEWS, named
from termdb.common.wording import counted
from termdb.engine.counts.levels import split_levels
from termdb.notation import Subconfiguration, as_configuration


def levels(
    *,
    lookup: LookupOptions,
    jj: Annotated[
        bool, Option("--jj", help="Split the levels by relativistic sub-configuration.")
    ] = False,
    output: Output,
    db: DbOption = None,
) -> None:
    """Count the levels, Q(J), also of a sub-configuration such as "2p-1 2p+2"."""
    entries = lookup.read()
    notes: list[str] = []
    for entry in entries.parsed:
        notes += entry.reading.notes_using_subconfiguration
    for text in dict.fromkeys(notes):
        note(text)
    columns = VIEWS["levels"]
    if jj:
        columns += named("subconfiguration")
        for entry in entries:
            _as_subconfiguration(entry).split()  # Any refusal comes before the first row.
    with open_counts(db) as counts:
        write_sections(output, columns, (_section(entry, counts, jj) for entry in entries))


def _as_subconfiguration(entry: LookupEntry) -> Subconfiguration:
    return entry.reading.subconfiguration or Subconfiguration.whole(as_configuration(entry.spec))


def _section(entry: LookupEntry, counts: CountSource, jj: bool) -> Section:
    subconfiguration = entry.reading.subconfiguration
    if subconfiguration:
        by_j = api.subconfiguration_levels(subconfiguration)
        headline = f"{subconfiguration}: {counted(sum(by_j.values()), 'level')}"
        section = Section(str(subconfiguration), lambda: headline, by_j.table)
    else:
        statistics = counts.lookup(entry.spec)
        section = make_section(statistics, entry.ion, lambda each: each.levels.table())
    if jj:
        rows = partial(split_levels, _as_subconfiguration(entry))
        return Section(str(entry.spec), section.headline, rows)
    return section
