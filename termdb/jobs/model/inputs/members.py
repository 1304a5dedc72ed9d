"""What every code's writer needs to know of a model, and the checks that they share."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

from termdb.common.progress import with_progress, with_progress_to
from termdb.common.wording import counted, option
from termdb.engine.models.totals import BlockCounts
from termdb.errors import InputError
from termdb.jobs.model.ranges import JRanges
from termdb.notation import Subshell
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion
from termdb.notation.size import abridge
from termdb.notation.subshell import from_canonical


@dataclass(frozen=True)
class ModelForCode:
    """A model that is to be written for one code.

    Attributes
    ----------
    code : str
        The name of the code, for messages.
    ranges : JRanges
        The model's plan, with its ranges of J.
    blocks : Counter
        The number of levels of each (parity, 2J) within those ranges.
    blocks_of_every_j : Counter
        The same without the ranges.
    ion : Ion or None
        The ion, if the user has named it.
    """

    code: str
    ranges: JRanges
    blocks: BlockCounts
    blocks_of_every_j: BlockCounts
    ion: Ion | None

    @cached_property
    def names(self) -> list[str]:
        """The canonical spelling of each member."""
        plan = self.ranges.plan
        return list(with_progress_to(plan.count, "listing the members", plan.names()))

    @cached_property
    def _members_with_word(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for name in with_progress("finding the subshells", self.names):
            counts.update(name.split())
        return counts

    @cached_property
    def subshells(self) -> list[Subshell]:
        """Each subshell that occurs, once for each of its occupations, in order."""
        return sorted(map(from_canonical, self._members_with_word))

    @cached_property
    def closed(self) -> list[str]:
        """The subshells that are full in every member, in order, as words such as `2p6`.

        If a member has nothing else, the last is left out, since no code takes an empty one.
        """
        closed = []
        for subshell in self.subshells:
            in_every_member = self._members_with_word[str(subshell)] == len(self.names)
            if in_every_member and not subshell.active:
                closed.append(str(subshell))
        if " ".join(closed) in self.names:
            closed.pop()
        return closed

    @property
    def two_js(self) -> list[int]:
        """Each 2J that has levels, in order."""
        return sorted({two_j for _, two_j in self.blocks})

    def check(self, n_electrons: int) -> None:
        """Refuse a model that no code can take, or that is not one of its ion."""
        if not n_electrons:
            self.refuse("it needs at least one electron")
        self.refuse_subshells(lambda subshell: subshell.n is None, "it needs principal numbers")
        if self.ion is None:
            return
        in_ion = self.ion.atomic_number - self.ion.charge
        if in_ion != n_electrons:
            raise InputError(
                f"{self.ion.name} has {counted(in_ion, 'electron')}, but the model has "
                f"{n_electrons:,}: write its configurations with their closed core"
            )

    def require_ion(self) -> Ion:
        """Return the ion, or refuse a model that has none."""
        if self.ion is None:
            raise InputError(f"{self.code} needs the nuclear charge: give {option('ion')}")
        return self.ion

    def require_one_range_of_j(self) -> None:
        """Refuse a model from GRASP's input whose lists have different ranges of J."""
        if self.ranges.differ:
            self.refuse("it has one range of J for all configurations, and these lists differ")

    def refuse_subshells(self, is_refused: Callable[[Subshell], bool], reason: str) -> None:
        """Refuse the model if it has a subshell that the code cannot take, and name a member."""
        for subshell in filter(is_refused, self.subshells):
            member = next(name for name in self.names if str(subshell) in name.split())
            self.refuse(f"{reason}. The member with {subshell} is {abridge(abbreviate(member))}")

    def refuse(self, reason: str) -> NoReturn:
        """Raise the error for a model that the code cannot take."""
        raise InputError(f"{self.code} cannot take this model: {reason}")
