"""The first page: the search box, and the stored ions, lists and collections."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from flask import redirect, render_template
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from termdb.common.columns import VIEWS
from termdb.db.backends import Transaction
from termdb.db.ground_states import find_ion
from termdb.db.reading import browsing
from termdb.db.reading.browsing import NO_ROWS, Excerpt, RowRange
from termdb.errors import InputError, SchemaError
from termdb.notation import read
from termdb.web import limits
from termdb.web.context import optional_parameter, read_database, require_lists, served_database
from termdb.web.links import link
from termdb.web.paging import Pager
from termdb.web.responses import requested_writer, table_download


class _Holdings(NamedTuple):
    """What the database holds, and the reason if some of it cannot be shown."""

    ions_with_lists: tuple[str, ...] = ()
    other_ions: Excerpt = NO_ROWS
    lists: Excerpt = NO_ROWS
    collections: Excerpt = NO_ROWS
    notes: tuple[str, ...] = ()


def page() -> ResponseReturnValue:
    """Show what is stored, or lead from the search box to a configuration or an ion."""
    text = optional_parameter("q")
    if text:
        return redirect(_search(text))
    writer = requested_writer()
    if writer:
        return table_download(writer, "sources", VIEWS["sources"], read_database(_all_lists).rows)

    lists = Pager("page", 10)
    ions = Pager("ions_page", 100)
    collections = Pager("collections_page", 20)
    try:
        found = read_database(lambda tx: _read(tx, lists.wanted, ions.wanted, collections.wanted))
    except SchemaError as error:
        found = _Holdings(notes=(str(error),))
    return render_template(
        "home.html",
        notes=found.notes,
        elements=_links_by_element(found.ions_with_lists),
        other_ions=ions.page(found.other_ions),
        lists=lists.page(found.lists),
        collections=collections.page(found.collections),
    )


def _search(text: str) -> str:
    """Return the address of the ion or the configuration that a text names.

    An ion comes first, so that `S` is sulfur. The configuration can be written `s1`.
    """
    try:
        return link("ion", q=find_ion(text).name)
    except InputError:
        # Only an ion begins with a capital, although a configuration may be written in capitals.
        if text[0].isupper() and not _is_configuration(text):
            raise
    return link("configuration", q=text)


def _is_configuration(text: str) -> bool:
    try:
        read(text)
    except InputError:
        return False
    return True


def _read(tx: Transaction, lists: RowRange, ions: RowRange, collections: RowRange) -> _Holdings:
    found = _Holdings(
        other_ions=browsing.ions_without_lists(tx, ions),
        collections=browsing.collection_sizes(tx, collections),
    )
    if browsing.can_hold_lists(tx):
        found = found._replace(
            ions_with_lists=tuple(browsing.ions_with_lists(tx)),
            lists=browsing.newest_lists(tx, lists),
        )
    try:
        require_lists(tx, served_database())
    except SchemaError as error:
        return found._replace(notes=(str(error),))
    return found


def _all_lists(tx: Transaction) -> Excerpt:
    if not browsing.can_hold_lists(tx):
        return NO_ROWS
    found = browsing.newest_lists(tx, RowRange(0, limits.MAX_ROWS))
    limits.check_size("the database", found.total, "lists", limits.MAX_ROWS, "export")
    return found


@lru_cache(maxsize=8)  # One process may serve several databases.
def _links_by_element(ions: tuple[str, ...]) -> Markup:
    """Render the table of spectra. It is kept, since it is long and changes only with the ions."""
    numerals_by_symbol = defaultdict(list)
    for name in ions:
        symbol, _, numeral = name.partition(" ")
        numerals_by_symbol[symbol].append(numeral)
    return Markup(render_template("elements.html", elements=numerals_by_symbol).strip())
