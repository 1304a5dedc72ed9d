"""The units of energy that a file or a user may name."""

import re
from functools import lru_cache

from termdb.notation.markup import NARROW

_WAVENUMBER = r"cm ?(?:\^|\*\*)?\{?[-−–⁻ ][1¹]\}?|1? ?/ ?cm"
# The usual name of each unit, and the pattern of its spellings.
_SPELLINGS = {
    "cm-1": rf"{_WAVENUMBER}|kayser",
    "eV": "ev",
    "Ry": "ry|ryd|rydberg",
    "hartree": r"hartree|ha|e_?h|a\.?u\.?",
}
_OTHER_UNITS = r"[mk]ev|k?k|j|ergs?|[kmgt]?hz"
_ENERGY_UNIT = re.compile("|".join([*_SPELLINGS.values(), _OTHER_UNITS]), re.IGNORECASE)
# A single letter after a number is more likely a footnote or an unknown offset than a unit.
_UNIT_AFTER_NUMBER = re.compile(
    rf"(?<=[0-9.)\]?]) ?({_WAVENUMBER}|[mk]?ev|ry|ryd|rydberg|hartree)[ )\]?]*$", re.IGNORECASE
)


def is_energy_unit(text: str) -> bool:
    """Return whether a text is a unit of energy and nothing else, such as `cm-1` or `eV`."""
    return bool(_ENERGY_UNIT.fullmatch(text))


@lru_cache(maxsize=256)
def standard_unit(text: str) -> str:
    """Return the usual name of a unit, such as `cm-1` for `1/cm`. Other text is unchanged."""
    for name, pattern in _SPELLINGS.items():
        if re.fullmatch(pattern, text, re.IGNORECASE):
            return name
    return text


@lru_cache(maxsize=256)
def tidy_unit(text: str) -> str:
    """Return the unit in a cell such as `eV.` or `[eV]`. Text that is no unit is unchanged."""
    bare = text.translate(NARROW).strip(" .()[]")
    return bare if is_energy_unit(bare) and not is_energy_unit(text) else text


def is_same_unit(first: str, second: str) -> bool:
    """Return whether two texts name one unit, as `1/cm` and `cm-1` do."""
    return standard_unit(first) == standard_unit(second)


def unit_in_cell(energy: str) -> str:
    """Return the unit at the end of an energy such as `2.1 eV`, or "" if there is none."""
    match = _UNIT_AFTER_NUMBER.search(energy)
    return match[1] if match else ""
