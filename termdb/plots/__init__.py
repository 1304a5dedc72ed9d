"""Plots. Each function draws on the Matplotlib axes that it is given, and returns them."""

from termdb.errors import require

require("matplotlib", "plot")

from termdb.plots.blocks import plot_blocks  # noqa: E402
from termdb.plots.comparison import plot_comparison  # noqa: E402
from termdb.plots.counts import plot_levels, plot_projections, plot_terms  # noqa: E402
from termdb.plots.diagram import plot_diagram  # noqa: E402
from termdb.plots.series import plot_errors, plot_series  # noqa: E402

__all__ = [
    "plot_blocks",
    "plot_comparison",
    "plot_diagram",
    "plot_errors",
    "plot_levels",
    "plot_projections",
    "plot_series",
    "plot_terms",
]
