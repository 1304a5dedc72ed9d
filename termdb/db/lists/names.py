"""Find the lists that a name such as `lab` or `lab@2` means."""

import re
from collections.abc import Collection
from typing import NamedTuple

from termdb.common.wording import advice
from termdb.db.backends import Transaction
from termdb.db.counts.writer import check_name
from termdb.db.ground_states import find_ion
from termdb.db.lists import level_lists
from termdb.db.lists.records import ListKey
from termdb.db.tables import models
from termdb.errors import NotStoredError
from termdb.notation.ion import Ion

_WITH_VERSION = re.compile(r"(?P<source>.+)@(?P<number>[0-9]{1,9})", re.DOTALL)
_MOST_IONS_NAMED = 8


class NamedLists(NamedTuple):
    """The lists of one source, and the version that was asked for, if one was."""

    source: str
    keys: list[ListKey]
    number: int | None


def split_version(name: str) -> tuple[str, int | None]:
    """Split `lab@2` into the source and the number. Any other name has no number."""
    match = _WITH_VERSION.fullmatch(name)
    if match is None:
        return name, None
    return match["source"], int(match["number"])


def find_lists(tx: Transaction, name: str, ions: Collection[str | Ion] = ()) -> NamedLists:
    """Return a source's lists of these ions, or of all ions, including those that were removed.

    `lab@2` means version 2 of `lab`, unless a source has that very name.
    """
    source, number = split_version(name)
    check_name(source, "source")
    if not name.isascii():
        tx.require_storable([name])
    if number is not None and level_lists.has_source(tx, name):
        source, number = name, None
    wanted = {ion_name(tx, ion) for ion in ions}
    keys = [ListKey(source, ion) for ion in level_lists.ions_of(tx, source, wanted or None)]
    if not keys:
        raise no_such_list(name, sorted(wanted))
    return NamedLists(source, keys, number)


def ion_name(tx: Transaction, ion: str | Ion) -> str:
    """Return an ion's usual name. One that is typed as it is stored needs no table from NIST."""
    if isinstance(ion, Ion):
        return ion.name
    if ion.isascii() and ion.isprintable() and not tx.absent(models.ions.c.ion, [ion]):
        return ion
    return find_ion(ion).name


def no_such_list(name: str, ions: Collection[str] = ()) -> NotStoredError:
    """Return the error for a name that means no list."""
    wanted = "level list"
    if 0 < len(ions) <= _MOST_IONS_NAMED:
        wanted += f" of {', '.join(ions)}"
    sources = advice(command_line="`termdb sources --history`", python="`sources(history=True)`")
    return NotStoredError(f"there is no {wanted} from {name!r}: {sources} shows what is stored")
