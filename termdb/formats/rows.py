"""Turn the cells of a level into an `Entry` or a `Skipped`, by the same rules in every format."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from termdb.common.wording import option
from termdb.errors import InputError
from termdb.formats import cells
from termdb.formats.cells import CellProblem, Severity
from termdb.formats.entries import EnergyOrigin, Entry, FileRow, LabelText, LevelRecord, Skipped
from termdb.formats.units import is_same_unit
from termdb.notation import Reading, Subconfiguration, read
from termdb.notation.momentum import format_half

NO_LABEL = LabelText("", "")
NOT_A_LEVEL = "text that is not a level"

_PARENT_TERM = re.compile(r"\((?:[a-z] ?)?\^?[0-9]+[A-Z]")
_LAST_WORD = "the last word is read as a term: if it is a subshell, write it in lower case"


class LabelAndJ(NamedTuple):
    """The parts of a level's name: `2s.2p 3P*1` has `2s.2p`, `3P*` and `1`."""

    parentage: str
    term: str
    j: str


def entry_from(
    line: int,
    text: str,
    two_js: Sequence[int] = (),
    *,
    energy: str | float | None = None,
    uncertainty: str | float | None = None,
    origin: str | None = None,
    **fields: Any,
) -> FileRow:
    """Make the record of one row of a file, for a reader to yield.

    Parameters
    ----------
    line : int
        The line of the file, counted from 1.
    text : str
        The configuration. It may end in a term, or in a term with its J, such as ``2p2 3P0``.
    two_js : sequence of int, optional
        2J for each level that the row stands for. By default, J is taken from the end of `text`.
    energy, uncertainty : str or float, optional
        The energy and its uncertainty. Pass the file's own text to keep every digit.
    origin : {"observed", "derived", "calculated"}, optional
        How the energy was found.
    **fields
        Further attributes of the record: `unit`, `ion`, and `extra` for the row's other cells by
        heading.

    Returns
    -------
    Entry or Skipped
        An `Entry`, or an invalid `Skipped` that says why `text` or `origin` cannot be read.

    Examples
    --------
    >>> import termdb
    >>> from termdb.formats.listing import entry_from
    >>> entry = entry_from(3, "2s2.2p2 3P1", energy="113.178", unit="cm-1", origin="observed")
    >>> str(entry.spec), entry.term_text, entry.two_js, entry.energy, entry.unit
    ('2s2 2p2', '3P', (2,), '113.178', 'cm-1')
    """
    try:
        reading = read(text)
        known_origin = read_origin(origin) if origin else None
    except InputError as error:
        return Skipped(line, str(error), invalid=True)
    name = split_label(text, reading)
    if not two_js:
        own_two_js = cells.read_js(name.j)
        if not isinstance(own_two_js, CellProblem):
            two_js = own_two_js
    return Entry(
        line,
        reading.spec,
        two_js,
        cells.read_term(name.term),
        _notes_on(reading, is_level=bool(two_js)),
        parentage=name.parentage,
        term_text=name.term,
        energy="" if energy is None else str(energy),
        uncertainty="" if uncertainty is None else str(uncertainty),
        origin=known_origin,
        **fields,
    )


def read_origin(text: str) -> EnergyOrigin:
    """Return the origin that a word names, and refuse any other word."""
    try:
        return EnergyOrigin(text)
    except ValueError:
        raise InputError(
            f"the origin of an energy is observed, derived or calculated, not {text!r}"
        ) from None


def _ends_in_term(reading: Reading) -> bool:
    # A single letter is no term, but the L of LK coupling.
    return len(reading.label) > 1


def _notes_on(reading: Reading, is_level: bool) -> tuple[str, ...]:
    """Return the notes on a configuration. They do not quote it, so that a file gets each once."""
    notes = reading.remarks
    if _ends_in_term(reading):
        notes += (_LAST_WORD,)
    if reading.subconfiguration:
        notes += ("relativistic sub-configurations count as their parents",)
    if reading.dropped_parents and not is_level:
        notes += ("parent terms are dropped",)
    return notes


def split_label(text: str, reading: Reading | CellProblem) -> LabelAndJ:
    """Split text such as `2s.2p 3P*1`, of which `reading` is the configuration."""
    if isinstance(reading, CellProblem) or not _ends_in_term(reading):
        return LabelAndJ(text, "", "")
    words_in_symbol = reading.label.count(" ") + 1
    parentage = text.rsplit(maxsplit=words_in_symbol)[0]
    term, j = cells.split_symbol(reading.label)
    return LabelAndJ(parentage, term, j)


def level_row(
    line: int,
    reading: Reading | CellProblem,
    two_js: Sequence[int] | CellProblem,
    *,
    published: bool = True,
    notes: tuple[str, ...] = (),
    term_text: str = "",
    label: LabelText | None = None,
    **fields: Any,
) -> FileRow:
    """Make the record of a level whose configuration and J have been read, or have failed to be.

    `fields` are the other fields of `LevelRecord`. A level with no single configuration or J is
    skipped. A cell that makes no sense is an error, unless the file is `published`: the user did
    not write a database's or a code's file, and cannot be asked to correct it.
    """
    term = cells.read_term(label.term if label else term_text)
    if isinstance(reading, Reading) and not isinstance(two_js, CellProblem):
        notes += _notes_on(reading, is_level=bool(two_js or term_text))
        return Entry(
            line, reading.spec, two_js, term, notes, term_text=term_text, label=label, **fields
        )
    problems = [cell for cell in (reading, two_js) if isinstance(cell, CellProblem)]
    worst = max(problems, key=lambda problem: problem.severity)
    tolerated = Severity.UNREADABLE if published else Severity.INCOMPLETE
    spec = reading.spec if isinstance(reading, Reading) else None
    known_two_js = () if isinstance(two_js, CellProblem) else two_js
    level = LevelRecord(line, spec, known_two_js, term, term_text=term_text, label=label, **fields)
    return Skipped(line, worst.reason, invalid=worst.severity > tolerated, level=level)


def database_row(
    line: int, label: LabelText, two_js: Sequence[int] | CellProblem, **fields: Any
) -> FileRow:
    """Make the record of a level in a database's or a code's own format.

    `label` is the level's name in termdb's notation. `fields` are the other fields of
    `LevelRecord`, among them the name as the file has it.
    """
    reading = cells.read_configuration(label.parentage, add_up=True)
    return level_row(line, reading, two_js, label=tidy_label(label), **fields)


@lru_cache(maxsize=4096)
def tidy_label(label: LabelText) -> LabelText:
    """Return the label with its configuration in the canonical spelling, if it has no parents."""
    reading = cells.read_configuration(label.parentage, add_up=True)
    # Some files repeat the term in brackets after the configuration. That is no parent term.
    parentage = label.parentage.removesuffix(f"({label.term})")
    has_parents = _PARENT_TERM.search(parentage)
    if isinstance(reading, Reading) and not reading.subconfiguration and not has_parents:
        parentage = str(reading.spec)
    return LabelText(parentage, label.term)


def jj_label(part: Subconfiguration) -> LabelText:
    """Write a sub-configuration as NIST does, such as `2p2<1/2>.2p3<3/2>.3s1`, with no term."""
    words = []
    for subshell, in_lower_j in zip(part.parent.subshells, part.lower, strict=True):
        if in_lower_j is None or not subshell.active or subshell.l == 0:
            words.append(str(subshell))
            continue
        electrons_by_two_j = {
            2 * subshell.l - 1: in_lower_j,
            2 * subshell.l + 1: subshell.occupation - in_lower_j,
        }
        for two_j, electrons in electrons_by_two_j.items():
            if electrons:
                words.append(f"{subshell.name}{electrons}<{format_half(two_j)}>")
    return LabelText(".".join(words), "")


def with_default_unit(rows: Iterable[FileRow], unit: str) -> Iterator[FileRow]:
    """Give `unit` to each level for which the file states none, and note any other unit."""
    for row in rows:
        if isinstance(row, Entry) and not row.unit:
            yield replace(row, unit=unit)
        elif isinstance(row, Entry):
            yield row if is_same_unit(row.unit, unit) else _with_note_on_unit(row, unit)
        elif row.level and not row.level.unit:
            yield replace(row, level=replace(row.level, unit=unit))
        else:
            yield row


def _with_note_on_unit(entry: Entry, given: str) -> Entry:
    note = (
        f"{option('unit')} gives {given}, but the file states {entry.unit}, which is kept: if that "
        "is wrong, correct the file"
    )
    return replace(entry, notes=(*entry.notes, note))
