"""ADAS adf04: a line for the ion, and then its levels or terms, up to a line `-1`.

A row is index, configuration, (2S+1)L((weight − 1)/2) and energy.
"""

import re
from collections.abc import Iterator

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.rows import database_row
from termdb.formats.source import Source
from termdb.notation.ion import format_ion
from termdb.notation.momentum import letter

_ION = re.compile(r"\s*([A-Za-z]{1,2}) ?\+ ?([0-9]{1,3})\s+[0-9]+\s+[0-9]+\s+[0-9]")
_INDEX = re.compile(r"\s*[0-9]+\s")
_TERM = re.compile(
    r"\( ?([0-9]{1,2})\)( ?[0-9]{1,2}|[A-Za-z])\( {0,3}([0-9]{0,9}[.,][05])\)\s*([-0-9.,eE+]*)"
)
# Each subshell is 50 plus its occupation, and a character for nℓ. The first may lack its 5.
_EISSNER = re.compile(r"[56]?[0-9][0-9a-z](?:[56][0-9][0-9a-z])+|[56][0-9]{2}|[12][0-9]")
_PAST_NINE = re.compile(r"\b([0-9]+[d-i])([a-e])\b")  # 3DA is 3d10.


class Adf04Reader:
    name = "ADAS adf04 file"
    short_name = "adas"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:10]
        return any(map(_ION.match, head)) and any(map(_TERM.search, head))

    def read(self, source: Source) -> Iterator[FileRow]:
        ion = ""
        for number, line in enumerate(source.lines, 1):
            if line.strip() == "-1":
                return
            index = _INDEX.match(line)
            if not ion and (named := _ION.match(line)):
                ion = format_ion(named[1].title(), int(named[2]))
            elif index and (row := adas_row(number, line[index.end() :], ion=ion)):
                yield row
                if isinstance(row, Skipped) and row.invalid:
                    return
            elif line.strip():
                yield Skipped(number, "text that is not a level")
        yield Skipped(len(source.lines), "the line -1 is missing: the file is cut short", True)


def adas_row(number: int, text: str, energy: str = "", ion: str = "") -> FileRow | None:
    """The row for `1S1 2P1 (3)1( 4.0)` and perhaps an energy; None for other text."""
    if not (match := _TERM.search(text)):
        return None
    configuration = text[: match.start()].strip()
    lowered = configuration.lower()
    if _EISSNER.fullmatch(lowered) and not cells.is_configuration(lowered):
        reason = f"{configuration} is in Eissner's notation, which termdb does not read"
        return Skipped(number, reason, invalid=True)
    l = int(match[2]) if match[2].strip().isdigit() else int(match[2], 36)
    term = f"{int(match[1])}{letter(l).upper()}"
    two_js = cells.read_js(match[3], decimal_comma=True)
    if not isinstance(two_js, CellProblem):
        two_js = cells.levels_of_weight(str(two_js[0] + 1), cells.read_term(term))
    spelled = cells.capital_parents(_PAST_NINE.sub(lambda m: f"{m[1]}{int(m[2], 16)}", lowered))
    return database_row(
        number,
        LabelText(spelled, term),
        two_js,
        parentage=configuration,
        term_text=term,
        energy=energy or match[4],
        unit="cm-1",
        ion=ion,
    )
