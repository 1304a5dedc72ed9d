"""From a level's cells to an Entry or a Skipped, by the same rules in every format."""

import re
from collections.abc import Sequence

from termdb.errors import InputError
from termdb.formats import cells
from termdb.formats.cells import Fault, Gravity
from termdb.formats.entries import Entry, Row, Skipped, Written
from termdb.notation import Reading, Subconfiguration, read
from termdb.notation.momentum import format_half

_PARENT = re.compile(r"\((?:[a-z] ?)?\^?[0-9]+[A-Z]")
_LAST_WORD = "the last word is read as a term: if it is a subshell, write it in lower case"


def _notes(reading: Reading, is_level: bool) -> tuple[str, ...]:
    """The same words for every row, so that a file gets each note once."""
    notes = reading.remarks
    if reading.label[1:]:  # A letter alone is the L of LK coupling.
        notes += (_LAST_WORD,)
    if reading.subconfiguration:
        notes += ("relativistic sub-configurations count as their parents",)
    if reading.dropped_parents and not is_level:
        notes += ("parent terms are dropped",)
    return notes


def entry_from(line: int, text: str, two_js: Sequence[int] = ()) -> Row:
    """For text that a user wrote: it must be readable. It may end in a symbol such as `3P0`."""
    try:
        reading = read(text)
    except InputError as error:
        return Skipped(line, str(error), invalid=True)
    parentage, term, j = split_label(text, reading)
    if not two_js and not isinstance(found := cells.read_js(j), Fault):
        two_js = found
    notes = _notes(reading, bool(two_js))
    written = Written(parentage, term)
    return Entry(line, reading.spec, two_js, cells.read_term(term), notes, written=written)


def split_label(text: str, reading: Reading | Fault) -> tuple[str, str, str]:
    """(parentage, term, J) of text such as `2s.2p 3P*1`."""
    if isinstance(reading, Fault) or not reading.label[1:]:
        return text, "", ""
    words = text.rsplit(maxsplit=reading.label.count(" ") + 1)
    return (words[0], *cells.split_symbol(reading.label))


def level_row(
    line: int,
    reading: Reading | Fault,
    two_js: Sequence[int] | Fault,
    written: Written,
    *,
    published: bool = True,
    notes: tuple[str, ...] = (),
    ion: str = "",
    label: tuple[str, str] | None = None,
    may_repeat: bool = False,
) -> Row:
    """A row without one configuration or J is normal; nonsense is too, if it was published."""
    if isinstance(reading, Reading) and not isinstance(two_js, Fault):
        term = cells.read_term(label[1] if label else written.term)
        notes = (*notes, *_notes(reading, bool(two_js or written.term)))
        return Entry(line, reading.spec, two_js, term, notes, ion, written, label, may_repeat)
    fault = max((f for f in (reading, two_js) if isinstance(f, Fault)), key=lambda f: f.gravity)
    return Skipped(
        line,
        fault.reason,
        fault.gravity >= (Gravity.DAMAGED if published else Gravity.WRONG),
        written,
        reading.spec if isinstance(reading, Reading) else None,
        () if isinstance(two_js, Fault) else two_js,
        ion,
        may_repeat,
    )


def database_row(
    line: int,
    configuration: str,
    term: str,
    two_js: Sequence[int] | Fault,
    written: Written,
    ion: str = "",
) -> Row:
    """A row of a database's own format, whose `configuration` and `term` are in termdb's terms."""
    reading = cells.read_configuration(configuration, add_up=True)
    configuration = configuration.removesuffix(f"({term})")  # No parent, but the term again.
    if isinstance(reading, Reading) and not _PARENT.search(configuration):
        configuration = configuration if reading.subconfiguration else str(reading.spec)
    return level_row(line, reading, two_js, written, ion=ion, label=(configuration, term))


def jj_label(part: Subconfiguration) -> tuple[str, str]:
    """A sub-configuration as NIST writes it, `2p2<1/2>.2p3<3/2>.3s1`, with no term."""
    words = []
    for s, lower in zip(part.parent.subshells, part.lower, strict=True):
        if lower is None or not s.active or not s.l:
            words.append(str(s))
            continue
        halves = (2 * s.l - 1, lower), (2 * s.l + 1, s.occupation - lower)
        words += [f"{s.name}{k}<{format_half(two_j)}>" for two_j, k in halves if k]
    return ".".join(words), ""
