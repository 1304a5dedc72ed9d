"""The sub-arrays between two sides that a user has named."""

from collections import defaultdict
from collections.abc import Iterator
from math import prod

from termdb.common.limits import MAX_SUBCONFIGURATIONS, MAX_SUBCONFIGURATIONS_OF_MEMBERS
from termdb.common.progress import with_progress
from termdb.common.wording import advice
from termdb.engine.lines.one_array import unequal_electrons
from termdb.engine.lines.sub_arrays import JJSide, sub_arrays
from termdb.errors import InputError, LimitError
from termdb.notation import Subconfiguration, Subshell, Superconfiguration
from termdb.notation.relativistic import lower_occupations
from termdb.notation.size import abridge
from termdb.notation.transitions import ArrayRow, Multipole, orient, take_one_electron


def sub_arrays_between(
    a: Subconfiguration | Superconfiguration,
    b: Subconfiguration | Superconfiguration,
    multipole: Multipole,
) -> list[ArrayRow]:
    """Return each sub-array that joins a part of a to a part of b, in either direction."""
    members_a, members_b = _members_of(a), _members_of(b)
    electrons_a, electrons_b = members_a[0].parent.n_electrons, members_b[0].parent.n_electrons
    if electrons_a != electrons_b:
        raise unequal_electrons(a, electrons_a, b, electrons_b)
    for member in (*members_a, *members_b):
        _as_side(member)  # A side is refused even if no transition reaches it.
    rows: list[ArrayRow] = []
    for first, second in _pairs_one_electron_apart(members_a, members_b):
        rows += _sub_arrays_of_pair(first, second, multipole)
    return list(dict.fromkeys(rows))  # Members that both sides have are paired twice.


def _members_of(side: Subconfiguration | Superconfiguration) -> list[Subconfiguration]:
    if isinstance(side, Subconfiguration):
        return [side]
    members = []
    n_subconfigurations = 0
    for member in side:
        members.append(Subconfiguration.whole(member))
        n_subconfigurations += prod(len(lower_occupations(each)) for each in member.subshells)
        if n_subconfigurations > MAX_SUBCONFIGURATIONS_OF_MEMBERS:
            model = advice(
                command_line="`termdb model --arrays --jj`",
                python="termdb.model(...).arrays(jj=True)",
            )
            raise LimitError(
                f"the relativistic sub-configurations of {abridge(side)} are past the limit of "
                f"{MAX_SUBCONFIGURATIONS_OF_MEMBERS:,}: give both sides to {model}, which also "
                "lists the sub-arrays within each side"
            )
    return members


def _pairs_one_electron_apart(
    members_a: list[Subconfiguration], members_b: list[Subconfiguration]
) -> Iterator[tuple[Subconfiguration, Subconfiguration]]:
    """Yield the pairs whose parents are equal, or differ in the subshell of one electron."""
    with_spectators: dict[tuple[Subshell, ...], list[Subconfiguration]] = defaultdict(list)
    for second in members_b:
        for spectators, _ in take_one_electron(second.parent):
            with_spectators[spectators].append(second)
    for first in with_progress("listing the sub-arrays", members_a):
        partners: list[Subconfiguration] = []
        for spectators, _ in take_one_electron(first.parent):
            partners += with_spectators[spectators]
        for second in dict.fromkeys(partners):
            yield first, second


def _sub_arrays_of_pair(
    a: Subconfiguration, b: Subconfiguration, multipole: Multipole
) -> list[ArrayRow]:
    oriented = orient(a.parent, b.parent, multipole)
    if oriented is None:
        return []
    first, second = _as_side(a), _as_side(b)
    rows: list[ArrayRow] = []
    # Within one configuration, the electron may move upward from either side.
    if oriented == (a.parent, b.parent):
        rows += sub_arrays(first, second, multipole)
    if oriented == (b.parent, a.parent) and first != second:
        rows += sub_arrays(second, first, multipole)
    return rows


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
