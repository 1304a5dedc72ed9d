"""A reference: a configuration, or a superconfiguration with FAC's choices of ℓ and conditions."""

import re
from dataclasses import dataclass, field
from itertools import combinations

from termdb.common.limits import MAX_CHARACTERS
from termdb.engine.models.pool import SubshellKey, mask_capacity, mask_l_values
from termdb.errors import InputError, LimitError, NotationError
from termdb.notation import Configuration, Spec, read
from termdb.notation.size import abridge, check_states
from termdb.selection.conditions import Condition, read_condition, read_place

_CHOICE = re.compile(
    r"(?<![^ .])([0-9]{1,9})(\[ *[A-Za-z](?: *, *[A-Za-z])* *\])([0-9]{0,9})(?![^ .])"
)
_AFTER_SEMICOLON = re.compile(r"; *((?:\[[^\]]*\]| *[<>=≤≥]+ *|[^ ;])*)")
_FAC = re.compile(r"[0-9]\[ *[A-Za-z] *[,\]]|; *[0-9]+[^ ;<>=]+ *[<>=≤≥]|[0-9]\*[0-9]+ *;")


@dataclass(frozen=True, slots=True)
class Reference:
    """Each of the `groups` has a fixed number of electrons, shared in every way that is allowed."""

    groups: tuple[Condition, ...]
    conditions: tuple[Condition, ...] = ()
    text: str = field(default="", compare=False)

    @staticmethod
    def of(spec: Spec) -> "Reference":
        groups = []
        for s in spec.subshells:
            if s.n is None:
                raise InputError(
                    f"{spec} has no principal numbers, so its electrons cannot be excited"
                )
            groups.append(Condition(s.n, 1 << s.l, s.occupation, s.occupation))
        for shell in () if isinstance(spec, Configuration) else spec.shells:
            groups.append(Condition(shell.n, (1 << shell.n) - 1, *[shell.occupation] * 2))
        return Reference(tuple(sorted(groups)), (), str(spec))

    @property
    def n_electrons(self) -> int:
        return sum(group.low for group in self.groups)

    @property
    def orbitals(self) -> list[SubshellKey]:
        """The subshells that may be occupied."""
        return sorted((group.n, l) for group in self.groups for l in mask_l_values(group.mask))

    def __str__(self) -> str:
        return self.text


def is_fac(text: object) -> bool:
    """Whether text has what only `read_fac` reads."""
    return isinstance(text, str) and _FAC.search(text) is not None


def read_fac(text: str) -> Reference:
    """Read `1*2 2*8 3*10;3s>0;3p>5` or `2p6 3[s,p]2`."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{abridge(text, 20)} is past the limit of {MAX_CHARACTERS:,} characters")
    try:
        return _read_fac(text.strip())
    except InputError as error:
        raise type(error)(f"{abridge(text.strip(), 100)}: {error}") from None


def _read_fac(text: str) -> Reference:
    conditions = [read_condition(part, False) for part in _AFTER_SEMICOLON.findall(text) if part]
    shells = _AFTER_SEMICOLON.sub(" ", text)
    groups = []
    for choice in _CHOICE.finditer(shells):
        n, mask = read_place(choice[1], choice[2])
        if (electrons := int(choice[3] or 1)) > mask_capacity(mask):
            raise NotationError(
                f"{choice[0]} has too many electrons: it holds {mask_capacity(mask)}"
            )
        groups.append(Condition(n, mask, electrons, electrons))
    if rest := _CHOICE.sub(" ", shells).strip(" ."):
        reading = read(rest)
        if (
            reading.subconfiguration
            or reading.notes
            or any(not s.n for s in reading.spec.subshells)
        ):
            raise NotationError("beside conditions or choices of ℓ, write only 3*8, 3d6 or a core")
        groups += Reference.of(reading.spec).groups
    for a, b in combinations(groups, 2):
        if a.n == b.n and a.mask & b.mask:
            raise NotationError(f"a subshell of n = {a.n} appears twice")
    if not (groups := [group for group in groups if group.low]):
        raise NotationError("there is no electron in it")
    check_states(text, [(mask_capacity(group.mask), group.low) for group in groups])
    return Reference(tuple(sorted(groups)), tuple(conditions), text)
