"""`termdb export`: a view to a file."""

import os

from termdb.db.counts.shared_rows import SHARED_VIEWS, SharedRows
from termdb.db.reading.streams import ViewStream
from termdb.formats.writers import check_suffix, grouped, write_file


def export(stream: ViewStream, path: str | os.PathLike[str]) -> int:
    """Write the view's rows, and return their number."""
    if stream.view in SHARED_VIEWS and check_suffix(path) in grouped.SUFFIXES:
        groups = SharedRows(stream.tx, stream.view, stream.collection)
        return grouped.write_grouped(path, stream.columns, groups, stream.digits)
    return write_file(path, stream.columns, stream, stream.digits)
