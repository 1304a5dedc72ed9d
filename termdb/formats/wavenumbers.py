"""How many cm⁻¹ each unit of energy is. The constants are those of CODATA 2018."""

from functools import lru_cache

from termdb.formats.units import standard_unit

_ELECTRON_VOLT = 8065.543937
_RYDBERG = 109737.31568
_HERTZ = 1 / 29_979_245_800
_JOULE = _HERTZ / 6.62607015e-34

# K is absent, because it is the kelvin in some tables and the kayser in others.
_BY_LOWER_CASE_NAME = {
    "cm-1": 1.0,
    "kk": 1000.0,
    "ev": _ELECTRON_VOLT,
    "kev": 1e3 * _ELECTRON_VOLT,
    "ry": _RYDBERG,
    "hartree": 2 * _RYDBERG,
    "hz": _HERTZ,
    "khz": 1e3 * _HERTZ,
    "ghz": 1e9 * _HERTZ,
    "thz": 1e12 * _HERTZ,
    "j": _JOULE,
    "erg": 1e-7 * _JOULE,
    "ergs": 1e-7 * _JOULE,
}
# Only the letter case tells milli from mega.
_BY_EXACT_NAME = {
    "meV": 1e-3 * _ELECTRON_VOLT,
    "MeV": 1e6 * _ELECTRON_VOLT,
    "mHz": 1e-3 * _HERTZ,
    "MHz": 1e6 * _HERTZ,
}


@lru_cache(maxsize=256)
def in_wavenumbers(unit: str) -> float | None:
    """Return the size of a unit in cm⁻¹, or None if the text does not name exactly one unit."""
    name = standard_unit(unit.strip())
    return _BY_EXACT_NAME.get(name) or _BY_LOWER_CASE_NAME.get(name.lower())
