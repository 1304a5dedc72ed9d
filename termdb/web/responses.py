"""The responses that are not pages: tables to download, original files, and pictures."""

import io
import mimetypes
import re
import threading
from collections.abc import Callable, Iterable, Sequence

from flask import Response, send_file
from matplotlib.figure import Figure

from termdb.common.table import Column, Row
from termdb.formats.writers import writer_named
from termdb.formats.writers.base import Writer
from termdb.web.context import optional_parameter

_ANY_BYTES = "application/octet-stream"
_UNSAFE_IN_FILE_NAME = re.compile(r"[^\w.+@-]+")
_LONGEST_FILE_NAME = 120

# Matplotlib shares its fonts and its parser of formulas between threads, without a lock.
_drawing = threading.Lock()


def requested_writer() -> Writer | None:
    """Return the writer that `format=` asks for, or None if the page itself is wanted."""
    name = optional_parameter("format")
    if name is None or name == "html":
        return None
    return writer_named(name)


def download(content: bytes, file_name: str, mimetype: str = _ANY_BYTES) -> Response:
    """Send bytes as a file to save, which a browser never shows or runs."""
    safe_name = _UNSAFE_IN_FILE_NAME.sub("_", file_name)[-_LONGEST_FILE_NAME:].lstrip("._")
    return send_file(
        io.BytesIO(content), mimetype, as_attachment=True, download_name=safe_name or "file"
    )


def table_download(
    writer: Writer, name: str, columns: Sequence[Column], rows: Iterable[Row]
) -> Response:
    """Send rows in a writer's format, as a file of this name with that format's ending."""
    content = io.BytesIO()
    if writer.binary:
        writer.write(content, columns, rows)
    else:
        text = io.TextIOWrapper(content, encoding="utf-8", newline="")
        writer.write(text, columns, rows)
        text.detach()
    ending = writer.endings[0]
    return download(content.getvalue(), name + ending, mimetypes.types_map.get(ending, _ANY_BYTES))


def picture(draw: Callable[[Figure], object], width: float, height: float) -> Response:
    """Draw on an empty figure of this size in inches, and send it as a PNG."""
    content = io.BytesIO()
    with _drawing:
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(figure)
        figure.savefig(content, format="png", dpi=180)
    return Response(content.getvalue(), mimetype="image/png")
