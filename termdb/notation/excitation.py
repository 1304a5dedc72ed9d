"""The configurations that moving a few electrons reaches."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from termdb.errors import InputError, LimitError
from termdb.notation.configuration import Configuration
from termdb.notation.momentum import from_letter, letter
from termdb.notation.subshell import Subshell, capacity, check_n

Orbital = tuple[int, int]  # (n, ℓ)
_ORBITAL = re.compile(r"([0-9]{1,9})([A-Za-z]|\[[0-9]{1,9}\])")
_MOST_MOVES = 20


@lru_cache(maxsize=16)
def read_orbitals(text: str) -> frozenset[Orbital]:
    """Read `2s,2p` or `2s 2p`."""
    orbitals = set()
    for word in re.split(r"[\s,.]+", text.strip()):
        if not (match := _ORBITAL.fullmatch(word)):
            raise InputError(f"{word!r} is not a subshell to excite from: write them as 2s,2p")
        orbital = int(match[1]), from_letter(match[2])
        Subshell(*orbital, 0)
        orbitals.add(orbital)
    return frozenset(orbitals)


@dataclass(frozen=True, slots=True)
class Excitation:
    """Move up to `moves` electrons from `sources` ("2s,2p") into subshells within the bounds.

    Without `sources`, they leave the highest occupied shell and any open subshell. Without
    `min_n`, subshells before a configuration's first are taken for a closed core left unwritten.
    """

    moves: int
    max_n: int
    max_l: int | None = None
    sources: str | None = None
    min_n: int | None = None

    def __post_init__(self) -> None:
        if self.moves < 1:
            raise InputError(f"cannot excite {self.moves} electrons: move at least one")
        if self.moves > _MOST_MOVES:
            raise LimitError(
                f"exciting {self.moves} electrons is past the limit of {_MOST_MOVES}: "
                "add a superconfiguration instead"
            )
        check_n(self.max_n, f"the highest shell, n = {self.max_n},")
        if self.max_l is not None and self.max_l < 0:
            raise InputError(f"the highest ℓ is {self.max_l}, but ℓ starts at 0")
        if self.sources is not None:
            read_orbitals(self.sources)
        if self.min_n is not None and not 1 <= self.min_n <= self.max_n:
            raise InputError(f"the lowest shell is {self.min_n}: it lies from 1 to {self.max_n}")

    @property
    def named(self) -> frozenset[Orbital]:
        return frozenset() if self.sources is None else read_orbitals(self.sources)

    def donors(self, base: Configuration) -> dict[Orbital, int]:
        """The subshells that electrons may leave, with their occupations."""
        held = _occupations(base)
        if self.sources is not None:
            return {orbital: k for orbital, k in held.items() if orbital in self.named}
        top = max((n for n, _ in held), default=0)
        return {(n, l): k for (n, l), k in held.items() if n == top or k < capacity(l)}

    def floor(self, base: Configuration) -> Orbital:
        """The first subshell that may receive an electron."""
        return (self.min_n, 0) if self.min_n else min(_occupations(base), default=(1, 0))

    def _rooms(self, base: Configuration) -> dict[Orbital, int]:
        held, floor = _occupations(base), self.floor(base)
        top_l = self.max_n if self.max_l is None else self.max_l
        return {
            (n, l): room
            for n in range(floor[0], self.max_n + 1)
            for l in range(floor[1] if n == floor[0] else 0, min(n - 1, top_l) + 1)
            if (room := capacity(l) - held.get((n, l), 0))
        }

    def count(self, base: Configuration) -> int:
        """How many configurations `names` gives, without listing them.

        A subshell loses electrons (x), gains them (y) or is left alone: the count is the sum of
        the coefficients of (xy)^k in the product over subshells of 1 + x + … + y + ….
        """
        donors, rooms, most = self.donors(base), self._rooms(base), self.moves
        kinds = Counter((0, min(room, most)) for o, room in rooms.items() if o not in donors)
        kinds.update((min(k, most), min(rooms.get(o, 0), most)) for o, k in donors.items())
        ways = {(0, 0): 1}
        for (out, room), times in kinds.items():
            factor = {(k, 0): 1 for k in range(out + 1)} | {(0, k): 1 for k in range(room + 1)}
            while times:
                if times % 2:
                    ways = _multiply(ways, factor, most)
                factor, times = _multiply(factor, factor, most), times // 2
        return sum(ways.get((k, k), 0) for k in range(most + 1))

    def names(self, base: Configuration) -> Iterator[str]:
        """The canonical spelling of `base` and of all that it reaches, each once."""
        held, donors, rooms = _occupations(base), self.donors(base), self._rooms(base)
        for moved in range(min(self.moves, sum(donors.values())) + 1):
            for losses in _shares(list(donors.items()), moved):
                core = held | {orbital: held[orbital] - k for orbital, k in losses}
                emptied = {orbital for orbital, _ in losses}
                targets = [item for item in rooms.items() if item[0] not in emptied]
                for gains in _shares(targets, moved):
                    new = core | {orbital: core.get(orbital, 0) + k for orbital, k in gains}
                    words = [f"{n}{letter(l)}{k}" for (n, l), k in sorted(new.items()) if k]
                    yield " ".join(words) or str(base)


def _occupations(base: Configuration) -> dict[Orbital, int]:
    if base.subshells and base.subshells[0].n is None:
        raise InputError(f"{base} has no principal numbers, so its electrons cannot be excited")
    return {(s.n or 0, s.l): s.occupation for s in base.subshells}


def _multiply(
    a: dict[tuple[int, int], int], b: dict[tuple[int, int], int], most: int
) -> dict[tuple[int, int], int]:
    product: dict[tuple[int, int], int] = {}
    for (x, y), p in a.items():
        for (dx, dy), q in b.items():
            if x + dx <= most and y + dy <= most:
                product[x + dx, y + dy] = product.get((x + dx, y + dy), 0) + p * q
    return product


def _shares(
    places: Sequence[tuple[Orbital, int]], electrons: int, start: int = 0
) -> Iterator[tuple[tuple[Orbital, int], ...]]:
    """Each way to share `electrons` among places, none getting more than its bound."""
    if not electrons:
        yield ()
        return
    for i in range(start, len(places)):
        orbital, bound = places[i]
        for k in range(min(bound, electrons), 0, -1):
            for rest in _shares(places, electrons - k, i + 1):
                yield ((orbital, k), *rest)
