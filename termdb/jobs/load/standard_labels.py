"""Write a file's label as `labels` writes it, as far as the file gives it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from termdb.engine.labels.check import check_written_label
from termdb.engine.labels.groups import ElectronGroup, GroupParts
from termdb.errors import InputError
from termdb.notation.labels.parser import read_label, read_parentage
from termdb.notation.labels.parts import UNSPECIFIED, LabelSubshell, Parentage, QuantumNumbers
from termdb.notation.labels.terms import is_marked_even, read_term


class StandardLabel(NamedTuple):
    """A label in termdb's spelling, with its parity. A part is None if it is not understood.

    `is_marked` says whether the file itself marks the parity.
    """

    parentage: str | None
    term: str | None
    parity: str | None
    is_marked: bool


@lru_cache(maxsize=1 << 14)
def standard_label(parentage_text: str, term_text: str, parity: str | None) -> StandardLabel:
    """Return a label in termdb's spelling. `parity` is that of its configuration, if it has one.

    A mark of odd parity is added where the file leaves it out, but a wrong one is not taken away.
    """
    parentage = None
    final = UNSPECIFIED
    marked_parity = None
    with suppress(InputError):
        parentage = read_parentage(parentage_text)
    with suppress(InputError):
        final = read_label(parentage_text, term_text)[1] if parentage else read_term(term_text)
        if final.odd:
            marked_parity = "odd"
        elif "e" in term_text and is_marked_even(term_text):
            marked_parity = "even"
    if parentage and _leaves_parents_open(parentage, parentage_text):
        with suppress(InputError):
            parentage = _with_parents_settled(parentage_text, term_text if final.term else "")
    if parity == "odd":
        final = final._replace(odd=True)
    return StandardLabel(
        parentage=str(parentage) if parentage else None,
        term=str(final.without_j()) if final.term else None,
        parity=parity or marked_parity,
        is_marked=marked_parity is not None,
    )


def _leaves_parents_open(parentage: Parentage, text: str) -> bool:
    """Return whether a parent may lack its mark of parity, or has a digit of unclear meaning."""
    follows_odd_subshell = False
    for item in parentage.items:
        if isinstance(item, LabelSubshell):
            follows_odd_subshell |= item.odd
        elif isinstance(item, QuantumNumbers) and item.term:
            if follows_odd_subshell and not item.odd:
                return True
            if item.term_index and ".(" not in text:
                return True
    return False


def _with_parents_settled(parentage_text: str, term_text: str) -> Parentage:
    """Return the parentage in its likeliest reading, with a mark on each odd parent."""
    checked = check_written_label(parentage_text, term_text)
    if not checked.readings:
        return checked.parentage
    groups = list(_groups_in_order(checked.readings[0].parts))
    items = []
    for item in checked.parentage.items:
        if isinstance(item, QuantumNumbers) and item.term:
            group = _take_group(groups, item)
            if group and group.odd:
                item = item._replace(odd=True)
        items.append(item)
    return checked.parentage._replace(items=tuple(items))


def _groups_in_order(parts: GroupParts) -> Iterator[ElectronGroup]:
    """Yield the groups of electrons in the order in which their parents are written."""
    for part in parts:
        if isinstance(part, ElectronGroup):
            yield from _groups_in_order(part.parts)
            yield part


def _take_group(groups: list[ElectronGroup], parent: QuantumNumbers) -> ElectronGroup | None:
    """Remove and return the first group with the parent's term. A closed subshell has no group."""
    for place, group in enumerate(groups):
        if group.numbers.term == parent.term:
            return groups.pop(place)
    return None
