"""The level diagram: energy upwards, and a column for each configuration."""

import os
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from statistics import fmean
from typing import Literal, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from termdb.common.wording import counted
from termdb.db.lists.level import ListLevel
from termdb.errors import InputError
from termdb.jobs.compare.columns import DiagramColumn, LevelDiagram
from termdb.notation.cores import without_shared_core
from termdb.notation.size import abridge
from termdb.notation.typeset import UNICODE
from termdb.plots.axes import labelled_axes, set_energy_axis, set_plain_title, short_name

_COLOURS = {"even": "#004488", "odd": "#BB5566", None: "#555555"}
_PALE_COLOURS = {"even": "#93B3D8", "odd": "#E5AEB7", None: "#BBBBBB"}
_GAP_BETWEEN_PARITIES = 0.5  # In columns.
_FONT_SIZE = 9
_TERM_FONT_SIZE = 7.5
_FURTHEST_NAME = 5  # How many lines of text a term's name may stand from its levels.

# All of these are in inches.
_HEIGHT = 6.0
_NARROWEST_FIGURE = 6.4
_MARGINS = 1.2
_WIDE_COLUMN = 0.8  # It has room for the names of terms, and for a heading that is not turned.
_NARROW_COLUMN = 0.2
_WIDEST_FOR_A_SLIDE = 12.8


class _LevelStyle(NamedTuple):
    name: str
    linestyle: Literal["solid", "dotted"]
    is_pale: bool


class _TermName(NamedTuple):
    """The name of a term, the mean energy of its levels, and the energy at which it is written."""

    text: str
    energy: float
    height: float


_PLAIN = _LevelStyle("", "solid", is_pale=False)
_CALCULATED = _LevelStyle("calculated", "solid", is_pale=True)
_WITH_OFFSET = _LevelStyle("unknown offset", "dotted", is_pale=False)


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
    spread = max(energies) - min(energies) or max(abs(energies[0]), 1.0)
    ax.set_ylim(min(energies) - 0.03 * spread, max(energies) + 0.04 * spread)
    ax.set_xlim(-0.6, places[-1] + 0.6)
    ax.spines[["top", "right"]].set_visible(False)

    column_width = (ax.bbox.width / ax.figure.dpi) / (places[-1] + 1.2)
    is_mixed = len({level.origin == "calculated" for level in levels}) > 1
    styles: set[_LevelStyle] = set()
    for column, place in zip(columns, places, strict=True):
        names = _term_names(ax, column) if column_width > 0.75 * _WIDE_COLUMN else []
        right_end = place if names else place + 0.38
        styles.update(_draw_levels(ax, column, place - 0.38, right_end, is_mixed))
        _write_term_names(ax, names, right_end)
    for place in places[::2]:
        ax.axvspan(place - 0.5, place + 0.5, color="#f4f4f4", linewidth=0, zorder=0)

    _name_columns(ax, columns, places, column_width)
    _show_missing(ax, columns, places, column_width)
    _add_legend(ax, columns, styles)
    set_plain_title(ax, _title(diagram, len(levels)))
    return ax


def _title(diagram: LevelDiagram, n_levels: int) -> str:
    name = os.path.basename(diagram.name) or diagram.name
    return f"{diagram.ion}: {counted(n_levels, 'level')} from {short_name(name, 40)}"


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
        colours = _PALE_COLOURS if style.is_pale else _COLOURS
        ax.hlines(
            energies,
            left,
            right,
            color=colours[column.parity],
            linewidth=0.9,
            linestyle=style.linestyle,
            zorder=1 if style.is_pale else 2,
        )
    return set(energies_by_style)


def _style_of(level: ListLevel, is_mixed: bool) -> _LevelStyle:
    if level.unknown_offset:
        return _WITH_OFFSET
    if is_mixed and level.origin == "calculated":
        return _CALCULATED
    return _PLAIN


def _term_names(ax: Axes, column: DiagramColumn) -> list[_TermName]:
    """Return the names of a column's terms, moved apart. Return none if they are too crowded."""
    energies_by_label = defaultdict(list)
    for level in column.levels:
        if level.standard_term:
            label = level.standard_parentage, level.standard_term
            energies_by_label[label].append(level.energy_cm or 0.0)
    terms = sorted((fmean(energies), term) for (_, term), energies in energies_by_label.items())

    bottom, top = ax.get_ylim()
    height_in_points = 72 * ax.bbox.height / ax.figure.dpi
    line = 1.15 * _TERM_FONT_SIZE * (top - bottom) / height_in_points
    heights = _moved_apart([energy for energy, _ in terms], line, bottom + line / 2, top - line / 2)
    names = []
    for (energy, term), height in zip(terms, heights, strict=True):
        if abs(height - energy) > _FURTHEST_NAME * line:
            return []
        names.append(_TermName(UNICODE.term(term), energy, height))
    return names


def _moved_apart(heights: list[float], gap: float, bottom: float, top: float) -> list[float]:
    """Return heights near the given rising ones that are a gap apart, and within the bounds."""
    raised = _pushed_up(heights, gap, bottom)
    mirrored = [-height for height in reversed(heights)]
    lowered = [-height for height in reversed(_pushed_up(mirrored, gap, -top))]
    moved = []
    for position, both in enumerate(zip(raised, lowered, strict=True)):
        lowest = bottom + position * gap
        highest = top - (len(heights) - 1 - position) * gap
        moved.append(min(max(fmean(both), lowest), highest))
    return moved


def _pushed_up(heights: list[float], gap: float, bottom: float) -> list[float]:
    pushed = []
    for height in heights:
        pushed.append(max(height, bottom))
        bottom = pushed[-1] + gap
    return pushed


def _write_term_names(ax: Axes, names: list[_TermName], right_end: float) -> None:
    """Write the names to the right of the levels, each with a thin line that leads to it."""
    for name in names:
        ends = [right_end + 0.02, right_end + 0.11]
        ax.plot(ends, [name.energy, name.height], color="#888888", linewidth=0.4)
        ax.text(right_end + 0.13, name.height, name.text, va="center", fontsize=_TERM_FONT_SIZE)


def _name_columns(
    ax: Axes, columns: Sequence[DiagramColumn], places: list[float], column_width: float
) -> None:
    short_names = without_shared_core(
        [each.configuration for each in columns if each.configuration]
    )
    names = []
    for column in columns:
        if column.configuration:
            names.append(abridge(UNICODE.parentage(short_names[column.configuration]), 30))
        else:
            names.append("unassigned")
    angle = _turn_to_fit(names, column_width)
    ax.set_xticks(places, names, fontsize=_FONT_SIZE, rotation=angle)
    if angle and column_width > 1.5 * _NARROW_COLUMN:
        # Slanted names are easier to read, but need more room between them.
        for label in ax.get_xticklabels():
            label.set(rotation=45, ha="right", rotation_mode="anchor")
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
        colours = _PALE_COLOURS if style.is_pale else _COLOURS
        handles.append(
            Line2D([], [], color=colours[None], linestyle=style.linestyle, label=style.name)
        )
    # The columns rise from left to right, so this corner is usually empty.
    ax.legend(handles=handles, loc="lower right", fontsize=_FONT_SIZE, edgecolor="none")
