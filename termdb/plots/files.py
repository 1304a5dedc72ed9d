"""Figures in files, with no window and no change to Matplotlib's global state."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.figure import Figure

from termdb.formats.writers import check_ending
from termdb.formats.writers.atomic import replacing

SUFFIXES = (".png", ".svg", ".pdf")


@contextmanager
def figure_file(path: str | os.PathLike[str], width: float = 6.4) -> Iterator[Figure]:
    """An empty figure that is saved when the block ends, in the format of the path's ending."""
    suffix = check_ending(path, SUFFIXES)
    figure = Figure(figsize=(width, 4.2), layout="constrained")
    yield figure
    with replacing(path) as temporary:
        figure.savefig(temporary, format=suffix[1:], dpi=150)
