"""Plots of the Gram-Charlier series. Lines differ in dashes as well as colour, for grey print."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from termdb.api.counting import Subject, compute, series
from termdb.common.integers import Integer, whole
from termdb.errors import InputError
from termdb.notation.momentum import Half, doubled, format_half
from termdb.plots.axes import labelled_axes, title_of

_DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (7, 2)), (0, (3, 1, 1, 1, 1, 1)))
_POINTS_PER_CURVE = 300


def plot_series(
    configuration: Subject,
    orders: Iterable[Integer] = (1, 2, 3),
    ms: Half | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the exact P(M_L, M_S) at one M_S, with the Gram-Charlier series that estimates it.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to draw. An ion stands for its ground configuration.
    orders : iterable of int, optional
        The orders T of the series. Each one gets a curve.
    ms : int, float, Fraction or str, optional
        The value of M_S. By default it is 0 or 1/2, whichever occurs.
    log : bool, optional
        Whether to use a logarithmic scale for P.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the configuration cannot be read, if M_S does not occur, or if an order is out of range.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_series("k8", orders=(1, 10), log=True)
    >>> [line.get_label() for line in ax.lines]
    ['$T = 1$', '$T = 10$', 'exact']
    """
    statistics = compute(configuration)
    projections = statistics.projections
    two_ms = projections.odd if ms is None else doubled(ms, "M_S")
    if two_ms / 2 not in projections.ms:
        top = format_half(round(2 * projections.ms[-1]))
        raise InputError(f"M_S = {ms} does not occur: it runs from -{top} to {top} in steps of 1")
    exact = projections.quadrant[abs(two_ms) // 2].astype(float)
    exact = exact[exact > 0]
    ml = np.linspace(0, len(exact) - 0.5, _POINTS_PER_CURVE)
    orders = [whole(order, "the order") for order in orders]
    curves = [series(statistics, order).curve(ml, two_ms / 2) for order in orders]

    ax = labelled_axes(ax, title_of(statistics), "$M_L$", f"$P(M_L, M_S = {format_half(two_ms)})$")
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(orders)))
    for order, curve, colour, dashes in zip(orders, curves, colours, cycle(_DASHES), strict=False):
        if log:
            curve = np.where(curve > 0, curve, np.nan)
        ax.plot(ml, curve, color=colour, linestyle=dashes, label=f"$T = {order}$")
    ax.plot(exact, "o", color="black", markerfacecolor="white", markersize=4.5, label="exact")
    # The exact values set the limits, so that an order that diverges does not flatten the rest.
    if log:
        ax.set_yscale("log")
        ax.set_ylim(exact.min() / 10, exact.max() * 3)
    else:
        low, high = ax.get_ylim()
        ax.set_ylim(max(low, -0.3 * exact.max()), min(high, 1.6 * exact.max()))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="upper right")
    return ax


def plot_errors(configuration: Subject, order: Integer = 20, ax: Axes | None = None) -> Axes:
    """Draw the absolute and relative errors of the Gram-Charlier series against its order.

    Parameters
    ----------
    configuration : str, Configuration, Superconfiguration, Ion or Statistics
        What to draw. An ion stands for its ground configuration.
    order : int, optional
        The highest order T to draw.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the configuration cannot be read, or if the order is out of range.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_errors("f3", order=2)
    >>> absolute, relative = ax.lines
    >>> [round(float(error), 3) for error in absolute.get_ydata()]
    [0.702, 0.263]
    """
    statistics = compute(configuration)
    orders, absolute, relative = zip(*series(statistics, order).errors(), strict=True)
    ax = labelled_axes(ax, title_of(statistics), "order $T$", "root-mean-square error")
    ax.semilogy(orders, absolute, "o-", color="black", markersize=4, label=r"$\Delta_{abs}$")
    lighter = colormaps["viridis"](0.55)
    ax.semilogy(orders, relative, "s--", color=lighter, markersize=4, label=r"$\Delta_{rel}$")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend()
    return ax
