"""Multipoles, and the one-electron jumps that they drive."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from termdb.common.limits import MAX_RANK
from termdb.errors import InputError, LimitError
from termdb.notation.configuration import Configuration
from termdb.notation.subshell import Subshell

_MULTIPOLE = re.compile(r"([EM])([1-9][0-9]{0,8})")
_MOST_BITS = 2_000
_MOST_REMEMBERED = 500_000


@dataclass(frozen=True, slots=True)
class Multipole:
    name: str
    rank: int
    changes_parity: bool

    def drives(self, l_from: int, l_to: int) -> bool:
        """E1 changes ℓ by 1; E2 by 0 or 2, but not from s to s. Mk acts on ℓ with rank k − 1."""
        rank, change = self.rank - self.name.startswith("M"), abs(l_from - l_to)
        return change <= rank <= l_from + l_to and change % 2 == self.changes_parity

    def acts_within(self, subshells: Iterable[Subshell]) -> bool:
        return any(s.active and self.drives(s.l, s.l) for s in subshells)


def read_multipole(text: str) -> Multipole:
    """`E1`, `M1`, `E2`, `M2`, `E3`, … Ek has the parity (−1)^k, and Mk the other."""
    match = _MULTIPOLE.fullmatch(text.strip().upper()) if isinstance(text, str) else None
    if not match:
        raise InputError(f"{text!r} is not one multipole, such as E1 or M2")
    if (rank := int(match[2])) > MAX_RANK:
        raise LimitError(f"{match[0]} is past the limit of rank {MAX_RANK}")
    return Multipole(match[0], rank, rank % 2 == (match[1] == "E"))


def read_multipoles(texts: str | Iterable[str]) -> list[Multipole]:
    """Each that is named, once. A text may be a list: `E1,M1`."""
    words = (
        word
        for text in ([texts] if isinstance(texts, str) else texts)
        for word in (text.split(",") if isinstance(text, str) else [text])
    )
    return list(dict.fromkeys(map(read_multipole, words)))


# Those whose arrays are stored.
MULTIPOLES = {multipole.name: multipole for multipole in read_multipoles("E1,M1,E2")}


def take_one_electron(
    configuration: Configuration,
) -> Iterator[tuple[tuple[Subshell, ...], Subshell]]:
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
    left = dict(take_one_electron(a))
    for core, end in take_one_electron(b):
        start = left.get(core)
        if start and (start.n is None) == (end.n is None) and multipole.drives(start.l, end.l):
            return (a, b) if start.sort_key < end.sort_key else (b, a)
    return None


def is_array(a: str, b: str, multipole: object) -> bool:
    """Whether two canonical spellings, in this order, can be a row of `termdb_arrays`."""
    return multipole in MULTIPOLES and is_upward_transition(a, b, str(multipole))


def is_upward_transition(a: str, b: str, multipole: str) -> bool:
    """Whether `orient` would give these two canonical spellings in this order."""
    if a != b and a[0].isdigit() and b[0].isdigit():
        # Only the subshells that differ matter, and the same few recur in millions of pairs.
        mine, theirs = set(a.split()), set(b.split())
        a, b = " ".join(sorted(mine - theirs)), " ".join(sorted(theirs - mine))
    return _is_upward_transition(a, b, multipole)


@lru_cache(maxsize=1 << 14)
def _is_upward_transition(a: str, b: str, multipole: str) -> bool:
    pair = Configuration.from_canonical(a), Configuration.from_canonical(b)
    return orient(*pair, read_multipole(multipole)) == pair


class TransitionDirections:
    """`is_upward_transition` for millions of pairs.

    A configuration becomes a number with a bit for each of its words, and a verdict is remembered
    by the bits that differ.
    """

    def __init__(self) -> None:
        self._bits: dict[str, int] = {}
        self._masks: dict[str, int] = {}
        self._verdicts: dict[tuple[int, int, str], bool] = {}

    def is_upward(self, a: str, b: str, multipole: str) -> bool:
        x, y = self._masks.get(a) or self._mask(a), self._masks.get(b) or self._mask(b)
        if not x or not y or x == y:
            return is_upward_transition(a, b, multipole)
        key = (differing := x ^ y), differing & x, multipole
        if (verdict := self._verdicts.get(key)) is None:
            if len(self._verdicts) > _MOST_REMEMBERED:
                self._verdicts.clear()
            verdict = self._verdicts[key] = is_upward_transition(a, b, multipole)
        return verdict

    def _mask(self, name: str) -> int:
        """0 if a word may repeat, as without principal numbers, or if the bits have run out."""
        words = name.split()
        try:
            mask = sum(map(self._bits.__getitem__, words))
        except KeyError:
            if not name[0].isdigit() or len(self._bits) + len(words) > _MOST_BITS:
                return 0
            mask = sum([self._bits.setdefault(word, 1 << len(self._bits)) for word in words])
        if len(self._masks) > _MOST_REMEMBERED:
            self._masks.clear()
        self._masks[name] = mask
        return mask
