"""The command that names each level."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from termdb.cli.shared.entries import LookupOptions, report_problems
from termdb.cli.shared.options import ForceOption, UnusedDbOption
from termdb.cli.shared.output import Output
from termdb.cli.shared.tables import print_table
from termdb.cli.shared.terminal import note
from termdb.cli.shared.text import format_title, has_unicode, print_wrapped, typeset_term
from termdb.common.columns import LABELS
from termdb.common.table import Row
from termdb.common.wording import counted
from termdb.errors import InputError, first_few
from termdb.notation.momentum import format_half
from termdb.notation.typeset import UNICODE, abbreviate_parentage

if TYPE_CHECKING:
    from termdb.engine.labels.search import Multiplet


def _spell_js(two_js: Sequence[int]) -> str:
    if len(two_js) > 2 and two_js[-1] - two_js[0] == 2 * len(two_js) - 2:
        return (
            f"{format_half(two_js[0])} {'…' if has_unicode() else '...'} {format_half(two_js[-1])}"
        )
    return ", ".join(map(format_half, two_js))


def print_multiplets(multiplets: Iterable["Multiplet"], with_g: bool = False) -> None:
    """A line for each term. `with_g` is for terms of which one level is wanted."""
    typeset = UNICODE.parentage if has_unicode() else str

    def cells(multiplet: "Multiplet") -> Row:
        parentage, term, levels = multiplet
        g = f"g = {float(levels[0][1]):.4f}" if with_g and levels[0][0] else ""
        js = _spell_js([two_j for two_j, _ in levels])
        return typeset(abbreviate_parentage(parentage)), typeset_term(term), js, g

    print_table([LABELS[1]] * 4, map(cells, multiplets), headings=False)


def _only(values: list[str] | None, option: str) -> str | None:
    """Of a repeated option, Typer would keep the last without a word."""
    if values and len(set(values)) > 1:
        raise InputError(f"give one {option} at a time, not {' and '.join(values)}")
    return values[0] if values else None


def _coupling_option() -> Any:
    from termdb.engine.labels.fitting import COUPLINGS

    default, *others = COUPLINGS
    text = f"{default}, which is the default, {', '.join(others[:-1])} or {others[-1]}."
    return Option(metavar="NAME", help=text, autocompletion=lambda: list(COUPLINGS))


def labels(
    *,
    lookup: LookupOptions,
    # In quotes, so that the schemes are imported only when this command is built.
    coupling: "Annotated[str | None, _coupling_option()]" = None,
    term: Annotated[
        list[str] | None,
        Option("--term", metavar="TERM", help='Only this: 4F, "2[3/2]" or "(2,1/2)".'),
    ] = None,
    j: Annotated[
        list[str] | None, Option("--j", metavar="J", help="Only this J, as 3/2 or 1.5.")
    ] = None,
    force: ForceOption = False,
    output: Output,
    db: UnusedDbOption = None,
) -> None:
    """Name each level by its parents, term and J, and give its Lande factor."""
    from termdb.engine.labels.fitting import COUPLINGS
    from termdb.engine.labels.listing import check_rows, find_labels
    from termdb.engine.labels.request import read_wishes

    wishes = read_wishes(coupling, _only(term, "--term"), _only(j, "--j"))
    found, problems, total = [], [], 0
    for entry in lookup.read():
        try:
            found.append((entry.ion, find_labels(entry.text, wishes)))
        except InputError as error:
            problems.append(str(error))
            continue
        total += found[-1][1].count()
        whose = (
            f"the first {len(found):,} configurations have" if found[1:] else f"{entry.text} has"
        )
        check_rows(total, whose, force, "choose a --term, a --j or parents, or ")
    report_problems(problems, lookup.skip_invalid and bool(found))
    for text in first_few([text for _, each in found for text in each.notes]):
        note(text)
    if not output.for_people:
        output.write_rows(LABELS, (row for _, each in found for row in each.rows()))
        return
    for i, (ion_name, each) in enumerate(pair for pair in found if pair[1]):
        amount = f"{counted(each.count(), 'level')} in {COUPLINGS[each.coupling]} coupling"
        print(end="\n" * (i > 0))
        print_wrapped(f"{format_title(each.configuration, ion_name)}: {amount}")
        print()
        print_multiplets(each.multiplets(), each.search.two_j is not None)
