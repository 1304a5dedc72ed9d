"""The fast way to export a view as text, where many configurations share their rows.

Configurations with the same open subshells have the same terms, levels and projections. Those rows
are formatted once, and only the configuration in the first column is filled in each time.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from termdb.common.table import Grouped, Segments
from termdb.formats.writers.base import Sink

CellFormatter = Callable[[Any], str]

_PLACEHOLDER = "\0"


@dataclass(slots=True)
class _SharedText:
    """Formatted rows without their first cell. `_PLACEHOLDER` stands between one and the next."""

    text: str
    n_rows: int


def format_columns(
    segments: Segments, formatters: Sequence[CellFormatter]
) -> Iterator[Iterable[Any]]:
    """Yield the cells of each column, ready for `%s`. Each different value is formatted once."""
    for column, formatter in zip(segments.columns, formatters, strict=True):
        values = column.tolist()
        if column.dtype.kind == "i":
            yield values  # Every format writes an integer as Python does.
        else:
            texts = {value: formatter(value) for value in set(values)}
            yield map(texts.__getitem__, values)


def write_groups(
    sink: Sink,
    groups: Grouped,
    formatters: Sequence[CellFormatter],
    templates: Sequence[str],
    separator: str = "",
) -> int:
    """Write the rows of every group, and return their number.

    Each column has a formatter, and a template with `%s` for the formatted cell. A row is its
    filled templates, end to end. The separator stands between one row and the next.
    """
    shared_template = "".join(templates[1:])

    def prepare(segments: Segments) -> list[_SharedText]:
        rows = zip(*format_columns(segments, formatters[1:]), strict=True)
        lines = list(map(shared_template.__mod__, rows))
        return [
            _SharedText(_PLACEHOLDER.join(lines[start:end]), end - start)
            for start, end in segments.spans()
        ]

    count = 0
    for configuration, shared in groups(prepare):
        first_cell = templates[0] % formatters[0](configuration)
        row_start = separator + first_cell
        sink.write(row_start if count else first_cell)
        sink.write(shared.text.replace(_PLACEHOLDER, row_start))
        count += shared.n_rows
    return count
