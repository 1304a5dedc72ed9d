"""The axes, ticks and colours that all the plots share."""

import math
from collections.abc import Iterable, Sequence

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


def labelled_axes(
    ax: Axes | None,
    title: str,
    x_label: str,
    y_label: str,
    size: tuple[float, float] | None = None,
) -> Axes:
    """Give the axes a title and labels. If there are none, first make a figure of this size."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=size, layout="constrained")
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


def short_name(name: str, most: int) -> str:
    """Return the name of a user's list, on one line and short enough for a title."""
    characters = [each if each.isprintable() else " " for each in name]
    return abridge("".join(characters), most)


def set_plain_title(ax: Axes, title: str) -> None:
    """Give the axes a title in which a user's `$` or backslash is only text."""
    ax.set_title(title, loc="left", fontsize=11, parse_math=False, usetex=False)


def set_energy_axis(axis: Axis, quantity: str, energies: Iterable[float]) -> None:
    """Label an axis of energies in cm⁻¹, in thousands or millions if they are large.

    No mathtext is used, because Matplotlib's parser of it is not safe in threads.
    """
    largest = max(map(abs, energies), default=0.0)
    if largest >= 3e6:
        scale, unit = 1e6, "10⁶ cm⁻¹"
    elif largest >= 1e4:
        scale, unit = 1e3, "10³ cm⁻¹"
    else:
        scale, unit = 1.0, "cm⁻¹"

    def format_tick(value: float, _position: int | None) -> str:
        return f"{round(value / scale, 9) + 0.0:.10g}".replace("-", "−")

    axis.set_major_formatter(FuncFormatter(format_tick))
    axis.set_label_text(f"{quantity} ({unit})")
