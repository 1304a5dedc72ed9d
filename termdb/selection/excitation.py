"""An excitation, which reaches new configurations by moving a few electrons."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING

from termdb.common.integers import Integer, whole, whole_or_none
from termdb.common.wording import option
from termdb.engine.models.pool import SubshellKey, mask_l_values
from termdb.errors import InputError, LimitError
from termdb.notation import Configuration
from termdb.notation.size import abridge
from termdb.notation.subshell import capacity, check_n
from termdb.selection.active_set import read_active_set, read_subshell_list
from termdb.selection.conditions import Condition
from termdb.selection.family import ActiveSpace, ExcitationRule, Family
from termdb.selection.reference import Reference, references_of

if TYPE_CHECKING:
    from termdb.engine.models.diagram import Diagram

_MAX_MOVES = 20


def check_moves(moves: int) -> None:
    """Refuse to excite more electrons than the limit."""
    if moves > _MAX_MOVES:
        raise LimitError(
            f"exciting {moves} electrons is past the limit of {_MAX_MOVES}: "
            "give a superconfiguration instead"
        )


def _as_text(subshells: str | Iterable[str] | None, what: str) -> str | None:
    """Join a caller's list of subshells into one text. An error calls the list `what`."""
    if subshells is None or isinstance(subshells, str):
        return subshells
    try:
        return ",".join(subshells)
    except TypeError:
        shown = abridge(repr(subshells))
        raise InputError(f"{what} are text such as '2s,2p', not {shown}") from None


@dataclass(frozen=True, slots=True, init=False)
class Excitation:
    """A rule that moves up to a given number of electrons into other subshells.

    Give it to `termdb.excite`, `termdb.model` or `Database.add`. The subshells that may receive
    electrons are bounded either by `max_n` and `max_l`, or by `active`. The parameters are also its
    attributes.

    Parameters
    ----------
    moves : int
        The most electrons that may move, from 1 to 20.
    max_n : int, optional
        The highest shell that may receive electrons.
    max_l : int, optional
        The highest ℓ that may receive electrons. By default every ℓ may.
    sources : str or iterable of str, optional
        The subshells that electrons may leave, such as ``"2s,2p"``, or ``"all"``. By default they
        leave the highest occupied shell and any open subshell.
    min_n : int, optional
        The lowest shell that may receive electrons. By default, the subshells before the first
        one of the configuration are taken as a closed core, and receive none.
    active : str or iterable of str, optional
        An active set as in GRASP, such as ``"7s,7p,6d"``, which gives the highest n for each ℓ.

    Raises
    ------
    InputError
        If neither or both of `max_n` and `active` are given, if a number is out of range, or if a
        subshell does not exist.
    LimitError
        If `moves` is above 20, or an n is above 1,000.

    Examples
    --------
    >>> import termdb
    >>> singles = termdb.Excitation(1, max_n=2)
    >>> termdb.excite("1s2", singles)
    ['1s2', '1s1 2s1', '1s1 2p1']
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
        object.__setattr__(self, "moves", whole(moves, "the number of electrons to excite"))
        object.__setattr__(self, "max_n", whole_or_none(max_n, "the highest n"))
        object.__setattr__(self, "max_l", whole_or_none(max_l, "the highest ℓ"))
        object.__setattr__(self, "sources", _as_text(sources, "the subshells to excite from"))
        object.__setattr__(self, "min_n", whole_or_none(min_n, "the lowest n"))
        object.__setattr__(self, "active", _as_text(active, "the subshells of an active set"))
        self._check()

    def _check(self) -> None:
        if self.moves < 1:
            raise InputError(f"cannot excite {self.moves} electrons: move at least one")
        check_moves(self.moves)
        if self.active is not None and (self.max_n is not None or self.max_l is not None):
            raise InputError("give an active set, or a highest n and ℓ, not both")
        if self.active is None and self.max_n is None:
            raise InputError(
                f"an excitation needs a highest n, or an active set such as '7s,7p,6d': give "
                f"{option('max_n')} or {option('active')}"
            )
        if self.max_n is not None:
            check_n(self.max_n, f"the highest shell, n = {self.max_n},")
        if self.max_l is not None and self.max_l < 0:
            raise InputError(f"the highest ℓ is {self.max_l}, but ℓ starts at 0")
        _ = self.named  # Reading the sources now reports a mistake in them at once.
        highest_n = max(self.highest)
        if self.min_n is not None and not 1 <= self.min_n <= highest_n:
            raise InputError(
                f"the lowest n is {self.min_n}: give {option('min_n')} a value from 1 to the "
                f"highest n, which is {highest_n}"
            )

    @property
    def highest(self) -> tuple[int, ...]:
        """The highest n that may receive electrons, for ℓ = 0, 1, 2 and so on."""
        if self.max_n is None:
            return read_active_set(self.active or "")
        highest_l = self.max_n - 1
        if self.max_l is not None:
            highest_l = min(highest_l, self.max_l)
        return (self.max_n,) * (highest_l + 1)

    @property
    def named(self) -> frozenset[SubshellKey]:
        """The (n, ℓ) of each subshell in `sources`. It is empty for ``"all"`` and by default."""
        if self.sources is None or self.sources.strip().lower() == "all":
            return frozenset()
        return read_subshell_list(self.sources, "to excite from")

    def donors(self, base: Configuration) -> dict[SubshellKey, int]:
        """Find the subshells of a configuration that electrons may leave.

        Parameters
        ----------
        base : Configuration
            The configuration to excite.

        Returns
        -------
        dict
            The occupation of each such subshell, by (n, ℓ).

        Raises
        ------
        InputError
            If the configuration has no principal numbers.

        Examples
        --------
        >>> import termdb
        >>> termdb.Excitation(1, 3).donors(termdb.parse("1s2 2s2 2p3"))
        {(2, 0): 2, (2, 1): 3}
        """
        (family,) = self.families(Reference.of(base))
        donors = {}
        for subshell in base.subshells:
            key = (subshell.n or 0, subshell.l)
            rule = family.rules[key]
            is_full = subshell.occupation == subshell.capacity
            if rule.min_occupation is not None and (rule.may_give_when_full or not is_full):
                donors[key] = subshell.occupation
        return donors

    def floor(self, base: Configuration) -> SubshellKey:
        """Find the subshell before which no electron is put.

        Parameters
        ----------
        base : Configuration
            The configuration to excite.

        Returns
        -------
        tuple of (int, int)
            The (n, ℓ) of the s subshell of `min_n`, or else of the configuration's first subshell.

        Raises
        ------
        InputError
            If the configuration has no principal numbers.

        Examples
        --------
        >>> import termdb
        >>> termdb.Excitation(1, 4).floor(termdb.parse("3p6 3d"))
        (3, 1)
        """
        (family,) = self.families(Reference.of(base))
        return family.space.floor

    def families(self, reference: Reference, same_parity: bool = False) -> Iterator[Family]:
        """Yield the families that the excitation makes of a reference.

        There are several if the members of the reference begin with different subshells, because
        they then have different closed cores.

        :meta private:
        """
        subshells = reference.subshells
        outer_n = subshells[-1][0] if subshells else 0
        sources, highest = self.named, self.highest
        if self.min_n is None:
            part_by_floor = _split_by_first_subshell(reference)
        else:
            part_by_floor = {(self.min_n, 0): reference}
        for floor, part in part_by_floor.items():
            space = ActiveSpace(highest, floor)
            rules = {}
            for n, l in subshells:
                may_give = not sources or (n, l) in sources
                rules[n, l] = ExcitationRule(
                    min_occupation=0 if may_give else None,
                    may_receive=space.includes(n, l),
                    may_give_when_full=self.sources is not None or n == outer_n,
                )
            yield Family(part, self.moves, space, rules, same_parity)

    def _diagram(self, base: Configuration) -> "Diagram":
        from termdb.selection.union import unite

        families: list[Family] = []
        for reference in references_of(base):
            families += self.families(reference)
        return unite(families)

    def count(self, base: Configuration) -> int:
        """Count the configurations that the excitation reaches, without listing them.

        Parameters
        ----------
        base : Configuration
            The configuration to excite.

        Returns
        -------
        int
            The number of configurations, including `base`.

        Raises
        ------
        InputError
            If the configuration has no principal numbers.

        Examples
        --------
        >>> import termdb
        >>> termdb.Excitation(1, 3).count(termdb.parse("1s2"))
        6
        """
        return self._diagram(base).count

    def names(self, base: Configuration) -> Iterator[str]:
        """List the configurations that the excitation reaches, one at a time.

        Parameters
        ----------
        base : Configuration
            The configuration to excite.

        Returns
        -------
        iterator of str
            The canonical spelling of each configuration, once, beginning with `base`.

        Raises
        ------
        InputError
            If the configuration has no principal numbers.

        Examples
        --------
        >>> import termdb
        >>> list(termdb.Excitation(1, 2).names(termdb.parse("1s2")))
        ['1s2', '1s1 2s1', '1s1 2p1']
        """
        base_name = str(base)
        excited = (name for name in self._diagram(base).names() if name != base_name)
        return chain([base_name], excited)


def _split_by_first_subshell(reference: Reference) -> dict[SubshellKey, Reference]:
    """Divide the members of a reference by their first occupied subshell."""
    if not reference.groups:
        return {(1, 0): reference}
    n = reference.groups[0].n
    inner_groups = [group for group in reference.groups if group.n == n]
    inner_mask = sum(group.mask for group in inner_groups)
    # Every group has an electron, so the first one cannot come after the end of any group.
    last_possible_l = min(max(mask_l_values(group.mask)) for group in inner_groups)
    possible_ls = [l for l in mask_l_values(inner_mask) if l <= last_possible_l]
    if len(possible_ls) == 1:
        return {(n, possible_ls[0]): reference}
    parts = {}
    for l in possible_ls:
        is_occupied = Condition(n, 1 << l, 1, capacity(l))
        conditions = [*reference.conditions, is_occupied]
        lower_subshells = inner_mask & ((1 << l) - 1)
        if lower_subshells:
            conditions.append(Condition(n, lower_subshells, 0, 0))
        parts[n, l] = replace(reference, conditions=tuple(conditions))
    return parts
