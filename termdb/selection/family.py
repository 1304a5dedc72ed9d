"""A family: a reference, and all that moving some of its electrons reaches."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from termdb.engine.models.pool import SubshellKey
from termdb.selection.reference import Reference


class Space(NamedTuple):
    """The subshells from `floor` on that lie within the highest n for their ℓ."""

    highest: tuple[int, ...] = ()
    floor: SubshellKey = (1, 0)
    paired: bool = False  # None of them that the reference leaves out may hold just one electron.

    def mask(self, n: int) -> int:
        first = self.floor[1] if n == self.floor[0] else 0
        return _within(self.highest, n) >> first << first if n >= self.floor[0] else 0


@lru_cache(maxsize=1 << 12)
def _within(highest: tuple[int, ...], n: int) -> int:
    return int("".join(["01"[n <= top] for top in highest[:n]])[::-1] or "0", 2)


class Freedom(NamedTuple):
    """What one subshell may do."""

    keeps: int | None = None  # The fewest electrons that stay in it; None if it gives none.
    takes: bool = False
    gives_when_full: bool = True


@dataclass(frozen=True)
class Family:
    """`freedoms` are those of the reference's subshells. Any other in `space` may receive."""

    reference: Reference
    moves: int = 0
    space: Space = field(default_factory=Space)
    freedoms: Mapping[SubshellKey, Freedom] = field(default_factory=dict)
    same_parity: bool = False
    two_js: range | None = None  # Only these levels count, where the family has its own range.
