"""Functions that list and check the labels of levels."""

from typing import TYPE_CHECKING

from termdb.api.counting import Subject, compute
from termdb.errors import warn
from termdb.notation import Subconfiguration, Term
from termdb.notation.labels.label import Label
from termdb.notation.momentum import Half

if TYPE_CHECKING:
    from termdb.engine.labels.listing import Labels


def labels(
    configuration: Subject | Subconfiguration,
    coupling: str | None = None,
    term: str | Term | None = None,
    j: Half | None = None,
) -> "Labels":
    """Name each level of a configuration by its parents, its term and J.

    The subshells couple in the order in which they are written. Each guess at what the text means
    gives a `TermdbWarning`, and so does a result with no label.

    Parameters
    ----------
    configuration : str, Configuration, Subconfiguration or Statistics
        The configuration. If it is written with parents or a term, as ``3d6(5D)4s`` is, only the
        labels that have them are listed.
    coupling : str, optional
        The coupling scheme: ``"ls"``, ``"jk"``, ``"lk"``, ``"j1j2"`` or ``"jj"``. The default is
        LS coupling, unless what is written fits only one other scheme.
    term : str or Term, optional
        List only this term, such as ``"4F"``, ``"2[3/2]"`` or ``"(2,1/2)"``.
    j : number or str, optional
        List only this J, such as 1.5 or ``"3/2"``.

    Returns
    -------
    Labels
        The labels, which are made only as you iterate over them.

    Raises
    ------
    NotationError
        If the configuration or the term is not understood.
    InputError
        If a parent cannot exist, or what is written does not fit the coupling scheme.

    Examples
    --------
    >>> import termdb
    >>> [str(label) for label in termdb.labels("3d6(5D)4s", j="9/2")]
    ['3d6.(5D).4s 6D<9/2>']
    >>> [label.pretty() for label in termdb.labels("2p5 3s", "jk", j=1)]
    ['2p⁵(²P°₁/₂)3s ²[1/2]°₁', '2p⁵(²P°₃/₂)3s ²[3/2]°₁']
    """
    from termdb.engine.labels.listing import find_labels
    from termdb.engine.labels.request import read_filter

    if not isinstance(configuration, str | Subconfiguration):
        configuration = compute(configuration).configuration
    found = find_labels(str(configuration), read_filter(coupling, term, j))
    warn(found.notes)
    return found


def check_label(label: str | Label, term: str | None = None, j: Half | None = None) -> str | None:
    """Say why no level can have a label, or return None if one can.

    The mark of odd parity may be left out. A mark on an even term is wrong.

    Parameters
    ----------
    label : str or Label
        The whole label, such as ``2p2 3P<1>``. If `term` is given, text is only the parentage.
    term : str, optional
        The term, with or without J. It must agree with the term of a `Label`.
    j : number or str, optional
        The level's J, such as 1.5 or ``"3/2"``. It must agree with any J that the label has.

    Returns
    -------
    str or None
        The first thing that is wrong with the label, or None if it can exist.

    Raises
    ------
    NotationError
        If the label is not understood, lacks a term or a J, or contradicts `term` or `j`.

    Examples
    --------
    >>> import termdb
    >>> termdb.check_label("3d6.(5F).4s", "6D", "9/2")
    '3d6 has no ⁵F'
    >>> termdb.check_label("3d6.(5D).4s 6D<9/2>") is None
    True
    """
    from termdb.engine.labels.check import label_problem

    return label_problem(label, term, j)
