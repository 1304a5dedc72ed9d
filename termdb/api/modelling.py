"""Functions that choose the configurations of a calculation, and give its size."""

from typing import TYPE_CHECKING

from termdb.errors import (
    warn,
)
from termdb.formats.options import ColumnRoles, ReadOptions
from termdb.notation import (
    Spec,
    as_spec,
)
from termdb.notation.momentum import Half
from termdb.selection.excitation import Excitation

if TYPE_CHECKING:
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import Where
    from termdb.selection.request import Files, Ions, Specs


def excite(configuration: str | Spec, excitation: Excitation) -> list[str]:
    """The spellings of the configuration and of all that the excitation reaches from it."""
    from termdb.selection.plan import make_plan

    plan = make_plan([as_spec(configuration)], excitation)
    warn(plan.notes)
    return list(plan.names())


def model(
    specs: "Specs" = (),
    excite: Excitation | None = None,
    where: "Where" = (),
    parity: str | None = None,
    *,
    ions: "Ions" = (),
    files: "Files" = (),
    column: str | None = None,
    sheet: str | None = None,
    columns: ColumnRoles | None = None,
    reader: str | None = None,
    unit: str | None = None,
    skip_invalid: bool = False,
    min_j: Half | None = None,
    max_j: Half | None = None,
    force: bool = False,
) -> "Model":
    """The size of a calculation on one ion. No database is used, and no member is listed.

    >>> m = model(["4f3", "4f2 5d", "4f2 6s", "4f2 6p"])
    >>> m.n_levels, m.n_lines, m.blocks["even", 3.5]
    (241, 5784, 23)
    """
    from termdb.jobs.model.model import Model
    from termdb.selection.plan import plan_request
    from termdb.selection.request import read_request

    options = ReadOptions(column, sheet, columns, reader, unit)
    request = read_request(specs, ions, files, options, skip_invalid, "nothing is shown")
    found = Model(plan_request(request, excite, where, parity, force), min_j, max_j)
    warn(found.notes)
    return found
