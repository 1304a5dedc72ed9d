"""NIST's ground configurations and levels, as the mendeleev package ships them.

Its file is read directly and never written; importing the package would take a second.
"""

import importlib.util
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import NamedTuple

from termdb.db.location import file_uri
from termdb.errors import InputError, missing_extra
from termdb.notation import read
from termdb.notation.ion import Ion, format_ion, read_ion

_IONS = """
    SELECT e.symbol, i.atomic_number, i.ion_charge, i.ground_shells, i.ground_level
    FROM ionizationenergies i JOIN elements e USING (atomic_number)
    WHERE i.ground_shells IS NOT NULL ORDER BY i.atomic_number, i.ion_charge"""


class _GroundStates(NamedTuple):
    """The elements' atomic numbers by symbol, and the ions by symbol and charge."""

    atomic_numbers: dict[str, int]
    ions: dict[tuple[str, int], Ion]


def mendeleev_file() -> Path:
    """Return the path of the SQLite file that the mendeleev package ships."""
    package = importlib.util.find_spec("mendeleev")
    if package is None or package.origin is None:
        raise missing_extra("mendeleev", "ions")
    return Path(package.origin).resolve().with_name("elements.db")


@cache
def _table() -> _GroundStates:
    uri = f"{file_uri(mendeleev_file())}?mode=ro&immutable=1"
    with closing(sqlite3.connect(uri, uri=True)) as connection:
        atomic_numbers = dict(connection.execute("SELECT symbol, atomic_number FROM elements"))
        rows = connection.execute(_IONS).fetchall()
    canonical: dict[str, str] = {}  # Many ions share a configuration, which is parsed only once.
    ions = {}
    for symbol, atomic_number, charge, shells, level in rows:
        if shells not in canonical:
            canonical[shells] = str(read(shells).spec)
        name = format_ion(symbol, charge)
        ions[symbol, charge] = Ion(name, atomic_number, charge, canonical[shells], level)
    return _GroundStates(atomic_numbers, ions)


def ground_state(symbol: str, charge: int) -> Ion | None:
    """Return the ion with its ground configuration, or None if NIST lists none."""
    return _table().ions.get((symbol, charge))


def _means_all(name: object) -> bool:
    return isinstance(name, str) and name.strip().lower() == "all"


def find_ion(name: str) -> Ion:
    """Look up an ion and its ground configuration by a name such as `Fe II`, `Fe16+` or `Fe`."""
    if _means_all(name):
        raise InputError(f"{name.strip()} stands for every ion: give one here, such as Fe II")
    symbol, charge = read_ion(name, _table().atomic_numbers)
    ion = ground_state(symbol, charge)
    if ion is None:
        raise InputError(
            f"NIST's table has no ground configuration for {format_ion(symbol, charge)}"
        )
    return ion


def find_ions(name: str | Ion) -> list[Ion]:
    """Return a list of the one ion that is named, or of every ion for the name `all`."""
    if isinstance(name, Ion):
        return [name]
    if _means_all(name):
        return list(_table().ions.values())
    return [find_ion(name)]
