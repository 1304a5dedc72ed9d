"""`termdb show`: the totals of each configuration."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from termdb.cli.shared.entries import LookupEntries, LookupOptions
from termdb.cli.shared.options import DbOption, ForceOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.stored import CountSource, open_counts
from termdb.cli.shared.text import format_term, plain_term, typeset_term
from termdb.cli.shared.totals import totals_by_name, write_totals
from termdb.common.iteration import chunks
from termdb.common.table import Row
from termdb.engine.counts.levels import hund_two_j
from termdb.engine.counts.statistics import Statistics
from termdb.notation import Configuration, Term
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half

# Up to this many configurations are each shown as a card, with one fact to a line.
_MOST_CARDS = 3
_NAMES_PER_QUERY = 1_000


def show(
    *, lookup: LookupOptions, output: Output, force: ForceOption = False, db: DbOption = None
) -> None:
    """Show the totals of a configuration, or of each member of a superconfiguration."""
    from termdb.selection.plan import make_plan

    entries = lookup.read_configurations()
    # Making the plan refuses a job that is too large.
    make_plan([entry.spec for entry in entries.parsed], force=force)
    ions = _member_ions(entries)
    with open_counts(db) as counts:
        rows = _totals(counts, _member_names(entries))
        first_rows = list(islice(rows, _MOST_CARDS + 1))
        if output.for_people and len(first_rows) <= _MOST_CARDS:
            print("\n\n".join(map(_format_card, first_rows, ions)))
        else:
            write_totals(output, chain(first_rows, rows), ions if lookup.ions else None)


def _member_names(entries: LookupEntries) -> Iterator[str]:
    for entry in entries.parsed:
        yield from entry.spec.names()
    yield from entries.names_in_files


def _member_ions(entries: LookupEntries) -> Iterator[str]:
    """Yield the ion of each of `_member_names`, or an empty name if it has none."""
    for entry in entries.parsed:
        for _ in entry.spec.names():
            yield entry.ion
    for _ in entries.names_in_files:
        yield ""


def _totals(counts: CountSource, names: Iterable[str]) -> Iterator[Row]:
    for batch in chunks(names, _NAMES_PER_QUERY):
        stored = counts.summaries(batch)
        for name in batch:
            yield stored.get(name) or Statistics(Configuration.from_canonical(name)).table()[0]


def _format_card(row: Row, ion: str) -> str:
    totals = totals_by_name(row)
    term = Term.parse(totals["hund_term"])
    facts = {"ion": ion} if ion else {}
    facts["configuration"] = abbreviate(totals["configuration"])
    for name in ("open_subshells", "n_electrons", "parity", "n_states", "n_terms", "n_levels"):
        facts[name] = totals[name]
    facts["hund_term"] = format_term(term, totals["parity"])
    two_j = hund_two_j(Configuration.from_canonical(totals["configuration"]), term)
    if two_j is not None:
        level = f"{plain_term(term, totals['parity'])}<{format_half(two_j)}>"
        facts["hund_level"] = typeset_term(level)
    for name in ("kappa2_j", "kappa4_j", "kappa6_j"):
        facts[name] = f"{totals[name]:.7g}"
    return "\n".join(f"{name:16}{value}".rstrip() for name, value in facts.items())
