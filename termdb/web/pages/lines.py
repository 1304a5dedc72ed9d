"""The page of a transition array: its lines and multiplets."""

from flask import render_template
from flask.typing import ResponseReturnValue

from termdb.common.columns import VIEWS
from termdb.engine.counts.statistics import Statistics
from termdb.engine.lines.one_array import TransitionArray, arrays_by_multipole
from termdb.engine.models.polynomials import shorter_time_limit
from termdb.errors import LimitError
from termdb.notation import read
from termdb.notation.transitions import MULTIPOLES, read_multipoles
from termdb.web import limits
from termdb.web.context import optional_parameter, parameter
from termdb.web.responses import requested_writer, table_download


def page() -> ResponseReturnValue:
    """Show the counts between two configurations, or only the form if neither is given."""
    writer = requested_writer()
    if not (writer or optional_parameter("a") or optional_parameter("b")):
        return render_template("lines.html", sides=[], arrays=[], notes=[])

    readings = [read(parameter("a", "3d4")), read(parameter("b", "3d3.4p"))]
    notes: list[str] = []
    for reading in readings:
        limits.check_grid(reading.spec, "lines")
        notes += reading.notes_using_parent
    sides = [Statistics(reading.spec) for reading in readings]
    arrays = _count_lines(*sides)
    if writer:
        rows = [array.table()[0] for array in arrays]
        return table_download(writer, "lines", VIEWS["arrays"], rows)
    for array in arrays:
        notes += array.notes
    return render_template("lines.html", sides=sides, arrays=arrays, notes=dict.fromkeys(notes))


def _count_lines(a: Statistics, b: Statistics) -> list[TransitionArray]:
    multipoles = read_multipoles(optional_parameter("multipole") or [])
    limits.check_size("the request", len(multipoles), "multipoles", len(MULTIPOLES), "lines")
    try:
        with shorter_time_limit(limits.MAX_SECONDS):
            return arrays_by_multipole(a, b, multipoles)
    except LimitError as error:
        if "past the limit" in str(error):  # The command would refuse this too.
            raise
        raise LimitError(f"{error}, which is too long for a web page: use `termdb lines`") from None
