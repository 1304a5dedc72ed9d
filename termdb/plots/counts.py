"""Plots of one configuration's exact counts."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from termdb.api.counting import Subject, compute
from termdb.engine.packing import Counts
from termdb.plots.axes import COLOUR_MAP, labelled_axes, set_momentum_ticks, title_of

# A map shows each count as a number only if there is room for that.
_MOST_NUMBERED_CELLS_ACROSS = 20
_LARGEST_NUMBER_SHOWN = 999


def plot_projections(configuration: Subject, ax: Axes | None = None) -> Axes:
    """Draw the number of states, P(M_L, M_S), as a map of colours.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to draw. An ion stands for its ground configuration.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the configuration cannot be read.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_projections("4f3")
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('$M_L$', '$M_S$')
    >>> ax.figure.savefig("projections.png")
    """
    statistics = compute(configuration)
    ax = labelled_axes(ax, title_of(statistics), "$M_L$", "$M_S$")
    projections = statistics.projections
    ml_values = projections.ml.tolist()
    ms_values = projections.ms.tolist()
    _draw_map(ax, ml_values, ms_values, projections.counts.T, "states, $P(M_L, M_S)$")
    return ax


def plot_terms(configuration: Subject, ax: Axes | None = None) -> Axes:
    """Draw the number of LS terms, Q(L, S), as a map of colours.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to draw. An ion stands for its ground configuration.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the configuration cannot be read.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_terms("[Ar] 3d6 4s2")
    >>> ax.get_title()
    '[Ar] 3d6 4s2'
    >>> ax.figure.savefig("terms.png")
    """
    statistics = compute(configuration)
    ax = labelled_axes(ax, title_of(statistics), "$L$", "$S$")
    grid = statistics.term_grid
    spins = [s for s in statistics.projections.ms.tolist() if s >= 0]
    _draw_map(ax, range(grid.shape[1]), spins, grid, "terms, $Q(L, S)$")
    return ax


def plot_levels(configuration: Subject, ax: Axes | None = None) -> Axes:
    """Draw the number of levels, Q(J), as a bar for each J.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to draw. An ion stands for its ground configuration.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the configuration cannot be read.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_levels("2p2")
    >>> [int(bar.get_height()) for bar in ax.patches]
    [2, 1, 2]
    """
    statistics = compute(configuration)
    ax = labelled_axes(ax, title_of(statistics), "$J$", "levels, $Q(J)$")
    levels = {float(j): count for j, count in statistics.levels.items()}
    lowest_j = statistics.projections.odd / 2
    js = [lowest_j + step for step in range(int(max(levels)) + 1)]
    heights = [float(levels.get(j, 0)) for j in js]
    ax.bar(js, heights, color=colormaps[COLOUR_MAP](0.15))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    set_momentum_ticks(ax.xaxis, js)
    return ax


def _draw_map(
    ax: Axes, x_values: Sequence[float], y_values: Sequence[float], counts: Counts, label: str
) -> None:
    """Draw a cell for each count that is not zero. `counts` has a row for each of `y_values`."""
    image = ax.imshow(
        np.ma.masked_equal(counts.astype(float), 0),
        COLOUR_MAP,
        origin="lower",
        extent=(x_values[0] - 0.5, x_values[-1] + 0.5, y_values[0] - 0.5, y_values[-1] + 0.5),
        aspect="auto",
        vmin=0,
        interpolation="nearest",
    )
    ax.figure.colorbar(image, ax=ax, label=label, ticks=MaxNLocator(integer=True))
    set_momentum_ticks(ax.xaxis, x_values)
    set_momentum_ticks(ax.yaxis, y_values)
    largest = counts.max()
    if max(counts.shape) > _MOST_NUMBERED_CELLS_ACROSS or largest > _LARGEST_NUMBER_SHOWN:
        return
    for (row, column), count in np.ndenumerate(counts):
        if count:
            on_light_cell = count > 0.55 * largest
            colour = "black" if on_light_cell else "white"
            position = x_values[column], y_values[row]
            ax.text(*position, str(count), ha="center", va="center", color=colour, size=8)
