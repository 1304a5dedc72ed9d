"""NIST's ground configurations and levels, as the mendeleev package ships them.

Its file is read directly and never written; importing the package would take a second.
"""

import importlib.util
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from termdb.db.location import file_uri
from termdb.errors import InputError, missing_extra
from termdb.notation import read
from termdb.notation.ion import Ion, format_ion, read_ion

_IONS = """
    SELECT e.symbol, i.atomic_number, i.ion_charge, i.ground_shells, i.ground_level
    FROM ionizationenergies i JOIN elements e USING (atomic_number)
    WHERE i.ground_shells IS NOT NULL ORDER BY i.atomic_number, i.ion_charge"""


def mendeleev_file() -> Path:
    package = importlib.util.find_spec("mendeleev")
    if package is None or package.origin is None:
        raise missing_extra("mendeleev", "ions")
    return Path(package.origin).resolve().with_name("elements.db")


@cache
def _table() -> tuple[dict[str, int], dict[tuple[str, int], Ion]]:
    uri = f"{file_uri(mendeleev_file())}?mode=ro&immutable=1"
    with closing(sqlite3.connect(uri, uri=True)) as connection:
        atomic_numbers = dict(connection.execute("SELECT symbol, atomic_number FROM elements"))
        rows = connection.execute(_IONS).fetchall()
    canonical = {shells: str(read(shells).spec) for shells in {row[3] for row in rows}}
    return atomic_numbers, {
        (symbol, charge): Ion(format_ion(symbol, charge), z, charge, canonical[shells], level)
        for symbol, z, charge, shells, level in rows
    }


def ground_state(symbol: str, charge: int) -> Ion | None:
    return _table()[1].get((symbol, charge))


def _means_all(name: object) -> bool:
    return isinstance(name, str) and name.strip().lower() == "all"


def find_ion(name: str) -> Ion:
    """`Fe II`, `Fe+`, `Fe16+` or `Fe`, with its ground configuration."""
    if _means_all(name):
        raise InputError(f"{name.strip()} stands for every ion: give one here, such as Fe II")
    symbol, charge = read_ion(name, _table()[0])
    if (ion := ground_state(symbol, charge)) is None:
        raise InputError(
            f"NIST's table has no ground configuration for {format_ion(symbol, charge)}"
        )
    return ion


def find_ions(name: str | Ion) -> list[Ion]:
    """One ion, or for `all` the whole table."""
    if isinstance(name, Ion):
        return [name]
    return list(_table()[1].values()) if _means_all(name) else [find_ion(name)]
