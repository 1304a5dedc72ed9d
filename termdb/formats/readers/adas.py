"""The reader of ADAS's adf04 files."""

import re
from collections.abc import Iterator, Mapping

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.rows import NOT_A_LEVEL, database_row
from termdb.formats.source import Source
from termdb.notation.ion import format_ion
from termdb.notation.momentum import letter

_ION = re.compile(
    r"\s*(?P<element>[A-Za-z]{1,2}) ?\+ ?(?P<charge>[0-9]{1,3})\s+[0-9]+\s+[0-9]+\s+[0-9]"
)
_INDEX = re.compile(r"\s*[0-9]+\s")
# The width of the configuration varies from file to file, so the brackets mark the cells.
_TERM_AND_ENERGY = re.compile(
    r"\( ?(?P<multiplicity>[0-9]{1,2})\)"
    r"(?P<l> ?[0-9]{1,2}|[A-Za-z])"
    r"\( {0,3}(?P<j>[0-9]{0,9}[.,][05])\)"
    r"\s*(?P<energy>[-0-9.,eE+]*)"
)
# Each subshell is 50 plus its occupation, and a character for nℓ. The first may lack its 5.
_EISSNER = re.compile(r"[56]?[0-9][0-9a-z](?:[56][0-9][0-9a-z])+|[56][0-9]{2}|[12][0-9]")
_OCCUPATION_AS_LETTER = re.compile(r"\b([0-9]+[d-i])([a-e])\b")  # 3DA is 3d10.


class Adf04Reader:
    """Read the levels of an adf04 file, which stand between the ion's line and the line `-1`::

        C + 2         6         3        386241.0(2S)
            1 1S2 2S2           (1)0( 0.0)        0.0
            2 1S2 2S1 2P1       (3)1( 4.0)    52000.0
           -1

    A row has an index, the configuration, (2S+1)L(J) and the energy in cm⁻¹. The last bracket is
    really (weight − 1)/2, so the second row here is the whole term ³P.
    """

    name = "ADAS adf04 file"
    short_name = "adas"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:10]
        return any(map(_ION.match, head)) and any(map(_TERM_AND_ENERGY.search, head))

    def read(self, source: Source) -> Iterator[FileRow]:
        ion = ""
        for number, line in enumerate(source.lines, 1):
            if line.strip() == "-1":
                return
            ion_line = None if ion else _ION.match(line)
            if ion_line:
                ion = format_ion(ion_line["element"].title(), int(ion_line["charge"]))
            elif line.strip():
                row = _read_line(number, line, ion)
                yield row
                if isinstance(row, Skipped) and row.invalid:
                    return
        reason = "the line -1 is missing: the file is cut short"
        yield Skipped(len(source.lines), reason, invalid=True)


def _read_line(number: int, line: str, ion: str) -> FileRow:
    index = _INDEX.match(line)
    if not index:
        return Skipped(number, NOT_A_LEVEL)
    row = adas_row(number, line[index.end() :], {"index": index[0].strip()}, ion=ion)
    return row or Skipped(number, NOT_A_LEVEL)


def adas_row(
    number: int, text: str, extra: Mapping[str, str], energy: str = "", ion: str = ""
) -> FileRow | None:
    """Read a level such as `1S1 2P1 (3)1( 4.0) 52000.0`, or return None if `text` is not one.

    Stout's labels may have this form too. Their `energy` is not in the text.
    """
    match = _TERM_AND_ENERGY.search(text)
    if not match:
        return None
    configuration = text[: match.start()].strip()
    lower_case = configuration.lower()
    if _EISSNER.fullmatch(lower_case) and not cells.is_configuration(lower_case):
        reason = f"{configuration} is in Eissner's notation, which termdb does not read"
        return Skipped(number, reason, invalid=True)
    parentage = cells.capital_parents(_OCCUPATION_AS_LETTER.sub(_with_digits, lower_case))

    base = 10 if match["l"].strip().isdigit() else 36  # A is 10, B is 11, and so on.
    term = str(int(match["multiplicity"])) + letter(int(match["l"], base)).upper()
    two_js = cells.read_js(match["j"], decimal_comma=True)
    if not isinstance(two_js, CellProblem):
        weight = two_js[0] + 1
        two_js = cells.levels_of_weight(str(weight), cells.read_term(term))

    after_energy = text[match.end() :].strip()
    if after_energy:
        extra = {**extra, "ionization parents": after_energy}
    return database_row(
        number,
        LabelText(parentage, term),
        two_js,
        parentage=configuration,
        term_text=term,
        energy=energy or match["energy"],
        unit="cm-1",
        ion=ion,
        extra=extra,
    )


def _with_digits(subshell: re.Match[str]) -> str:
    name, occupation = subshell.groups()
    return f"{name}{int(occupation, 16)}"
