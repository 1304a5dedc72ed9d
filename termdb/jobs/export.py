"""Export a stored view to a file."""

import os

from termdb.db.counts.shared_rows import SHARED_VIEWS, SharedRows
from termdb.db.reading.streams import ViewStream
from termdb.formats.writers import write_view
from termdb.formats.writers.base import ViewRows


def export(stream: ViewStream, path: str | os.PathLike[str]) -> int:
    """Write the view's rows to a file, and return their number."""
    groups = None
    if stream.view in SHARED_VIEWS:
        groups = SharedRows(stream.tx, stream.view, stream.collection)
    return write_view(path, ViewRows(stream.columns, stream, stream.digits, groups))
