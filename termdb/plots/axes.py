"""The axes, ticks and colours that all the plots share."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter

from termdb.engine.counts.statistics import Statistics
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.size import abridge

COLOUR_MAP = "cividis"  # Its lightness rises steadily, so it can be printed in grey.
_MOST_TICKS = 13


def labelled_axes(ax: Axes | None, title: str, x_label: str, y_label: str) -> Axes:
    """Give the axes a title and labels. If there are none, first make a new figure."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    ax.set(xlabel=x_label, ylabel=y_label, title=title)
    return ax


def title_of(statistics: Statistics) -> str:
    """Return the configuration's name, short enough for a plot's title."""
    return abridge(abbreviate(str(statistics.configuration)))


def _format_tick(value: float, _position: int | None) -> str:
    return format_half(round(2 * value)).replace("-", "−")


def set_momentum_ticks(axis: Axis, values: Sequence[float]) -> None:
    """Put ticks only at values that occur, and write half-integers as 3/2."""
    step = math.ceil(len(values) / _MOST_TICKS)
    nearest_zero = int(np.abs(values).argmin())
    axis.set_ticks(values[nearest_zero % step :: step])
    axis.set_major_formatter(FuncFormatter(_format_tick))
