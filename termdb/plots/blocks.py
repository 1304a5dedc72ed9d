"""The plot of a model's blocks. The parities differ in lightness, for grey print."""

from decimal import Decimal

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from termdb.errors import InputError
from termdb.jobs.model.model import Model
from termdb.plots.axes import COLOUR_MAP, labelled_axes, set_momentum_ticks

_SHADES = {"even": 0.1, "odd": 0.85}
_WIDTH_PER_J = 0.8
_MOST_OUTLINED_JS = 39  # With more, the outlines would hide the colours of the bars.
_MOST_DIGITS_IN_A_FLOAT = 300


def _format_count(count: int) -> str:
    if count < 10**9:
        return f"{count:,}"
    return f"{Decimal(count):.2e}"


def plot_blocks(model: Model, ax: Axes | None = None) -> Axes:
    """Draw the size of each block of a model's Hamiltonian, as a bar for each J and parity.

    Parameters
    ----------
    model : Model
        A model, as `termdb.model` returns it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If `model` is not a model.

    Examples
    --------
    >>> import termdb.plots
    >>> ax = termdb.plots.plot_blocks(termdb.model(["4f3", "4f2 5d"]))
    >>> ax.get_title()
    '3 electrons: 2 configurations, 148 levels'
    """
    if not isinstance(model, Model):
        raise InputError(f"plot_blocks needs the result of termdb.model(...), not {model!r}")
    title = (
        f"{model.n_electrons} electrons: {_format_count(model.n_configurations)} configurations, "
        f"{_format_count(model.n_levels)} levels"
    )
    ax = labelled_axes(ax, title, "$J$", "levels in the block")
    parities = sorted({parity for parity, _ in model.blocks})
    js = sorted({j for _, j in model.blocks})
    # Counts that are too large for a float are drawn smaller, and the ticks make up for that.
    excess_digits = len(str(model.largest_block)) - _MOST_DIGITS_IN_A_FLOAT
    scale = 10 ** max(0, excess_digits)
    bar_width = _WIDTH_PER_J / len(parities)
    for index, parity in enumerate(parities):
        offset = (index + 0.5) * bar_width - _WIDTH_PER_J / 2
        ax.bar(
            [float(j) + offset for j in js],
            [model.blocks.get((parity, j), 0) / scale for j in js],
            bar_width,
            color=colormaps[COLOUR_MAP](_SHADES[parity]),
            edgecolor="black",
            linewidth=0.4 if len(js) <= _MOST_OUTLINED_JS else 0,
            label=parity,
        )
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _format_count(int(value) * scale)))
    set_momentum_ticks(ax.xaxis, [float(j) for j in js])
    ax.legend()
    return ax
