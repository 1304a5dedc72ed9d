"""The configurations that moving a few electrons reaches."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

from termdb.common.integers import Integer, whole, whole_or_none
from termdb.engine.models.pool import SubshellKey, mask_l_values
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration
from termdb.notation.momentum import from_letter, letter
from termdb.notation.size import abridge
from termdb.notation.subshell import Subshell, capacity, check_n
from termdb.selection.conditions import Condition
from termdb.selection.family import Family, Freedom, Space
from termdb.selection.reference import Reference

if TYPE_CHECKING:
    from termdb.engine.models.diagram import Diagram

_ORBITAL = re.compile(r"([0-9]{1,9})([A-Za-z]|\[[0-9]{1,9}\])")
_MOST_MOVES = 20
_ALL = "all"


@lru_cache(maxsize=16)
def read_orbitals(text: str, role: str = "to excite from") -> frozenset[SubshellKey]:
    """Read `2s,2p` or `2s 2p`."""
    orbitals = set()
    for word in re.split(r"[\s,.]+", text.strip()):
        if not (match := _ORBITAL.fullmatch(word)):
            raise InputError(f"{abridge(word)!r} is not a subshell {role}: write them as 2s,2p")
        orbital = int(match[1]), from_letter(match[2])
        Subshell(*orbital, 0)
        orbitals.add(orbital)
    return frozenset(orbitals)


def read_active_set(text: str) -> tuple[int, ...]:
    """The highest n for each ℓ, from `7s,7p,6d,5f`. An ℓ that is left out gets 0."""
    highest: dict[int, int] = {}
    for n, l in sorted(read_orbitals(text, "of an active set")):
        if highest.setdefault(l, n) != n:
            raise InputError(
                f"the active set has both {highest[l]}{letter(l)} and {n}{letter(l)}: give only "
                "the highest n for each ℓ, as in 7s,7p,6d,5f"
            )
    return tuple(highest.get(l, 0) for l in range(max(highest) + 1))


def check_moves(moves: int) -> None:
    if moves > _MOST_MOVES:
        raise LimitError(
            f"exciting {moves} electrons is past the limit of {_MOST_MOVES}: "
            "add a superconfiguration instead"
        )


def _as_text(value: str | Iterable[str] | None, what: str) -> str | None:
    if value is None or isinstance(value, str):
        return value
    try:
        return ",".join(value)
    except TypeError:
        raise InputError(f"{what} are text such as '2s,2p', not {abridge(repr(value))}") from None


@dataclass(frozen=True, slots=True, init=False)
class Excitation:
    """Move up to `moves` electrons from `sources` ("2s,2p" or "all") into subshells within bounds.

    The bounds are `max_n` and `max_l`, or else `active` ("7s,7p,6d"), the highest n for each ℓ.
    Without `sources`, electrons leave the highest occupied shell and any open subshell. Without
    `min_n`, subshells before a configuration's first are taken for a closed core left unwritten.
    """

    moves: int
    max_n: int | None
    max_l: int | None
    sources: str | None
    min_n: int | None
    active: str | None

    def __init__(
        self,
        moves: Integer,
        max_n: Integer | None = None,
        max_l: Integer | None = None,
        sources: str | Iterable[str] | None = None,
        min_n: Integer | None = None,
        active: str | Iterable[str] | None = None,
    ) -> None:
        for name, value in {
            "moves": whole(moves, "the number of electrons to excite"),
            "max_n": whole_or_none(max_n, "the highest n"),
            "max_l": whole_or_none(max_l, "the highest ℓ"),
            "sources": _as_text(sources, "the subshells to excite from"),
            "min_n": whole_or_none(min_n, "the lowest n"),
            "active": _as_text(active, "the subshells of an active set"),
        }.items():
            object.__setattr__(self, name, value)
        self._check()

    def _check(self) -> None:
        if self.moves < 1:
            raise InputError(f"cannot excite {self.moves} electrons: move at least one")
        check_moves(self.moves)
        if self.active is not None and (self.max_n, self.max_l) != (None, None):
            raise InputError("give an active set, or a highest n and ℓ, not both")
        if self.active is None and self.max_n is None:
            raise InputError("an excitation needs max_n, or an active set such as '7s,7p,6d'")
        if self.max_n is not None:
            check_n(self.max_n, f"the highest shell, n = {self.max_n},")
        if self.max_l is not None and self.max_l < 0:
            raise InputError(f"the highest ℓ is {self.max_l}, but ℓ starts at 0")
        _, top = self.named, max(self.highest)
        if self.min_n is not None and not 1 <= self.min_n <= top:
            raise InputError(f"--min-n is {self.min_n}, but lies from 1 to the highest n, {top}")

    @property
    def highest(self) -> tuple[int, ...]:
        """The highest n for each ℓ."""
        if self.max_n is None:
            return read_active_set(self.active or "")
        return (self.max_n,) * min(self.max_n, self.max_n if self.max_l is None else self.max_l + 1)

    @property
    def named(self) -> frozenset[SubshellKey]:
        if self.sources is None or self.sources.strip().lower() == _ALL:
            return frozenset()
        return read_orbitals(self.sources)

    def donors(self, base: Configuration) -> dict[SubshellKey, int]:
        """The subshells that electrons may leave, with their occupations."""
        (family,) = self.families(Reference.of(base))
        return {
            (s.n or 0, s.l): s.occupation
            for s, freedom in zip(base.subshells, family.freedoms.values(), strict=True)
            if freedom.keeps is not None
            and (freedom.gives_when_full or s.occupation < capacity(s.l))
        }

    def floor(self, base: Configuration) -> SubshellKey:
        """The first subshell that may receive an electron."""
        return next(self.families(Reference.of(base))).space.floor

    def families(self, reference: Reference, same_parity: bool = False) -> Iterator[Family]:
        """One family; or several, where the reference's members begin with different subshells."""
        orbitals, named, highest = reference.orbitals, self.named, self.highest
        top = orbitals[-1][0] if orbitals else 0
        parts = [((self.min_n, 0), reference)] if self.min_n else _by_first_subshell(reference)
        for floor, part in parts:
            space = Space(highest, floor)
            freedoms = {
                (n, l): Freedom(
                    keeps=0 if not named or (n, l) in named else None,
                    takes=bool(space.mask(n) >> l & 1),
                    gives_when_full=self.sources is not None or n == top,
                )
                for n, l in orbitals
            }
            yield Family(part, self.moves, space, freedoms, same_parity)

    def _diagram(self, base: Configuration) -> "Diagram":
        from termdb.selection.union import unite

        return unite(list(self.families(Reference.of(base))))

    def count(self, base: Configuration) -> int:
        """How many configurations `names` gives, without listing them."""
        return self._diagram(base).count

    def names(self, base: Configuration) -> Iterator[str]:
        """The canonical spelling of `base` and of all that it reaches, each once."""
        return chain([str(base)], filter(str(base).__ne__, self._diagram(base).names()))


def _by_first_subshell(reference: Reference) -> list[tuple[SubshellKey, Reference]]:
    if not reference.groups:
        return [((1, 0), reference)]
    n = reference.groups[0].n
    lowest = [group for group in reference.groups if group.n == n]
    mask = sum(group.mask for group in lowest)
    last = min(group.mask.bit_length() for group in lowest) - 1  # One of these is occupied.
    firsts = [l for l in mask_l_values(mask) if l <= last]
    if len(firsts) == 1:
        return [((n, firsts[0]), reference)]
    parts = []
    for l in firsts:
        begins = [Condition(n, 1 << l, 1, capacity(l))]
        begins += [Condition(n, below, 0, 0)] if (below := mask % (1 << l)) else []
        parts.append(((n, l), replace(reference, conditions=(*reference.conditions, *begins))))
    return parts
