"""The reader of GRASP's lists of configuration state functions (CSFs)."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from termdb.formats import cells
from termdb.formats.cells import CellProblem, Severity
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.readers.endings import cut_short, unfinished_line
from termdb.formats.rows import NO_LABEL, NOT_A_LEVEL, jj_label, level_row
from termdb.formats.source import Source
from termdb.notation import Reading
from termdb.notation.momentum import LETTERS

_LONGEST_LINE = 2000
_CORE, _PEEL, _CSFS = "core subshells:", "peel subshells:", "csf(s):"
_END_OF_BLOCK = "*"
_ORBITAL = re.compile(rf"\b([0-9]{{1,3}})([{LETTERS}])(-?)(?![a-z])")  # 2p-
_OCCUPIED = re.compile(r"\b([0-9]{1,3}[a-z])([- ]?)\( ?([0-9]{1,2})\)")  # 2p-( 1)
_TOTAL_J = re.compile(r"([0-9]{1,4}(?:/2)?)[-+]$")
_CUT_SHORT = CellProblem("the CSF has no J: the file is cut short", Severity.DAMAGED)


class _CsfSubshells(NamedTuple):
    reading: Reading | CellProblem
    written: str
    label: LabelText


class CsfReader:
    """Read a list of CSFs, each of which counts as one level::

        Core subshells:
          1s   2s   2p-  2p
        Peel subshells:
          3s   3p-  3p
        CSF(s):
          3s ( 1)  3p-( 1)
              1/2      1/2
                          0-

    A CSF has three lines: its subshells, their momenta, and the running sums of those momenta,
    which end in J and the parity.
    """

    name = "GRASP list of CSFs"
    short_name = "grasp-csfs"

    def recognises(self, source: Source) -> bool:
        return any(line.strip().lower() == _CORE for line in source.lines[:20])

    def read(self, source: Source) -> Iterator[FileRow]:
        section = core = ""
        unfinished = unfinished_line(source)
        first_number, subshells = 0, ""  # The first line of a CSF whose J is still to come.
        for number, line in enumerate(source.lines, 1):
            text = line.strip().lower()
            if text in (_CORE, _PEEL, _CSFS):
                section = text
            elif section == _CORE:
                core += _as_closed_subshells(text)
            elif section == _CSFS and (text == _END_OF_BLOCK or _OCCUPIED.match(text)):
                if subshells:
                    yield _csf_row(first_number, core, subshells, _CUT_SHORT)
                first_number, subshells = number, text.strip(_END_OF_BLOCK)
            elif subshells:
                total_j = _TOTAL_J.search(text[-8:])
                if total_j:
                    yield _csf_row(first_number, core, subshells, cells.read_js(total_j[1]))
                    subshells = ""
            elif section == _CSFS and number == unfinished and text:
                yield cut_short(number, "the rest of the CSF")
            elif text and section != _PEEL:
                yield Skipped(number, NOT_A_LEVEL)
        if subshells:
            yield _csf_row(first_number, core, subshells, _CUT_SHORT)
        elif section in (_CORE, _PEEL):
            yield cut_short(len(source.lines), "the list of CSFs")
        elif source.lines and source.lines[-1].strip() == _END_OF_BLOCK:
            yield Skipped(len(source.lines), "no block follows the last *: is the file cut short?")


def _as_closed_subshells(orbitals: str) -> str:
    """Fill the core's orbitals: `2p- 2p` becomes `2p-2 2p+4 `."""
    text = ""
    for n, symbol, minus in _ORBITAL.findall(orbitals[:_LONGEST_LINE]):
        l = LETTERS.index(symbol)
        if minus:
            text += f"{n}{symbol}-{2 * l} "
        else:
            text += f"{n}{symbol}+{2 * l + 2} "
    return text


def _csf_row(
    number: int, core: str, subshells: str, two_js: tuple[int, ...] | CellProblem
) -> FileRow:
    found = _read_subshells(core, subshells)
    return level_row(number, found.reading, two_js, parentage=found.written, label=found.label)


@lru_cache(maxsize=4096)
def _read_subshells(core: str, subshells: str) -> _CsfSubshells:
    reading = cells.read_configuration(core + _OCCUPIED.sub(_with_sign, subshells))
    written = " ".join(subshells.split())
    if isinstance(reading, CellProblem) or not reading.subconfiguration:
        return _CsfSubshells(reading, written, NO_LABEL)
    # Every CSF is relativistic, so the note on sub-configurations would tell the user nothing.
    return _CsfSubshells(Reading(reading.spec), written, jj_label(reading.subconfiguration))


def _with_sign(subshell: re.Match[str]) -> str:
    name, minus, occupation = subshell.groups()
    sign = minus.strip() or "+"
    return f"{name}{sign}{occupation} "
