"""Save figures to files, without opening a window or changing Matplotlib's global state."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.figure import Figure

from termdb.formats.writers import check_ending
from termdb.formats.writers.atomic import replacing

PICTURE_ENDINGS = (".png", ".svg", ".pdf")


@contextmanager
def figure_file(
    path: str | os.PathLike[str], width: float = 6.4, height: float = 4.2
) -> Iterator[Figure]:
    """Yield an empty figure, and save it when the block ends. The path's ending sets the format."""
    ending = check_ending(path, PICTURE_ENDINGS)
    figure = Figure(figsize=(width, height), layout="constrained")
    yield figure
    with replacing(path) as temporary:
        figure.savefig(temporary, format=ending.removeprefix("."), dpi=150)
