"""A family: a reference, and every configuration that moving some of its electrons reaches."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from termdb.engine.models.pool import SubshellKey
from termdb.selection.reference import Reference


class ActiveSpace(NamedTuple):
    """The subshells that may receive excited electrons.

    Attributes
    ----------
    highest : tuple of int
        The highest n for each ℓ, or 0 if no subshell of that ℓ may receive any.
    floor : (int, int)
        The (n, ℓ) of the first subshell that may receive any.
    forbids_lone_electrons : bool
        Whether the subshells outside the reference may not hold exactly one electron.
    """

    highest: tuple[int, ...] = ()
    floor: SubshellKey = (1, 0)
    forbids_lone_electrons: bool = False

    def mask(self, n: int) -> int:
        """Return the mask of the subshells of shell n that may receive electrons."""
        floor_n, floor_l = self.floor
        if n < floor_n:
            return 0
        mask = _mask_within(self.highest, n)
        if n == floor_n:
            below_floor = (1 << floor_l) - 1
            mask &= ~below_floor
        return mask

    def includes(self, n: int, l: int) -> bool:
        """Return whether the subshell nℓ may receive electrons."""
        return bool(self.mask(n) & (1 << l))


@lru_cache(maxsize=1 << 12)
def _mask_within(highest: tuple[int, ...], n: int) -> int:
    # Python reads binary digits much faster than it sets a thousand bits one at a time.
    bits = ["1" if n <= highest_n else "0" for highest_n in highest[:n]]
    return int("0" + "".join(reversed(bits)), 2)


class ExcitationRule(NamedTuple):
    """Whether electrons may leave and enter one subshell. By default they may do neither.

    Attributes
    ----------
    min_occupation : int or None
        The lowest occupation allowed, or None if no electron may leave this subshell.
    may_receive : bool
        Whether electrons may enter it.
    may_give_when_full : bool
        Whether electrons may also leave it when the reference has it full.
    """

    min_occupation: int | None = None
    may_receive: bool = False
    may_give_when_full: bool = True


@dataclass(frozen=True)
class Family:
    """A reference, with the rules by which its electrons are excited.

    Attributes
    ----------
    reference : Reference
        The configurations to start from.
    moves : int
        The most electrons that may move.
    space : ActiveSpace
        The subshells that may receive electrons, apart from those in `rules`.
    rules : mapping
        The rule of each subshell of the reference, by (n, ℓ).
    same_parity : bool
        Whether each excited configuration must have the parity of the one that it came from.
    two_js : range or None
        The 2J of the levels that count, if the family has a range of its own.
    """

    reference: Reference
    moves: int = 0
    space: ActiveSpace = field(default_factory=ActiveSpace)
    rules: Mapping[SubshellKey, ExcitationRule] = field(default_factory=dict)
    same_parity: bool = False
    two_js: range | None = None
