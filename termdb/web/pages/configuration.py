"""The page of a configuration: its totals, terms, levels and labels, and the lists that have it."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import Response, render_template
from flask.typing import ResponseReturnValue

from termdb.common.columns import VIEWS
from termdb.db.backends import Transaction
from termdb.db.reading import browsing
from termdb.db.reading.browsing import NO_ROWS, Excerpt, RowRange
from termdb.engine.counts.statistics import Statistics
from termdb.engine.labels.listing import Labels, find_labels
from termdb.engine.labels.request import read_filter
from termdb.engine.labels.schemes import SCHEMES
from termdb.engine.labels.schemes.base import CouplingScheme
from termdb.errors import InputError
from termdb.notation import Configuration, Reading, Term, read, read_each
from termdb.notation.cores import abbreviate
from termdb.notation.scanner import AlternativesError
from termdb.plots import plot_projections
from termdb.web import limits
from termdb.web.context import optional_parameter, parameter, read_if_present
from termdb.web.paging import Pager, TablePage
from termdb.web.responses import picture, requested_writer, table_download

_PICTURE_SIZE = (5.6, 3.3)  # In inches.


class _TermCell(NamedTuple):
    """A term as NIST writes it, and the number of times that it occurs."""

    term: str
    n_terms: int


class _LabelSection(NamedTuple):
    """The labels that are shown, and the coupling schemes in which they could be."""

    labels: Labels
    page: TablePage
    schemes: list[CouplingScheme]


def page() -> ResponseReturnValue:
    """Show a configuration or a superconfiguration, or send its terms."""
    try:
        text, reading = _read_request()
    except AlternativesError as error:
        names = [str(each.spec) for each in read_each(parameter("q", "3d6.4s"))]
        return render_template("choose_alternative.html", text=str(error), names=names), 400
    statistics = Statistics(reading.spec)
    writer = requested_writer()
    if writer:
        name = str(reading.spec)
        rows = [(name, *row) for row in statistics.terms.table()]
        return table_download(writer, f"terms {name}", VIEWS["terms"], rows)

    lists = Pager("lists_page", 10)
    found = NO_ROWS
    section = None
    label_notes: tuple[str, ...] = ()
    if isinstance(reading.spec, Configuration):
        spec = reading.spec
        found = read_if_present(lambda tx: _lists_that_have(tx, spec, lists.wanted), NO_ROWS)
        section, label_notes = _find_labels(text, statistics)
    notes = reading.notes_using_parent
    return render_template(
        "configuration.html",
        text=text,
        statistics=statistics,
        notes=notes,
        hund_term=_with_parity(statistics.hund_term, statistics),
        spins=[s for s in statistics.projections.ms.tolist() if s >= 0],
        terms=Pager("terms_page", 30).page_of_stream(
            _term_rows(statistics), statistics.term_grid.shape[1]
        ),
        levels=Pager("levels_page", 40).page_of(list(statistics.levels.items())),
        picture_size=_PICTURE_SIZE,
        section=section,
        label_notes=[note for note in label_notes if note not in notes],
        lists=lists.page(found),
    )


def projections_picture() -> Response:
    """Send the picture of P(M_L, M_S)."""
    _, reading = _read_request()
    statistics = Statistics(reading.spec)
    return picture(lambda axes: plot_projections(statistics, axes).set_title(""), _PICTURE_SIZE)


def _read_request() -> tuple[str, Reading]:
    text = parameter("q", "3d6.4s")
    reading = read(text)
    limits.check_grid(reading.spec, "terms")
    return text, reading


def _with_parity(term: Term, statistics: Statistics) -> str:
    return f"{term}*" if statistics.parity == "odd" else str(term)


def _term_rows(statistics: Statistics) -> Iterator[list[_TermCell | None]]:
    """Yield the row of each L, which has a cell for each S. A term that does not occur is None."""
    for l, counts in enumerate(statistics.term_grid.T):
        row: list[_TermCell | None] = [None] * len(counts)
        for index in counts.nonzero()[0].tolist():
            term = Term(two_s=2 * index + statistics.projections.odd, l=l)
            row[index] = _TermCell(_with_parity(term, statistics), int(counts[index]))
        yield row


def _find_labels(text: str, statistics: Statistics) -> tuple[_LabelSection | None, tuple[str, ...]]:
    """Return the labels that the address asks for, if they can be listed, and notes on them."""
    choices = [optional_parameter(name) for name in ("coupling", "term", "j")]
    pager = Pager("page", 100)
    try:
        count = statistics.n_levels
        limits.check_size("the configuration", count, "levels", limits.MAX_LABELS, "labels")
        labels = find_labels(text, read_filter(*choices))
    except InputError as error:
        if any(choices):
            raise
        # The counts are still worth showing, and they do not depend on any parent or term.
        return None, (str(error),)
    shown = pager.page_of_stream(labels.rows(), labels.count())
    schemes = [scheme for scheme in SCHEMES if _fits(text, scheme)]
    return _LabelSection(labels, shown, schemes), labels.notes


def _fits(text: str, scheme: CouplingScheme) -> bool:
    try:
        find_labels(text, read_filter(scheme.name))
    except InputError:
        return False
    return True


def _lists_that_have(tx: Transaction, configuration: Configuration, wanted: RowRange) -> Excerpt:
    """Find the lists that have the configuration, whose closed core need not be written."""
    if not browsing.can_hold_lists(tx):
        return NO_ROWS
    similar = browsing.listed_like(tx, configuration)
    ids = [row.id for row in similar if _adds_only_a_core(row.configuration, configuration)]
    if not ids:
        return NO_ROWS
    return browsing.lists_with(tx, ids, wanted)


def _adds_only_a_core(stored: str, written: Configuration) -> bool:
    """Return whether a stored configuration is the written one around a closed core.

    `[Ar] 3d6 4s2` is not 3d6, because 4s2 lies outside it. But `[Xe] 4f7` is 4f7.
    """
    subshells = set(Configuration.from_canonical(stored).subshells)
    if not written.subshells or not subshells.issuperset(written.subshells):
        return False
    outer = {subshell for subshell in subshells if subshell > written.subshells[-1]}
    if not written.open_subshells:
        return not outer
    outside_noble_gas = abbreviate(stored).split()
    return not any(str(subshell) in outside_noble_gas for subshell in outer)
