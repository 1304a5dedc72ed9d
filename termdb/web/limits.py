"""The limits that keep every request to a few seconds. Each is checked before the work starts."""

from collections.abc import Iterable

from termdb.errors import LimitError
from termdb.notation import Configuration, Spec
from termdb.notation.configuration import describe, extent
from termdb.notation.size import abridge

MAX_CELLS = 300_000  # The size of the grid P(M_L, M_S).
MAX_CELLS_IN_ALL = 1_500_000  # The sum of that over the configurations of a list.
MAX_LABELS = 200_000  # The levels of a configuration whose labels are listed.
MAX_LEVELS = 20_000  # The levels of a list that is checked, drawn or compared.
MAX_ROWS = 100_000  # The rows of a download.
# The estimated time of each multipole's lines between superconfigurations. There may be three.
MAX_SECONDS = 1.0


def check_size(subject: str, count: int, noun: str, limit: int, command: str) -> None:
    """Refuse work that is past a page's limit, and name the command that can do it."""
    if count > limit:
        raise LimitError(
            f"{subject} has {count:,} {noun}, past the limit of {limit:,} for a web page: "
            f"use `termdb {command}`"
        )


def check_grid(spec: Spec, command: str) -> None:
    """Refuse a configuration whose distribution P would take too long to compute and show."""
    size = extent(spec.pattern) if isinstance(spec, Configuration) else spec.extent
    check_size(abridge(spec), _count_cells(*size), "cells of P", MAX_CELLS, command)


def check_grids(names: Iterable[str | None], command: str) -> None:
    """Refuse the configurations of a list if one is too large, or all together are."""
    cells = []
    for name in filter(None, names):
        *_, pattern = describe(name)
        cells.append(_count_cells(*extent(pattern)))
    largest = max(cells, default=0)
    check_size("the largest configuration", largest, "cells of P", MAX_CELLS, command)
    check_size("this set of configurations", sum(cells), "cells of P", MAX_CELLS_IN_ALL, command)


def _count_cells(l_max: int, two_s_max: int) -> int:
    return (2 * l_max + 1) * (two_s_max + 1)
