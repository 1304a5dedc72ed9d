"""One level of a list, as it is stored and compared. This module needs no database."""

from typing import NamedTuple


class ListLevel(NamedTuple):
    """A level of a list, both as its file writes it and in a form that can be compared.

    A field is None where the file says nothing.

    Attributes
    ----------
    line : int
        The line of the file, counted from 1.
    configuration : str or None
        The canonical spelling, with all the ion's electrons.
    parentage, term : str or None
        The label as it is written.
    two_j : int or None
        Twice the level's J.
    energy : float or None
        The number in `energy_text`, in the file's own unit.
    energy_text, unit : str or None
        The energy and its unit as they are written.
    uncertainty_text : str or None
        The cell of the uncertainty, as it is written.
    standard_parentage, standard_term : str or None
        The label as `labels` writes it, as far as the file gives it.
    parity : {"even", "odd"} or None
        The parity of the configuration, or else the one that the term is marked with.
    energy_cm, uncertainty_cm : float or None
        The energy and its uncertainty in cm⁻¹. They are None if the unit is unknown.
    origin : {"observed", "derived", "calculated"} or None
        How the energy was found.
    unknown_offset : str or None
        The ``x`` of an energy such as ``1234+x``.
    doubtful : int
        1 if the label, J or the energy has a question mark, and otherwise 0.
    extra : str
        The row's other cells, as a JSON object by heading.
    """

    line: int
    configuration: str | None
    parentage: str | None
    term: str | None
    two_j: int | None
    energy: float | None
    energy_text: str | None
    unit: str | None
    uncertainty_text: str | None = None
    standard_parentage: str | None = None
    standard_term: str | None = None
    parity: str | None = None
    energy_cm: float | None = None
    uncertainty_cm: float | None = None
    origin: str | None = None
    unknown_offset: str | None = None
    doubtful: int = 0
    extra: str = "{}"


def format_offset(offset: str | None) -> str:
    """Return what follows the number of an energy with this unknown offset, such as +x or -x."""
    if not offset:
        return ""
    if offset.startswith("-"):
        return offset
    return f"+{offset}"
