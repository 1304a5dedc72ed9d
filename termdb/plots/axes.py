"""Plots of one configuration. Lines differ by dashes as well as colour, for grey print."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from termdb.api.counting import Subject, compute, series
from termdb.common.integers import Integer, whole
from termdb.engine.counts.statistics import Statistics
from termdb.engine.packing import Counts
from termdb.errors import InputError
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import Half, doubled, format_half
from termdb.notation.size import abridge

COLOURS = "cividis"  # Its lightness rises steadily.
_DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (7, 2)), (0, (3, 1, 1, 1, 1, 1)))
_MOST_LABELLED_COLUMNS = 20


def new_axes(ax: Axes | None, title: str, x: str, y: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(xlabel=x, ylabel=y, title=title)
    return ax


def _start(ax: Axes | None, statistics: Statistics, x: str, y: str) -> Axes:
    return new_axes(ax, abridge(abbreviate(str(statistics.configuration))), x, y)


def half_ticks(axis: Any, values: Sequence[float]) -> None:
    """Ticks only at values that exist, written 3/2."""
    step = -(-len(values) // 13)
    middle = int(np.abs(values).argmin())
    axis.set_ticks(values[middle % step :: step])
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: format_half(round(2 * value)).replace("-", "−"))
    )


def _map(ax: Axes, x: Sequence[float], y: Sequence[float], counts: Counts, label: str) -> None:
    values = np.ma.masked_equal(counts.astype(float), 0)
    box = (x[0] - 0.5, x[-1] + 0.5, y[0] - 0.5, y[-1] + 0.5)
    image = ax.imshow(
        values, COLOURS, origin="lower", extent=box, aspect="auto", vmin=0, interpolation="nearest"
    )
    ax.figure.colorbar(image, ax=ax, label=label, ticks=MaxNLocator(integer=True))
    half_ticks(ax.xaxis, x)
    half_ticks(ax.yaxis, y)
    if max(counts.shape) <= _MOST_LABELLED_COLUMNS and counts.max() < 1000:
        for (row, column), count in np.ndenumerate(counts):
            if count:
                colour = "black" if count > 0.55 * counts.max() else "white"
                ax.text(
                    x[column], y[row], str(count), ha="center", va="center", color=colour, size=8
                )


def plot_projections(configuration: Subject, ax: Axes | None = None) -> Axes:
    """A map of P(M_L, M_S)."""
    c = compute(configuration)
    ax = _start(ax, c, "$M_L$", "$M_S$")
    p = c.projections
    _map(ax, p.ml.tolist(), p.ms.tolist(), p.counts.T, "states, $P(M_L, M_S)$")
    return ax


def plot_terms(configuration: Subject, ax: Axes | None = None) -> Axes:
    """A map of Q(L, S)."""
    c = compute(configuration)
    ax = _start(ax, c, "$L$", "$S$")
    spins = [s for s in c.projections.ms.tolist() if s >= 0]
    _map(ax, range(c.term_grid.shape[1]), spins, c.term_grid, "terms, $Q(L, S)$")
    return ax


def plot_levels(configuration: Subject, ax: Axes | None = None) -> Axes:
    """Q(J) as bars."""
    c = compute(configuration)
    ax = _start(ax, c, "$J$", "levels, $Q(J)$")
    js = [i + c.projections.odd / 2 for i in range(int(max(c.levels)) + 1)]
    heights = [float(c.levels.get(j, 0)) for j in js]  # type: ignore[call-overload]
    ax.bar(js, heights, color=colormaps[COLOURS](0.15))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    half_ticks(ax.xaxis, js)
    return ax


def plot_series(
    configuration: Subject,
    orders: Iterable[Integer] = (1, 2, 3),
    ms: Half | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Exact P against the series at the given orders, at one M_S: by default the lowest."""
    c = compute(configuration)
    p = c.projections
    two_ms = p.odd if ms is None else doubled(ms, "M_S")
    if two_ms / 2 not in p.ms:
        top = format_half(round(2 * p.ms[-1]))
        raise InputError(f"M_S = {ms} does not occur: it runs from -{top} to {top} in steps of 1")
    exact = p.quadrant[abs(two_ms) // 2].astype(float)
    exact = exact[exact > 0]
    ml = np.linspace(0, len(exact) - 0.5, 300)
    orders = [whole(order, "the order") for order in orders]
    curves = [series(c, order).curve(ml, two_ms / 2) for order in orders]
    ax = _start(ax, c, "$M_L$", f"$P(M_L, M_S = {format_half(two_ms)})$")
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(orders)))
    for order, curve, colour, dashes in zip(orders, curves, colours, cycle(_DASHES), strict=False):
        shown = np.where(curve > 0, curve, np.nan) if log else curve
        ax.plot(ml, shown, color=colour, linestyle=dashes, label=f"$T = {order}$")
    ax.plot(exact, "o", color="black", markerfacecolor="white", markersize=4.5, label="exact")
    if log:
        ax.set_yscale("log")
        ax.set_ylim(exact.min() / 10, exact.max() * 3)
    else:  # A diverging order must not flatten the rest.
        low, high = ax.get_ylim()
        ax.set_ylim(max(low, -0.3 * exact.max()), min(high, 1.6 * exact.max()))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="upper right")
    return ax


def plot_errors(configuration: Subject, order: Integer = 20, ax: Axes | None = None) -> Axes:
    """The absolute and relative errors of the series at each order up to the given one."""
    c = compute(configuration)
    orders, absolute, relative = zip(*series(c, order).errors(), strict=True)
    ax = _start(ax, c, "order $T$", "root-mean-square error")
    ax.semilogy(orders, absolute, "o-", color="black", markersize=4, label=r"$\Delta_{abs}$")
    grey = colormaps["viridis"](0.55)
    ax.semilogy(orders, relative, "s--", color=grey, markersize=4, label=r"$\Delta_{rel}$")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend()
    return ax
