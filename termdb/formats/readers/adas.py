"""The reader of ADAS's adf04 files."""

import re
from collections.abc import Iterator, Mapping, Sequence

from termdb.errors import InputError
from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.readers.averaged import levels_of
from termdb.formats.readers.endings import EndMark
from termdb.formats.readers.fixed_columns import FixedColumn, LineFormat, with_usual_exponent
from termdb.formats.rows import NOT_A_LEVEL, database_row
from termdb.formats.source import Source
from termdb.notation import Configuration, Subconfiguration
from termdb.notation.ion import format_ion
from termdb.notation.momentum import letter

_ION = re.compile(
    r"\s*(?P<element>[A-Za-z]{1,2}) ?\+ ?(?P<charge>[0-9]{1,3})\s+[0-9]+\s+[0-9]+\s+[0-9]"
)
_LAST_LINE = re.compile(r"\s*-1(?:\s|$)")  # The energies of the orbitals may follow the -1.
_INDEX_WIDTH = 5
_INDEX_AND_LEVEL = LineFormat(FixedColumn("index", "I5"), FixedColumn("level", "A"))
# The width of the configuration varies from file to file, so the brackets mark the cells.
_TERM_AND_ENERGY = re.compile(
    r"\( ?(?P<multiplicity>[0-9]{1,2}|[A-Za-z*])\)"
    r"(?P<l> ?[0-9]{1,2}|[A-Za-z*])"
    r"\( {0,9}(?P<j>[0-9]{0,9}[.,][05]|\*{1,10})\)"
    r"\s*(?P<energy>\*+|[-0-9.,eEdD+]*)"
)
# A subshell has four columns, so an n of two digits touches the occupation before it: 2S110S1.
_BEFORE_WIDE_N = re.compile(r"(?<=[0-9][a-z][1-9a-e])(?=[1-9][0-9]+[a-z][0-9a-e])")
_F_SHELL_WITHOUT_SPACES = re.compile(r"\S*f1[1-4][5-9][a-z]\S*")  # 4F145D1 is 4f14 5d1.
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
    really (weight − 1)/2, so the second row here is the whole term ³P. In an average over
    configurations, the multiplicity is 0 and a row is a whole configuration.
    """

    name = "ADAS adf04 file"
    short_name = "adas"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:10]
        return any(map(_ION.match, head)) and any(map(_TERM_AND_ENERGY.search, head))

    def read(self, source: Source) -> Iterator[FileRow]:
        ion = ""
        for line in EndMark("the line -1", _LAST_LINE.match, _is_level).lines_before(source):
            if isinstance(line, Skipped):
                yield line
                continue
            ion_line = None if ion else _ION.match(line.text)
            if ion_line:
                ion = format_ion(ion_line["element"].title(), int(ion_line["charge"]))
            else:
                yield _read_line(line.number, line.text, ion)


def _is_level(line: str) -> bool:
    # Most lines are rates, which have no bracket.
    return "(" in line and bool(_TERM_AND_ENERGY.search(line) and _split_off_index(line))


def _split_off_index(line: str) -> dict[str, str] | None:
    # Some files give the index more columns than five, so words are tried first.
    found = _INDEX_AND_LEVEL.read_by_words(line)
    if found and len(found["index"]) <= _INDEX_WIDTH:
        return found
    index, level = line[:_INDEX_WIDTH], line[_INDEX_WIDTH:]
    return _INDEX_AND_LEVEL.read_by_words(f"{index} {level}")


def _read_line(number: int, line: str, ion: str) -> FileRow:
    found = _split_off_index(line)
    if not found:
        return Skipped(number, NOT_A_LEVEL)
    row = adas_row(number, found["level"], {"index": found["index"]}, ion=ion)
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
    if not _F_SHELL_WITHOUT_SPACES.fullmatch(lower_case):
        lower_case = _BEFORE_WIDE_N.sub(" ", lower_case)
    parentage = cells.capital_parents(_OCCUPATION_AS_LETTER.sub(_with_digits, lower_case))

    term = _read_term(match["multiplicity"], match["l"].strip())
    two_js: Sequence[int] | CellProblem
    if match["multiplicity"] == "0":
        two_js = _levels_of_configuration(parentage, match["j"])
    else:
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
        energy=energy or with_usual_exponent(match["energy"]),
        unit="cm-1",
        ion=ion,
        extra=extra,
    )


def _read_term(multiplicity: str, l: str) -> str:
    """Return a term such as `3P`, or nothing if the row has none or a star stands in for a part."""
    if multiplicity == "0" or "*" in (multiplicity, l):
        return ""
    return f"{_read_integer(multiplicity)}{letter(_read_integer(l)).upper()}"


def _read_integer(text: str) -> int:
    base = 10 if text.isdigit() else 36  # A is 10, B is 11, and so on.
    return int(text, base)


def _levels_of_configuration(text: str, bracket: str) -> Sequence[int] | CellProblem:
    """Return every level of a configuration, if the last bracket agrees with its weight."""
    reading = cells.read_configuration(text, add_up=True)
    if isinstance(reading, CellProblem):
        return reading
    configuration = reading.spec
    if not isinstance(configuration, Configuration):
        return cells.NO_J
    written = cells.read_number(bracket.replace(",", "."))  # It is None if it has overflowed.
    if written is not None and 2 * written + 1 != configuration.n_states:
        return CellProblem("the weight is not that of the whole configuration")
    try:
        return levels_of(Subconfiguration.whole(configuration))
    except InputError as error:
        return CellProblem(f"unreadable: {error}")


def _with_digits(subshell: re.Match[str]) -> str:
    name, occupation = subshell.groups()
    return f"{name}{int(occupation, 16)}"
