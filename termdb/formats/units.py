"""The units of energy that a file or a user may name."""

import re

_ENERGY_UNIT = re.compile(
    r"[mk]?ev|cm\^?[-−⁻][1¹]|1?/cm|ry(d|dberg)?|hartree|ha|e_?h|a\.?u\.?|k?k|kayser|j|ergs?"
    r"|[kmgt]?hz",
    re.IGNORECASE,
)


def is_energy_unit(text: str) -> bool:
    """Return whether a text is a unit of energy and nothing else, such as `cm-1` or `eV`."""
    return bool(_ENERGY_UNIT.fullmatch(text))
