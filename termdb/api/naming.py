"""Functions that list and check the labels of levels."""

from typing import TYPE_CHECKING

from termdb.api.counting import Subject, compute
from termdb.errors import (
    warn,
)
from termdb.notation import (
    Subconfiguration,
    Term,
)
from termdb.notation.labels.label import Label
from termdb.notation.momentum import Half

if TYPE_CHECKING:
    from termdb.engine.labels.listing import Labels


def labels(
    configuration: Subject | Subconfiguration,
    coupling: str = "ls",
    term: str | Term | None = None,
    j: Half | None = None,
) -> "Labels":
    """The name of each level, made lazily, in `ls`, `jk`, `lk`, `j1j2` or `jj` coupling.

    Subshells couple in the order written, and parents that are written are honoured.

    >>> [str(label) for label in labels("3d6(5D)4s", j="9/2")]
    ['3d6.(5D).4s 6D<9/2>']
    """
    from termdb.engine.labels.listing import find_labels
    from termdb.engine.labels.request import read_wishes

    if not isinstance(configuration, str | Subconfiguration):
        configuration = compute(configuration).configuration
    found = find_labels(str(configuration), read_wishes(coupling, term, j))
    warn(found.notes)
    return found


def check_label(label: str | Label, term: str | None = None, j: Half | None = None) -> str | None:
    """Why a level cannot have this name, or None if it can.

    A mark of odd parity may be left out, but not put where it does not belong.

    >>> check_label("3d6.(5F).4s", "6D", "9/2")
    '3d6 has no ⁵F'
    """
    from termdb.engine.labels.check import problem_of

    return problem_of(label, term, j)
