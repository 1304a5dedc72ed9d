"""Fill in the closed core that a file leaves out of an ion's configurations."""

from functools import cache
from typing import NamedTuple

from termdb.notation import Configuration, Subshell
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion


class _ClosedSubshell(NamedTuple):
    subshell: Subshell
    in_noble_gas_core: bool


def with_core(configuration: Configuration, ion: Ion) -> str | None:
    """Return the canonical spelling with all the ion's electrons, or None if no core gives that.

    The core is the innermost closed subshells of the ground configuration that are not written.
    A valence subshell outside all that is written or open is no core, so that Fe III's 3d6 does not
    pass for Fe I's 3d6 4s2. But one electron is often written alone, as Sc I's 3d is. And
    NIST writes 4f14 for the 4f14 5s2 of the heavy ions in which 4f lies below 5s.
    """
    written = configuration.subshells
    if not written or written[0].n is None:
        return None
    missing = ion.atomic_number - ion.charge - configuration.n_electrons
    named = {(subshell.n, subshell.l) for subshell in written}
    outermost = max(named | _open_subshells(ion.configuration))
    takes_any_core = configuration.n_electrons == 1 or (
        str(configuration) == "4f14" and ion.configuration.endswith("4f14 5s2")
    )
    core = []
    for subshell, in_noble_gas_core in _closed_subshells(ion.configuration):
        if missing <= 0:
            break
        n_and_l = subshell.n, subshell.l
        may_be_core = in_noble_gas_core or takes_any_core or n_and_l < outermost
        if may_be_core and n_and_l not in named:
            core.append(subshell)
            missing -= subshell.occupation
    if missing:
        return None
    return " ".join(map(str, sorted([*core, *written])))


@cache
def _closed_subshells(ground: str) -> list[_ClosedSubshell]:
    """Return the closed subshells of a ground configuration, from the inside out."""
    outside_core = abbreviate(ground).split()
    return [
        _ClosedSubshell(subshell, in_noble_gas_core=str(subshell) not in outside_core)
        for subshell in Configuration.from_canonical(ground).subshells
        if not subshell.active
    ]


@cache
def _open_subshells(ground: str) -> frozenset[tuple[int | None, int]]:
    """Return (n, ℓ) of each open subshell of a ground configuration."""
    subshells = Configuration.from_canonical(ground).open_subshells
    return frozenset((subshell.n, subshell.l) for subshell in subshells)
