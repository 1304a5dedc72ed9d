"""Multipoles, and the one-electron jumps that they drive."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from termdb.errors import InputError
from termdb.notation.configuration import Configuration
from termdb.notation.subshell import Subshell


@dataclass(frozen=True, slots=True)
class Multipole:
    name: str
    rank: int
    changes_parity: bool

    def drives(self, l_from: int, l_to: int) -> bool:
        """E1 changes ℓ by 1; E2 by 0 or 2, but not from s to s; M1 leaves it alone."""
        change = abs(l_from - l_to)
        if self.name == "M1":
            return change == 0
        return change <= self.rank <= l_from + l_to and change % 2 == self.changes_parity

    def acts_within(self, subshells: Iterable[Subshell]) -> bool:
        return any(s.active and self.drives(s.l, s.l) for s in subshells)


MULTIPOLES = {
    multipole.name: multipole
    for multipole in (
        Multipole("E1", 1, True),
        Multipole("M1", 1, False),
        Multipole("E2", 2, False),
    )
}


def read_multipole(text: str) -> Multipole:
    if text.upper() not in MULTIPOLES:
        raise InputError(f"{text!r} is no multipole here: choose from {', '.join(MULTIPOLES)}")
    return MULTIPOLES[text.upper()]


def cores(configuration: Configuration) -> Iterator[tuple[tuple[Subshell, ...], Subshell]]:
    """What is left when one electron is taken away, with the subshell that it came from."""
    subshells = configuration.subshells
    for i, subshell in enumerate(subshells):
        rest = [*subshells[:i], *subshells[i + 1 :]]
        if subshell.occupation > 1:
            rest.append(replace(subshell, occupation=subshell.occupation - 1))
        yield tuple(sorted(rest, key=lambda s: s.sort_key)), subshell


def orient(
    a: Configuration, b: Configuration, multipole: Multipole
) -> tuple[Configuration, Configuration] | None:
    """The two in the order of `termdb_arrays`, or None if no jump of this multipole joins them."""
    if a == b:
        return (a, b) if multipole.acts_within(a.subshells) else None
    left = dict(cores(a))
    for core, end in cores(b):
        start = left.get(core)
        if start and (start.n is None) == (end.n is None) and multipole.drives(start.l, end.l):
            return (a, b) if start.sort_key < end.sort_key else (b, a)
    return None


def is_array(a: str, b: str, multipole: object) -> bool:
    """Whether two canonical spellings, in this order, can be a row of `termdb_arrays`."""
    if a != b and a[0].isdigit() and b[0].isdigit():
        # Only the subshells that differ matter, and the same few recur in millions of pairs.
        mine, theirs = set(a.split()), set(b.split())
        a, b = " ".join(sorted(mine - theirs)), " ".join(sorted(theirs - mine))
    return multipole in MULTIPOLES and _is_array(a, b, str(multipole))


@lru_cache(maxsize=1 << 14)
def _is_array(a: str, b: str, multipole: str) -> bool:
    pair = Configuration.from_canonical(a), Configuration.from_canonical(b)
    return orient(*pair, MULTIPOLES[multipole]) == pair
