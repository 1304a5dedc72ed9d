"""The blocks of a model's Hamiltonian. The parities differ in lightness, for grey print."""

from decimal import Decimal

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from termdb.errors import InputError
from termdb.jobs.model.model import Model
from termdb.plots.axes import COLOURS, half_ticks, new_axes

_SHADES = {"even": 0.1, "odd": 0.85}


def _number(count: int) -> str:
    return f"{count:,}" if count < 10**9 else f"{Decimal(count):.2e}"


def plot_blocks(model: Model, ax: Axes | None = None) -> Axes:
    """The levels of each J as bars, the two parities side by side."""
    if not isinstance(model, Model):
        raise InputError(f"the blocks are those of a termdb.model(...), not of {model!r}")
    scale = 10 ** max(0, len(str(model.largest_block)) - 300)  # Keeps the heights within floats.
    parities, js = (sorted(set(keys)) for keys in zip(*model.blocks, strict=True))
    title = (
        f"{model.n_electrons} electrons: {_number(model.n_configurations)} configurations, "
        f"{_number(model.n_levels)} levels"
    )
    ax = new_axes(ax, title, "$J$", "levels in the block")
    width = 0.8 / len(parities)
    for i, parity in enumerate(parities):
        ax.bar(
            [float(j) + (i + 0.5) * width - 0.4 for j in js],
            [model.blocks.get((parity, j), 0) / scale for j in js],
            width,
            color=colormaps[COLOURS](_SHADES[parity]),
            edgecolor="black",
            linewidth=0.4 * (len(js) < 40),
            label=parity,
        )
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _number(int(value) * scale)))
    half_ticks(ax.xaxis, [float(j) for j in js])
    ax.legend()
    return ax
