"""Multipoles, and the one-electron transitions that they drive."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from termdb.common.limits import MAX_RANK
from termdb.errors import InputError, LimitError
from termdb.notation.configuration import Configuration
from termdb.notation.subshell import Subshell

_MULTIPOLE = re.compile(r"(?P<kind>[EM])(?P<rank>[1-9][0-9]{0,8})")
_MOST_BITS = 2_000
_MOST_REMEMBERED = 500_000


@dataclass(frozen=True, slots=True)
class Multipole:
    """An electric or magnetic multipole, with its name (such as "E1") and its selection rules."""

    name: str
    rank: int
    changes_parity: bool

    def drives(self, l_from: int, l_to: int) -> bool:
        """Return whether the multipole can move an electron between subshells of these ℓ.

        E1 changes ℓ by 1. E2 changes it by 0 or 2, but does not join s to s. The magnetic multipole
        Mk acts on ℓ with rank k − 1.
        """
        orbital_rank = self.rank - 1 if self.name.startswith("M") else self.rank
        change = abs(l_from - l_to)
        if not change <= orbital_rank <= l_from + l_to:
            return False
        return (change % 2 == 1) == self.changes_parity

    def acts_within(self, subshells: Iterable[Subshell]) -> bool:
        """Return whether the multipole joins levels of one configuration with these subshells."""
        return any(
            subshell.active and self.drives(subshell.l, subshell.l) for subshell in subshells
        )


class ArrayRow(NamedTuple):
    """One transition array or relativistic sub-array, as `Model.arrays` yields it.

    Attributes
    ----------
    configuration_a, configuration_b : str
        The canonical spellings of the two configurations, or sub-configurations. The first has the
        moving electron in the subshell that sorts first.
    multipole : str
        The multipole, such as "E1".
    from_subshell, to_subshell : str or None
        The subshell of the moving electron on each side, such as "2p", or "2p+" in a sub-array.
        Both are None if the two sides are the same.
    n_lines : int
        The exact number of lines.
    """

    configuration_a: str
    configuration_b: str
    multipole: str
    from_subshell: str | None
    to_subshell: str | None
    n_lines: int


class MovedElectron(NamedTuple):
    """The subshell of the moving electron on the first side of an array, and on the second."""

    source: Subshell
    target: Subshell


def read_multipole(text: str) -> Multipole:
    """Read the name of one multipole, such as `E1` or `M2`."""
    match = None
    if isinstance(text, str):
        match = _MULTIPOLE.fullmatch(text.strip().upper())
    if not match:
        raise InputError(f"{text!r} is not one multipole, such as E1 or M2")
    rank = int(match["rank"])
    if rank > MAX_RANK:
        raise LimitError(f"{match[0]} is past the limit of rank {MAX_RANK}")
    # Ek has the parity (−1)^k, and Mk has the opposite one.
    has_odd_rank = rank % 2 == 1
    changes_parity = has_odd_rank if match["kind"] == "E" else not has_odd_rank
    return Multipole(match[0], rank, changes_parity)


def read_multipoles(texts: str | Iterable[str]) -> list[Multipole]:
    """Return each multipole that is named, once. One text may name several, as `E1,M1` does."""
    if isinstance(texts, str):
        texts = [texts]
    multipoles = []
    for text in texts:
        # Anything that is not text is passed on, so that read_multipole words the error.
        names = text.split(",") if isinstance(text, str) else [text]
        multipoles += [read_multipole(name) for name in names]
    return list(dict.fromkeys(multipoles))


# The multipoles whose arrays a database stores, by name.
MULTIPOLES = {multipole.name: multipole for multipole in read_multipoles("E1,M1,E2")}


def take_one_electron(
    configuration: Configuration,
) -> Iterator[tuple[tuple[Subshell, ...], Subshell]]:
    """Take an electron from each subshell in turn, and yield the spectators and that subshell.

    The spectators are all the other electrons, as subshells in canonical order. A one-electron
    transition joins two configurations if they can be left with the same spectators.
    """
    subshells = configuration.subshells
    for position, subshell in enumerate(subshells):
        spectators = [*subshells[:position], *subshells[position + 1 :]]
        if subshell.occupation > 1:
            spectators.append(replace(subshell, occupation=subshell.occupation - 1))
        spectators.sort(key=lambda spectator: spectator.sort_key)
        yield tuple(spectators), subshell


def orient(
    a: Configuration, b: Configuration, multipole: Multipole
) -> tuple[Configuration, Configuration] | None:
    """Order two configurations as `termdb_arrays` does, so that the electron moves upward.

    Upward means to a later subshell in the order of n and ℓ. The result is None if no one-electron
    transition of this multipole joins the two.
    """
    if a == b:
        return (a, b) if multipole.acts_within(a.subshells) else None
    move = moved_electron(a, b, multipole)
    if move is None:
        return None
    return (a, b) if move.source.sort_key < move.target.sort_key else (b, a)


def moved_electron(
    a: Configuration, b: Configuration, multipole: Multipole
) -> MovedElectron | None:
    """Return the one-electron transition that leads from a to another configuration, if any."""
    subshell_in_a = dict(take_one_electron(a))
    for spectators, end in take_one_electron(b):
        start = subshell_in_a.get(spectators)
        if start is None:
            continue
        both_or_neither_have_n = (start.n is None) == (end.n is None)
        if both_or_neither_have_n and multipole.drives(start.l, end.l):
            return MovedElectron(start, end)
    return None


def is_array(a: str, b: str, multipole: object) -> bool:
    """Return whether two canonical spellings, in this order, can be a row of `termdb_arrays`."""
    return multipole in MULTIPOLES and is_upward_transition(a, b, str(multipole))


def is_upward_transition(a: str, b: str, multipole: str) -> bool:
    """Return whether `orient` would give these two canonical spellings in this order."""
    if a != b and a[0].isdigit() and b[0].isdigit():
        # Only the subshells that differ matter, and the same few recur in millions of pairs.
        words_of_a, words_of_b = set(a.split()), set(b.split())
        a = " ".join(sorted(words_of_a - words_of_b))
        b = " ".join(sorted(words_of_b - words_of_a))
    return _is_upward_transition(a, b, multipole)


@lru_cache(maxsize=1 << 14)
def _is_upward_transition(a: str, b: str, multipole: str) -> bool:
    first = Configuration.from_canonical(a)
    second = Configuration.from_canonical(b)
    return orient(first, second, read_multipole(multipole)) == (first, second)


class TransitionDirections:
    """A cache that answers `is_upward_transition` quickly for millions of pairs.

    Each distinct word, such as `3d6`, gets one bit, and a configuration becomes the mask of its
    words. An answer depends only on the words that differ, so it is remembered by their bits.
    """

    def __init__(self) -> None:
        self._bit_of_word: dict[str, int] = {}
        self._mask_of_name: dict[str, int] = {}
        self._answers: dict[tuple[int, int, str], bool] = {}

    def is_upward(self, a: str, b: str, multipole: str) -> bool:
        """Return whether `orient` would give these two canonical spellings in this order."""
        mask_a = self._mask_of_name.get(a) or self._make_mask(a)
        mask_b = self._mask_of_name.get(b) or self._make_mask(b)
        if not mask_a or not mask_b or mask_a == mask_b:
            return is_upward_transition(a, b, multipole)
        differing = mask_a ^ mask_b
        key = (differing, differing & mask_a, multipole)
        answer = self._answers.get(key)
        if answer is None:
            if len(self._answers) > _MOST_REMEMBERED:
                self._answers.clear()
            answer = is_upward_transition(a, b, multipole)
            self._answers[key] = answer
        return answer

    def _make_mask(self, name: str) -> int:
        """Return the mask of a configuration, or 0 if it cannot have one.

        It cannot if the bits have run out, or if it has no principal numbers, since a word may then
        appear twice.
        """
        words = name.split()
        try:
            mask = sum(map(self._bit_of_word.__getitem__, words))
        except KeyError:
            if not name[0].isdigit() or len(self._bit_of_word) + len(words) > _MOST_BITS:
                return 0
            mask = 0
            for word in words:
                unused_bit = 1 << len(self._bit_of_word)
                mask += self._bit_of_word.setdefault(word, unused_bit)
        if len(self._mask_of_name) > _MOST_REMEMBERED:
            self._mask_of_name.clear()
        self._mask_of_name[name] = mask
        return mask
