"""The responses that are not pages: tables to download, original files, and pictures."""

import io
import mimetypes
import re
import threading
from collections.abc import Callable, Iterable, Sequence

from flask import Response, request, send_file
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from termdb.common.table import Column, Row
from termdb.formats.writers import writer_named
from termdb.formats.writers.base import Writer
from termdb.web.context import optional_parameter

_ANY_BYTES = "application/octet-stream"
_UNSAFE_IN_FILE_NAME = re.compile(r"[^\w.+@-]+")
_LONGEST_FILE_NAME = 120
_PICTURES_KEPT = 64
_DOTS_PER_INCH = 160

# Matplotlib shares its fonts and its parser of formulas between threads, without a lock.
_drawing = threading.Lock()
_pictures: dict[tuple[str | None, ...], bytes] = {}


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


def picture(
    draw: Callable[[Axes], object], inches: tuple[float, float], digests: Iterable[str | None] = ()
) -> Response:
    """Draw on empty axes, and send the figure as a PNG.

    Drawing takes far longer than any page, so the latest pictures are kept. A picture is known by
    its address and by the digests of the lists that it shows.
    """
    key = (request.full_path, *digests)
    content = _pictures.get(key)
    if content is None:
        with _drawing:
            # Another thread may have drawn the same picture while this one waited.
            content = _pictures.get(key) or _as_png(draw, inches)
            _pictures[key] = content
            if len(_pictures) > _PICTURES_KEPT:
                del _pictures[next(iter(_pictures))]
    return Response(content, mimetype="image/png")


def _as_png(draw: Callable[[Axes], object], inches: tuple[float, float]) -> bytes:
    figure = Figure(figsize=inches, layout="constrained")
    draw(figure.subplots())
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_DOTS_PER_INCH)
    return content.getvalue()
