"""The sub-arrays between two configurations or sub-configurations that a user has named."""

from math import prod

from termdb.common.limits import MAX_SUBCONFIGURATIONS
from termdb.engine.lines.one_array import unequal_electrons
from termdb.engine.lines.sub_arrays import JJSide, sub_arrays
from termdb.errors import InputError, LimitError
from termdb.notation import Subconfiguration
from termdb.notation.relativistic import lower_occupations
from termdb.notation.size import abridge
from termdb.notation.transitions import ArrayRow, Multipole, orient


def sub_arrays_between(
    a: Subconfiguration, b: Subconfiguration, multipole: Multipole
) -> list[ArrayRow]:
    """Return each sub-array that joins a part of a to a part of b, in either direction."""
    if a.parent.n_electrons != b.parent.n_electrons:
        raise unequal_electrons(a, a.parent.n_electrons, b, b.parent.n_electrons)
    first, second = _as_side(a), _as_side(b)
    oriented = orient(a.parent, b.parent, multipole)
    if oriented is None:
        return []
    rows: list[ArrayRow] = []
    # Within one configuration, the electron may move upward from either side.
    if oriented == (a.parent, b.parent):
        rows += sub_arrays(first, second, multipole)
    if oriented == (b.parent, a.parent) and first != second:
        rows += sub_arrays(second, first, multipole)
    return list(dict.fromkeys(rows))


def _as_side(side: Subconfiguration) -> JJSide:
    require_distinct_subshells(str(side.parent))
    lower = {}
    n_splits = []
    for subshell, in_lower_j in zip(side.parent.subshells, side.lower, strict=True):
        if in_lower_j is None:
            n_splits.append(len(lower_occupations(subshell)))
        else:
            lower[subshell.name] = in_lower_j
    if prod(n_splits) > MAX_SUBCONFIGURATIONS:
        raise LimitError(
            f"{abridge(side)} has {prod(n_splits):,} relativistic sub-configurations, past the "
            f"limit of {MAX_SUBCONFIGURATIONS:,}"
        )
    return JJSide(str(side.parent), lower)


def require_distinct_subshells(name: str) -> None:
    """Refuse a configuration such as `p2 p1`, in which `p+` would not name one subshell."""
    subshell_names = [word.rstrip("0123456789") for word in name.split()]
    if len(set(subshell_names)) < len(subshell_names):
        raise InputError(
            f"{abridge(name)} has two subshells of one letter, which a sub-array must tell apart: "
            "give the principal numbers"
        )
