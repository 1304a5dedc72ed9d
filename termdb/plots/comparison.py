"""The plot of a comparison: the difference of each pair against its energy."""

import os
from collections import defaultdict
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from termdb.common.wording import counted
from termdb.errors import InputError
from termdb.jobs.compare.comparison import Comparison
from termdb.jobs.compare.notes import format_energy
from termdb.jobs.compare.pairs import LevelPair, MatchedBy
from termdb.notation.cores import without_shared_core
from termdb.notation.momentum import format_half
from termdb.notation.size import abridge
from termdb.notation.typeset import UNICODE
from termdb.plots.axes import labelled_axes, set_energy_axis, set_plain_title, short_name

COMPARISON_SIZE = (8.4, 4.8)  # In inches, with room for the legend.

# Paul Tol's muted colours, which readers with weak colour vision can tell apart.
_COLOURS = [
    "#332288",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#882255",
    "#DDCC77",
    "#44AA99",
    "#AA4499",
    "#999933",
]
_GREY = "#9a9a9a"
_MARKERS = {MatchedBy.LABEL: "o", MatchedBy.ORDER: "D", MatchedBy.ENERGY: "o"}
_KIND_NAMES = {
    MatchedBy.LABEL: "by label",
    MatchedBy.ORDER: "by order",
    MatchedBy.ENERGY: "guessed from energy",
}
_OUTLIERS_NAMED = 3
_MOST_LARGE_MARKERS = 300
_MOST_VECTOR_MARKERS = 3000  # More would make an SVG or PDF file slow to open.


def plot_comparison(comparison: Comparison, ax: Axes | None = None, ion: str | None = None) -> Axes:
    """Draw the difference of each pair of levels, B minus A, against its energy in A.

    The colour gives the configuration, or the ion if there are several. A guessed pair has an open
    marker. The worst outliers are named.

    Parameters
    ----------
    comparison : Comparison
        The result of `termdb.compare`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made. The legend stands to their right, so
        give the figure a constrained layout.
    ion : str, optional
        The one ion to draw, such as ``"Fe II"``. By default all are drawn.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If `comparison` is not a comparison, or does not hold the ion.

    Examples
    --------
    >>> import termdb.plots
    >>> from pathlib import Path
    >>> _ = Path("a.csv").write_text("Configuration,J,Energy (cm-1)\\n2p,1/2,0\\n2p,3/2,63.4\\n")
    >>> _ = Path("b.csv").write_text("Configuration,J,Energy (cm-1)\\n2p,1/2,0\\n2p,3/2,61.0\\n")
    >>> ax = termdb.plots.plot_comparison(termdb.compare("a.csv", "b.csv", ion="C II"))
    >>> ax.get_title(loc="left").splitlines()[0]
    'C II: b.csv − a.csv'
    """
    if not isinstance(comparison, Comparison):
        raise InputError(
            f"plot_comparison needs the result of termdb.compare(...), not {comparison!r}"
        )
    ions = comparison.chosen_ions(ion)
    series = _series_by_name(comparison, ions)
    drawn = [pair for pairs in series.values() for pair in pairs]
    ax = labelled_axes(ax, "", "", "", size=COMPARISON_SIZE)
    set_plain_title(ax, _title(comparison, ion, len(drawn)))
    set_energy_axis(ax.xaxis, "Energy", [pair.energy or 0.0 for pair in drawn])
    set_energy_axis(ax.yaxis, "Difference", [pair.difference or 0.0 for pair in drawn])
    ax.spines[["top", "right"]].set_visible(False)
    ax.axhline(0, color="black", linewidth=0.6, zorder=0)
    ax.margins(0.04, 0.1)
    if not drawn:
        ax.text(0.5, 0.7, "no pair has a difference", ha="center", transform=ax.transAxes)
        return ax

    handles = _draw_series(ax, series, len(drawn))
    kinds = {pair.matched_by for pair in drawn}
    handles.append(Line2D([], [], linestyle="", label=" "))
    for kind in MatchedBy:
        if kind in kinds:
            handles.append(_marker(kind, "#444444", _KIND_NAMES[kind]))
    ax.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        fontsize=9,
        handlelength=0.9,
    )
    if len(ions) == 1:
        _name_outliers(ax, comparison.outliers(ions[0], _OUTLIERS_NAMED))
    return ax


def _title(comparison: Comparison, ion: str | None, n_drawn: int) -> str:
    ions = comparison.chosen_ions(ion)
    subject = ions[0] if len(ions) == 1 else counted(len(ions), "ion")
    names = [comparison.name_b, comparison.name_a]
    file_names = [os.path.basename(name) for name in names]
    if all(file_names) and file_names[0] != file_names[1]:
        names = file_names
    title = f"{subject}: {short_name(names[0], 32)} − {short_name(names[1], 32)}"
    totals = comparison.totals(ion)
    if totals.mean_difference is None or totals.rms_difference is None:
        return title
    mean = format_energy(totals.mean_difference).replace("-", "−")
    rms = format_energy(totals.rms_difference)
    return f"{title}\n{counted(n_drawn, 'pair')}, mean {mean} cm⁻¹, r.m.s. {rms} cm⁻¹"


def _series_by_name(comparison: Comparison, ions: list[str]) -> dict[str, list[LevelPair]]:
    """Return the pairs that have a difference, by their ion or their typeset configuration."""
    series = defaultdict(list)
    for ion in ions:
        for pair in comparison.pairs[ion]:
            if pair.difference is not None:
                series[ion if len(ions) > 1 else pair.configuration or ""].append(pair)
    if len(ions) > 1:
        return series
    short_names = without_shared_core([name for name in series if name])
    named = {}
    for name, pairs in series.items():
        named[UNICODE.parentage(short_names[name]) if name else "unassigned"] = pairs
    return named


def _draw_series(ax: Axes, series: dict[str, list[LevelPair]], n_pairs: int) -> list[Artist]:
    """Give a colour to each of the largest series, draw the rest in grey, and return the legend."""
    by_size = sorted(series, key=lambda name: -len(series[name]))
    largest = set(by_size[: len(_COLOURS)])
    coloured = [name for name in series if name in largest]
    others = []
    for name in by_size[len(_COLOURS) :]:
        others += series[name]
    _draw_pairs(ax, others, _GREY, n_pairs)
    handles: list[Artist] = []
    for name, colour in zip(coloured, _COLOURS, strict=False):
        _draw_pairs(ax, series[name], colour, n_pairs)
        handles.append(Patch(color=colour, label=abridge(name, 30)))
    if others:
        handles.append(Patch(color=_GREY, label=f"{len(series) - len(coloured):,} more"))
    return handles


def _draw_pairs(ax: Axes, pairs: Sequence[LevelPair], colour: str, n_pairs: int) -> None:
    for kind in MatchedBy:
        own = [pair for pair in pairs if pair.matched_by == kind]
        if not own:
            continue
        points = _marker(kind, colour, "")
        points.set_data(
            [pair.energy or 0.0 for pair in own], [pair.difference or 0.0 for pair in own]
        )
        if n_pairs > _MOST_LARGE_MARKERS:
            points.set(markersize=0.6 * points.get_markersize(), markeredgewidth=0.7)
        if n_pairs > _MOST_VECTOR_MARKERS:
            points.set(markersize=2, markeredgewidth=0.4, rasterized=True)
        ax.add_line(points)
    ax.autoscale_view()


def _marker(kind: MatchedBy, colour: str, label: str) -> Line2D:
    return Line2D(
        [],
        [],
        linestyle="",
        marker=_MARKERS[kind],
        markersize=4.5 if kind == MatchedBy.ORDER else 5.5,
        color=colour,
        markerfacecolor="none" if kind == MatchedBy.ENERGY else colour,
        label=label,
    )


def _name_outliers(ax: Axes, outliers: Sequence[LevelPair]) -> None:
    """Write each outlier's term and J beside it, unless that would cover another one's."""
    to_share_of_axes = ax.transLimits.transform
    taken: list[tuple[float, float]] = []
    for pair in outliers:
        point = (pair.energy or 0.0, pair.difference or 0.0)
        x, y = to_share_of_axes(point)
        if any(abs(x - other_x) < 0.2 and abs(y - other_y) < 0.05 for other_x, other_y in taken):
            continue
        taken.append((x, y))
        is_on_the_right = x > 0.7
        ax.annotate(
            _name_of_level(pair),
            point,
            xytext=(-6 if is_on_the_right else 6, 0),
            textcoords="offset points",
            ha="right" if is_on_the_right else "left",
            va="center",
            fontsize=9,
        )


def _name_of_level(pair: LevelPair) -> str:
    assert pair.a and pair.b
    term = pair.a.standard_term or pair.b.standard_term
    j = "" if pair.two_j is None else format_half(pair.two_j)
    if term:
        return UNICODE.term(term) + UNICODE.below(j)
    return f"J = {j}" if j else f"line {pair.a.line}"
