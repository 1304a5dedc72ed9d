"""The page of a collection: the totals of each of its configurations."""

from flask import render_template
from flask.typing import ResponseReturnValue

from termdb.common.columns import VIEWS
from termdb.db.backends import Transaction
from termdb.db.reading import browsing
from termdb.db.reading.browsing import Excerpt, RowRange
from termdb.web import limits
from termdb.web.context import parameter, read_database, served_database
from termdb.web.paging import Pager
from termdb.web.responses import requested_writer, table_download


def page() -> ResponseReturnValue:
    """Show the members of a collection, or send their rows of `termdb_configurations`."""
    name = parameter("name", "demo")
    writer = requested_writer()
    pager = Pager("page", 100)

    def read_members(tx: Transaction) -> Excerpt:
        served_database().require_collection(tx, name)
        if writer is None:
            return browsing.collection_members(tx, name, pager.wanted)
        total = browsing.collection_members(tx, name, RowRange(0, 0)).total
        limits.check_size(repr(name), total, "configurations", limits.MAX_ROWS, "export")
        return browsing.collection_members(tx, name, RowRange(0, limits.MAX_ROWS))

    members = read_database(read_members)
    if writer:
        return table_download(writer, name, VIEWS["configurations"], map(tuple, members.rows))
    return render_template("collection.html", name=name, members=pager.page(members))
