"""The level diagram: energy upwards, and a column for each configuration."""

import os
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from termdb.common.wording import counted
from termdb.db.lists.level import ListLevel
from termdb.errors import InputError
from termdb.jobs.compare.columns import DiagramColumn, LevelDiagram
from termdb.notation.cores import without_shared_core
from termdb.notation.size import abridge
from termdb.notation.typeset import UNICODE
from termdb.plots.axes import as_plain_text, labelled_axes, set_energy_axis

_COLOURS = {"even": "#004488", "odd": "#BB5566", None: "#555555"}
_GAP_BETWEEN_PARITIES = 0.5  # In columns.
_FONT_SIZE = 9
_TERM_FONT_SIZE = 7.5
_LONGEST_TWO_TERMS = 6  # In characters.

# All of these are in inches.
_HEIGHT = 6.0
_NARROWEST_FIGURE = 6.4
_MARGINS = 1.2
_WIDE_COLUMN = 0.8  # It has room for the names of terms, and for a heading that is not turned.
_NARROW_COLUMN = 0.2
_WIDEST_FOR_A_SLIDE = 12.8


class _LevelStyle(NamedTuple):
    name: str
    linestyle: str
    alpha: float


_PLAIN = _LevelStyle("", "solid", 1.0)
_CALCULATED = _LevelStyle("calculated", "solid", 0.35)
_WITH_OFFSET = _LevelStyle("unknown offset", "dotted", 1.0)


def diagram_size(diagram: LevelDiagram) -> tuple[float, float]:
    """Return the width and height, in inches, of a figure that suits a diagram."""
    n_columns = len(diagram.columns) + 1
    roomy = min(_MARGINS + n_columns * _WIDE_COLUMN, _WIDEST_FOR_A_SLIDE)
    return max(_NARROWEST_FIGURE, roomy, _MARGINS + n_columns * _NARROW_COLUMN), _HEIGHT


def plot_diagram(diagram: LevelDiagram, ax: Axes | None = None) -> Axes:
    """Draw a level diagram, with the even configurations on the left and the odd on the right.

    The number above a column is how many of its levels the list lacks. Terms are named where there
    is room.

    Parameters
    ----------
    diagram : LevelDiagram
        The result of `termdb.diagram`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made, as wide as the columns need.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If `diagram` is not a level diagram.

    Examples
    --------
    >>> import termdb.plots
    >>> from pathlib import Path
    >>> _ = Path("c_ii.csv").write_text("Configuration,J,Energy (eV)\\n2p,1/2,0\\n3s,1/2,14.4\\n")
    >>> ax = termdb.plots.plot_diagram(termdb.diagram("c_ii.csv"))
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['3s', '2p']
    """
    if not isinstance(diagram, LevelDiagram):
        raise InputError(f"plot_diagram needs the result of termdb.diagram(...), not {diagram!r}")
    ax = labelled_axes(ax, "", "", "", size=diagram_size(diagram))
    columns = diagram.columns
    places = _places(columns)
    levels = [level for column in columns for level in column.levels]
    energies = [level.energy_cm or 0.0 for level in levels]
    set_energy_axis(ax.yaxis, "Energy", energies)
    spread = max(energies) - min(energies) or 1.0
    ax.set_ylim(min(energies) - 0.03 * spread, max(energies) + 0.04 * spread)
    ax.set_xlim(-0.6, places[-1] + 0.6)
    ax.spines[["top", "right"]].set_visible(False)

    column_width = (ax.bbox.width / ax.figure.dpi) / (places[-1] + 1.2)
    names_terms = column_width > 0.75 * _WIDE_COLUMN and any(each.standard_term for each in levels)
    is_mixed = len({level.origin == "calculated" for level in levels}) > 1
    styles: set[_LevelStyle] = set()
    for column, place in zip(columns, places, strict=True):
        right_end = place + (0.08 if names_terms else 0.38)
        styles.update(_draw_levels(ax, column, place - 0.38, right_end, is_mixed))
        if names_terms:
            _name_terms(ax, column, right_end + 0.04)
    for place in places[::2]:
        ax.axvspan(place - 0.5, place + 0.5, color="#f4f4f4", linewidth=0, zorder=0)

    _name_columns(ax, columns, places, column_width)
    _show_missing(ax, columns, places, column_width)
    _add_legend(ax, columns, styles)
    as_plain_text(ax.set_title(_title(diagram, len(levels)), loc="left", fontsize=11))
    return ax


def _title(diagram: LevelDiagram, n_levels: int) -> str:
    name = os.path.basename(diagram.name) or diagram.name
    return f"{diagram.ion}: {counted(n_levels, 'level')} from {abridge(name, 40)}"


def _places(columns: Sequence[DiagramColumn]) -> list[float]:
    """Return the position of each column, with a gap wherever the parity changes."""
    places: list[float] = []
    for n_gaps, (_, own) in enumerate(groupby(columns, key=lambda column: column.parity)):
        for _ in own:
            places.append(len(places) + n_gaps * _GAP_BETWEEN_PARITIES)
    return places


def _draw_levels(
    ax: Axes, column: DiagramColumn, left: float, right: float, is_mixed: bool
) -> set[_LevelStyle]:
    """Draw a column's levels, and return the styles that it took."""
    energies_by_style = defaultdict(list)
    for level in column.levels:
        energies_by_style[_style_of(level, is_mixed)].append(level.energy_cm or 0.0)
    for style, energies in energies_by_style.items():
        ax.hlines(
            energies,
            left,
            right,
            color=_COLOURS[column.parity],
            linewidth=1.2 if len(column.levels) <= 40 else 0.6,
            linestyle=style.linestyle,
            alpha=style.alpha,
        )
    return set(energies_by_style)


def _style_of(level: ListLevel, is_mixed: bool) -> _LevelStyle:
    if level.unknown_offset:
        return _WITH_OFFSET
    if is_mixed and level.origin == "calculated":
        return _CALCULATED
    return _PLAIN


def _name_terms(ax: Axes, column: DiagramColumn, left: float) -> None:
    """Name the terms beside their levels, as far as there is room."""
    bottom, top = ax.get_ylim()
    height_in_points = 72 * ax.bbox.height / ax.figure.dpi
    room_for_a_name = 1.1 * _TERM_FONT_SIZE * (top - bottom) / height_in_points
    # Levels that lie closer than that share one text, which has each of their terms once.
    clusters: list[list[ListLevel]] = []
    for level in column.levels:
        if not level.standard_term:
            continue
        energy = level.energy_cm or 0.0
        if not clusters or energy - (clusters[-1][0].energy_cm or 0.0) >= room_for_a_name:
            clusters.append([])
        clusters[-1].append(level)
    for cluster in clusters:
        terms = list(dict.fromkeys(level.standard_term or "" for level in cluster))
        name = UNICODE.term(terms[0])
        if len(terms) == 2 and len(name + terms[1]) <= _LONGEST_TWO_TERMS:
            name += " " + UNICODE.term(terms[1])
        elif len(terms) > 1:
            name += "…"
        energy = cluster[0].energy_cm or 0.0
        as_plain_text(ax.text(left, energy, name, va="center", fontsize=_TERM_FONT_SIZE))


def _name_columns(
    ax: Axes, columns: Sequence[DiagramColumn], places: list[float], column_width: float
) -> None:
    short_names = without_shared_core([each.configuration for each in columns if each.configuration])
    names = []
    for column in columns:
        if column.configuration:
            names.append(abridge(UNICODE.parentage(short_names[column.configuration]), 30))
        else:
            names.append("unassigned")
    ax.set_xticks(places, names, fontsize=_FONT_SIZE, rotation=_turn_to_fit(names, column_width))
    ax.tick_params(axis="x", length=0)
    for label, column in zip(ax.get_xticklabels(), columns, strict=True):
        label.set_color(_COLOURS[column.parity])


def _show_missing(
    ax: Axes, columns: Sequence[DiagramColumn], places: list[float], column_width: float
) -> None:
    """Write above each column how many levels it lacks."""
    texts = [_format_missing(column.n_missing) for column in columns]
    top = ax.secondary_xaxis("top")
    top.set_xticks(places, texts, fontsize=_FONT_SIZE, rotation=_turn_to_fit(texts, column_width))
    top.tick_params(length=0)
    top.spines["top"].set_visible(False)
    top.set_xlabel("levels still missing", fontsize=_FONT_SIZE, color="#555555")
    for label, column in zip(top.get_xticklabels(), columns, strict=True):
        label.set(color="black" if column.n_missing else "#999999")


def _format_missing(count: int | None) -> str:
    if count is None:
        return ""
    if count < 10**6:
        return f"{count:,}"
    return f"{Decimal(count):.1e}"


def _turn_to_fit(texts: Sequence[str], column_width: float) -> int:
    """Return the angle at which the texts fit their columns, whose width is in inches."""
    width_of_a_character = 0.56 * _FONT_SIZE / 72
    longest = max(map(len, texts)) * width_of_a_character
    return 0 if longest < column_width else 90


def _add_legend(ax: Axes, columns: Sequence[DiagramColumn], styles: set[_LevelStyle]) -> None:
    handles = []
    for parity in dict.fromkeys(column.parity for column in columns):
        handles.append(Line2D([], [], color=_COLOURS[parity], label=parity or "unknown parity"))
    for style in sorted(styles - {_PLAIN}):
        handles.append(
            Line2D(
                [], [], color="black", linestyle=style.linestyle, alpha=style.alpha, label=style.name
            )
        )
    # The columns rise from left to right, so this corner is usually empty.
    ax.legend(handles=handles, loc="lower right", fontsize=_FONT_SIZE, edgecolor="none")
