"""`termdb labels`: the name of each level of a configuration."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Annotated, NamedTuple

from typer import Option

from termdb.cli.shared.entries import LookupEntries, LookupOptions, report_problems
from termdb.cli.shared.options import ForceOption, UnusedDbOption, completing, join_words
from termdb.cli.shared.output import Output
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.terminal import note
from termdb.cli.shared.text import format_title, has_unicode, print_wrapped, typeset_term
from termdb.common.columns import LABELS
from termdb.common.table import Row
from termdb.common.wording import counted
from termdb.engine.labels.listing import Labels, check_label_limit, find_labels
from termdb.engine.labels.request import LabelFilter, read_filter
from termdb.engine.labels.schemes import DEFAULT_SCHEME, scheme_names
from termdb.engine.labels.search import Multiplet
from termdb.errors import InputError, first_few
from termdb.notation.momentum import format_half
from termdb.notation.typeset import UNICODE, abbreviate_parentage

CouplingOption = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help=f"Couple in {join_words(scheme_names(), 'or')}. The default is {DEFAULT_SCHEME.name}.",
        autocompletion=completing(scheme_names()),
    ),
]


class _IonLabels(NamedTuple):
    """The labels of a configuration, and the ion that the user gave for it, which may be empty."""

    ion: str
    labels: Labels


def labels(
    *,
    lookup: LookupOptions,
    coupling: CouplingOption = None,
    term: Annotated[
        list[str] | None,
        Option("--term", metavar="TERM", help='List only this term: 4F, "2[3/2]" or "(2,1/2)".'),
    ] = None,
    j: Annotated[
        list[str] | None, Option("--j", metavar="J", help="List only this J, as 3/2 or 1.5.")
    ] = None,
    force: ForceOption = False,
    output: Output,
    db: UnusedDbOption = None,
) -> None:
    """Name each level by its parents, term and J, and give its Lande factor."""
    wanted = read_filter(coupling, _single_value(term, "--term"), _single_value(j, "--j"))
    entries = lookup.read()
    found = _find_all(entries, wanted, lookup.skip_invalid, force)
    notes = list(entries.notes_on_alternatives)
    for each in found:
        notes += each.labels.notes
    for text in first_few(list(dict.fromkeys(notes))):
        note(text)
    if output.for_people:
        _print_labels([each for each in found if each.labels])
    else:
        output.write_rows(LABELS, chain.from_iterable(each.labels.rows() for each in found))


def _single_value(values: list[str] | None, option: str) -> str | None:
    """Return an option's value, and refuse two. Typer would silently keep the last."""
    if not values:
        return None
    if len(set(values)) > 1:
        raise InputError(f"give one {option} at a time, not {' and '.join(values)}")
    return values[0]


def _find_all(
    entries: LookupEntries, wanted: LabelFilter, skip_invalid: bool, force: bool
) -> list[_IonLabels]:
    """Read every configuration and count its labels, so that any error comes before a row."""
    found = []
    problems = []
    total = 0
    for entry in entries:
        try:
            entry_labels = find_labels(entry.text, wanted)
        except InputError as error:
            problems.append(str(error))
            continue
        found.append(_IonLabels(entry.ion, entry_labels))
        total += entry_labels.count()
        if not force:
            subject = f"{entry.text} has"
            if len(found) > 1:
                subject = f"the first {len(found):,} configurations have"
            check_label_limit(total, subject, "choose a --term, a --j or parents")
    report_problems(problems, skip_invalid and bool(found))
    return found


def _print_labels(found: list[_IonLabels]) -> None:
    for index, (ion, each) in enumerate(found):
        if index > 0:
            print()
        amount = f"{counted(each.count(), 'level')} in {each.scheme.title} coupling"
        print_wrapped(f"{format_title(each.configuration, ion)}: {amount}")
        print()
        print_multiplets(each.multiplets(), with_g=each.search.two_j is not None)


def print_multiplets(multiplets: Iterable[Multiplet], with_g: bool = False) -> None:
    """Print a line for each term. Use `with_g` only if each term has just one level."""
    rows = (_multiplet_cells(multiplet, with_g) for multiplet in multiplets)
    text_column = LABELS[1]
    print_table([text_column] * 4, rows, headings=False)


def _multiplet_cells(multiplet: Multiplet, with_g: bool) -> Row:
    parentage = abbreviate_parentage(multiplet.parentage)
    if has_unicode():
        parentage = UNICODE.parentage(parentage)
    two_js = list(multiplet.levels)
    lande_g = ""
    if with_g and two_js[0] > 0:
        lande_g = f"g = {float(multiplet.levels[two_js[0]]):.4f}"
    return parentage, typeset_term(multiplet.term), _format_js(two_js), lande_g


def _format_js(two_js: Sequence[int]) -> str:
    """List values of J. Three or more with no gap are written as a range."""
    has_no_gap = two_js[-1] - two_js[0] == 2 * (len(two_js) - 1)
    if len(two_js) > 2 and has_no_gap:
        dots = "…" if has_unicode() else "..."
        return f"{format_half(two_js[0])} {dots} {format_half(two_js[-1])}"
    return ", ".join(map(format_half, two_js))
