"""Redraw the figures of Pain and Poirier, and recompute their tables of numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from matplotlib.axes import Axes

from termdb.api import compute, series
from termdb.common.columns import named
from termdb.common.table import Table
from termdb.engine.paper.closed_forms import operation_table
from termdb.errors import TermdbError
from termdb.formats.writers import write_table
from termdb.plots.files import figure_file
from termdb.plots.series import plot_errors, plot_series


@dataclass(frozen=True)
class _PaperFigure:
    """A figure with the series on the left, and its errors on the right."""

    configuration: str
    orders: tuple[int, ...]
    highest_error_order: int = 20
    log: bool = False
    with_inset: bool = False


_FIGURES = (
    _PaperFigure("f3", (1, 2, 3, 6, 9, 15)),
    _PaperFigure("k8", (1, 2, 3, 4, 10, 20), highest_error_order=25, log=True, with_inset=True),
    _PaperFigure("p3 p1", (1, 2, 3, 4, 5)),
    _PaperFigure("s1 p3 d5 f7 g9", (1, 2, 3, 4, 10, 15), highest_error_order=40, log=True),
    _PaperFigure("d2 l1", (1, 2, 3, 5, 8)),
)


def redraw(folder: Path, ending: str = ".png") -> Iterator[Path]:
    """Write each figure and table into the folder, and yield its path."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TermdbError(f"cannot make the folder {folder}: {error.strerror}") from None
    for figure in _FIGURES:
        path = folder / (figure.configuration.replace(" ", "") + ending)
        _draw(figure, path)
        yield path
    tables = {
        "terms_d2f3.csv": compute("d2 f3").terms.table(),
        "operations.csv": operation_table(),
        "areas_f3.csv": _areas_of_f3(),
    }
    for name, table in tables.items():
        write_table(folder / name, table)
        yield folder / name


def _draw(figure: _PaperFigure, path: Path) -> None:
    with figure_file(path, width=11) as canvas:
        left, right = canvas.subplots(1, 2)
        plot_series(figure.configuration, figure.orders, log=figure.log, ax=left)
        plot_errors(figure.configuration, figure.highest_error_order, ax=right)
        if figure.with_inset:
            _draw_peak(figure, left.inset_axes((0.14, 0.1, 0.4, 0.42)))


def _draw_peak(figure: _PaperFigure, inset: Axes) -> None:
    """Draw the top of the curves on a linear scale, where the orders can be told apart."""
    plot_series(figure.configuration, figure.orders, ax=inset)
    peak = compute(figure.configuration).p(0, 0)
    inset.set(xlim=(-0.5, 12.5), ylim=(0.5 * peak, 1.1 * peak), title="", xlabel="", ylabel="")
    inset.legend().remove()


def _areas_of_f3() -> Table:
    rows = []
    for order in range(1, 9):
        for ms, n_states, estimate, _ in series("f3", order).areas():
            if ms > 0:
                rows.append((order, ms, n_states, estimate))
    return Table(named("order ms n_states estimate"), rows)
