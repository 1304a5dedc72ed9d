"""Which ion a file's name stands for, and a configuration with that ion's core filled in."""

import re
from contextlib import suppress
from functools import cache

from termdb.db.ground_states import find_ion, find_ions
from termdb.errors import InputError
from termdb.notation import Configuration, Subshell
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion, roman

_APART = re.compile(r"(?<![a-z])([a-z]{1,2})[-_ ]([ivxlc]+)(?![a-z0-9+])", re.IGNORECASE)
# CHIANTI and Stout number the spectrum from 1. Other bare numbers may be charges.
_NUMBERED = re.compile(r"^([a-z]{1,2})_([1-9][0-9]{0,2})d?(?![a-z0-9+])", re.IGNORECASE)
_JOINED = re.compile(r"(?<![A-Za-z])[A-Z][a-z]?[IVXLC]+(?![A-Za-z0-9+])")
_PART = re.compile(r"(element|Z|charge) (\S+)")


def ion_in_name(name: str) -> Ion | None:
    """Fe II for `fe_ii_levels.dat`, `fe_2.elvlc` or `FeII.csv`. None unless there is just one."""
    spellings = [f"{symbol} {numeral}" for symbol, numeral in _APART.findall(name)]
    spellings += [f"{symbol} {roman(int(number))}" for symbol, number in _NUMBERED.findall(name)]
    found = set()
    for spelling in spellings or _JOINED.findall(name):
        with suppress(InputError):
            found.add(find_ion(spelling))
    return found.pop() if len(found) == 1 else None


@cache
def _names_by_numbers() -> dict[tuple[str, str], str]:
    return {(str(ion.atomic_number), str(ion.charge)): ion.name for ion in find_ions("all")}


def whole_name(said: str) -> str | None:
    """Fe II for `Z 26, charge 1`, which names an ion as well as its symbol does."""
    if "charge " not in said:
        return None
    parts = {name: _bare(text) for name, text in _PART.findall(said.replace(",", " "))}
    if parts.keys() != {"Z", "charge"}:
        return None
    return _names_by_numbers().get((parts["Z"], parts["charge"]))


def _bare(text: str) -> str:
    return text.strip("+").removesuffix(".0").title()


def fits_partly(said: str, ion: Ion | None) -> bool | None:
    """Whether `element Fe` or `Z 26, charge 1` fits the ion. None if it is a whole name."""
    parts = [_PART.fullmatch(part) for part in said.split(", ")]
    if not all(parts):
        return None
    if ion is None:
        return False
    facts = {"element": ion.name.split()[0], "Z": ion.atomic_number, "charge": ion.charge}
    return all(part and _bare(part[2]) == str(facts[part[1]]) for part in parts)


@cache
def _closed_subshells(ground: str) -> list[tuple[Subshell, bool]]:
    """From the inside out, each with whether it belongs to the noble-gas core."""
    outside = abbreviate(ground).split()
    subshells = Configuration.from_canonical(ground).subshells
    return [(s, str(s) not in outside) for s in subshells if not s.active]


@cache
def _open_subshells(ground: str) -> frozenset[tuple[int | None, int]]:
    return frozenset((s.n, s.l) for s in Configuration.from_canonical(ground).open_subshells)


def with_core(configuration: Configuration, ion: Ion) -> str | None:
    """The canonical spelling with all the ion's electrons, or None if no closed core gives that.

    The core is the innermost closed subshells of the ground configuration that are not written.
    A valence subshell outside all that is written or open is no core, so that Fe III's 3d6 does not
    pass for Fe I's 3d6 4s2. But one electron is often written alone, as Sc I's 3d is.
    """
    written = configuration.subshells
    if not written or written[0].n is None:
        return None
    missing = ion.atomic_number - ion.charge - configuration.n_electrons
    named = {(s.n, s.l) for s in written}
    outermost = max(named | _open_subshells(ion.configuration))
    alone = configuration.n_electrons == 1
    core = []
    for s, noble in _closed_subshells(ion.configuration):
        if missing > 0 and (s.n, s.l) not in named and (noble or alone or (s.n, s.l) < outermost):
            core.append(s)
            missing -= s.occupation
    if missing:
        return None
    return " ".join(map(str, sorted([*core, *written])))
