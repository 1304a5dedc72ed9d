"""Redraw the figures of Pain and Poirier, and recompute their tables of numbers."""

from collections.abc import Iterator
from pathlib import Path

from termdb.api import compute, series
from termdb.common.columns import named
from termdb.common.table import Table
from termdb.engine.paper.closed_forms import operation_table
from termdb.errors import TermdbError
from termdb.formats.writers import write_table
from termdb.plots.axes import plot_errors, plot_series
from termdb.plots.files import figure_file

# Configuration, the orders drawn, whether on a log scale, and the highest order of the errors.
_FIGURES = (
    ("f3", (1, 2, 3, 6, 9, 15), False, 20),
    ("k8", (1, 2, 3, 4, 10, 20), True, 25),
    ("p3 p1", (1, 2, 3, 4, 5), False, 20),
    ("s1 p3 d5 f7 g9", (1, 2, 3, 4, 10, 15), True, 40),
    ("d2 l1", (1, 2, 3, 5, 8), False, 20),
)


def redraw(folder: Path, suffix: str = ".png") -> Iterator[Path]:
    """Write each figure and table into the folder, yielding its path."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TermdbError(f"cannot make the folder {folder}: {error.strerror}") from None
    for name, orders, log, highest in _FIGURES:
        path = folder / f"{name.replace(' ', '')}{suffix}"
        with figure_file(path, width=11) as figure:
            left, right = figure.subplots(1, 2)
            plot_series(name, orders, log=log, ax=left)
            plot_errors(name, highest, ax=right)
            if name == "k8":
                inset = plot_series(name, orders, ax=left.inset_axes((0.14, 0.1, 0.4, 0.42)))
                peak = compute(name).p(0, 0)
                inset.set(
                    xlim=(-0.5, 12.5), ylim=(0.5 * peak, 1.1 * peak), title="", xlabel="", ylabel=""
                )
                inset.legend().remove()
        yield path
    areas = [(t, *row[:3]) for t in range(1, 9) for row in series("f3", t).areas() if row[0] > 0]
    for name, table in (
        ("terms_d2f3", compute("d2 f3").terms.table()),
        ("operations", operation_table()),
        ("areas_f3", Table(named("order ms n_states estimate"), areas)),
    ):
        write_table(folder / f"{name}.csv", table)
        yield folder / f"{name}.csv"
