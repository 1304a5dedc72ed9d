"""The reader of the level files of Stout, Cloudy's database. Their names end in .nrg."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.readers.adas import adas_row
from termdb.formats.readers.endings import EndMark
from termdb.formats.readers.fixed_columns import with_usual_exponent
from termdb.formats.rows import NOT_A_LEVEL, database_row
from termdb.formats.source import Source
from termdb.formats.tables.splitting import is_comment
from termdb.notation.momentum import format_half

_LONGEST_LINE = 400
_VERSION = re.compile(r"\s*[0-9]{2}\s+[0-9]{2}\s+[0-9]{2}\s*(#.*)?")
_LEVEL = re.compile(
    r"\s*(?P<index>[0-9]+)\s+(?P<energy>[-+0-9.,eEdD]+|\*+)\s+(?P<weight>[0-9.,]+)"
    r'(?:\s+"?(?P<label>[^"#]*)(?P<comment>.*))?'
)
_TERM_PREFIX = re.compile(r" ([a-z])$")  # NIST's letter before a term, as in `a 5D`.
_PAIR_IN_BRACKETS = re.compile(r"\.\(([^()\[]*\[[^()]*)\)$")  # 4f.(1/2[7/2]*<4>)
_TERM_IN_BRACKETS = re.compile(r"[^()]*\(([0-9]+[A-Z])\)")  # 3s3p(3P)
_BEGINS_LIKE_TERM = re.compile("[0-9]+[A-Z]")


class _StoutLine(NamedTuple):
    number: int
    energy: str
    weight: str
    label: str
    extra: dict[str, str]


class StoutReader:
    """Read Stout's levels, which stand between a version number and a line of stars::

        17 09 05
        1   0.000       2   "3s2.3p 2P*1/2"
        2   40000.000   12  "3s.3p2 4P"
        **************

    A row has an index, the energy in cm⁻¹, the statistical weight, and a label. The label is free
    text, in the spelling of whichever source the data came from. As a rule it is a configuration
    and a level's symbol. J is taken from the weight, so the second row here is the whole term ⁴P.
    """

    name = "Stout level file"
    short_name = "stout"

    def recognises(self, source: Source) -> bool:
        head = [line for line in source.lines[:100] if line.strip() and not is_comment(line)]
        return any(
            _VERSION.fullmatch(first) and _LEVEL.fullmatch(second[:_LONGEST_LINE])
            for first, second in pairwise(head[:4])
        )

    def read(self, source: Source) -> Iterator[FileRow]:
        levels: list[_StoutLine] = []
        for line in EndMark("the line of stars", _is_last_line, _match_level).lines_before(source):
            if isinstance(line, Skipped):
                yield line
                continue
            if not levels and _VERSION.fullmatch(line.text):
                continue
            level = _read_line(line.number, line.text)
            if level:
                levels.append(level)
            elif not is_comment(line.text):
                yield Skipped(line.number, NOT_A_LEVEL)
        # In `3S 3P 3D2` the last word may be a subshell or a symbol. Most rows decide for all.
        has_symbols = 2 * sum(map(_ends_in_symbol, levels)) > len(levels)
        for level in levels:
            yield _level_row(level, has_symbols)


def _is_last_line(line: str) -> bool:
    return line.lstrip().startswith("***")


def _match_level(line: str) -> re.Match[str] | None:
    return _LEVEL.fullmatch(line[:_LONGEST_LINE].rstrip())


def _read_line(number: int, line: str) -> _StoutLine | None:
    match = _match_level(line)
    if not match:
        return None
    found = match.groupdict("")
    extra = {"index": found["index"], "weight": found["weight"]}
    comment = found["comment"].lstrip('"# \t')
    if comment:
        extra["comment"] = comment
    label = " ".join(found["label"].split())
    energy = with_usual_exponent(found["energy"])
    return _StoutLine(number, energy, found["weight"], label, extra)


def _level_row(level: _StoutLine, has_symbols: bool) -> FileRow:
    in_adas_form = adas_row(level.number, level.label, level.extra, level.energy)
    if in_adas_form:
        return in_adas_form
    written, symbol = _split_label(level.label, has_symbols)
    term = _without_j(symbol, level.weight)
    parentage = cells.capital_parents(written.lower()) if written.isupper() else written
    return database_row(
        level.number,
        LabelText(parentage, term),
        cells.levels_of_weight(level.weight, cells.read_term(term)),
        parentage=written,
        term_text=term,
        energy=level.energy,
        unit="cm-1",
        extra=level.extra,
    )


def _without_j(symbol: str, weight: str) -> str:
    """Return the term of a level's symbol. The weight tells which of its last digits are J."""
    two_js = cells.levels_of_weight(weight, None)
    if not isinstance(two_js, CellProblem):
        two_j = two_js[0]
        for j in (format_half(two_j), f"{two_j / 2:.1f}"):
            for ending in (f"<{j}>", j):
                if symbol.endswith(ending):
                    return symbol.removesuffix(ending)
    return cells.split_symbol(symbol).term


def _ends_in_symbol(level: _StoutLine) -> bool:
    """Return whether the label's last word is a symbol with the J that the weight gives."""
    last_word = level.label.rpartition(" ")[2]
    j = cells.split_symbol(last_word.upper()).j
    return bool(j) and cells.read_js(j) == cells.levels_of_weight(level.weight, None)


def _split_label(label: str, has_symbols: bool) -> tuple[str, str]:
    """Split a label into its configuration and its symbol, which is empty if there is none."""
    pair = _PAIR_IN_BRACKETS.search(label)
    if pair:
        return label[: pair.start()], pair[1]
    bracket = _TERM_IN_BRACKETS.fullmatch(label)
    if bracket:
        return label, bracket[1]
    front, _, last_word = label.rpartition(" ")
    if not front and cells.looks_like_configuration(label):
        return label, ""
    is_mixed_case = not label.isupper() and not label.islower()
    ends_in_term = has_symbols or (is_mixed_case and _BEGINS_LIKE_TERM.match(last_word))
    if not ends_in_term and cells.is_configuration(label.lower()):
        return label, ""
    prefix = _TERM_PREFIX.search(front)
    if prefix:
        return front[: prefix.start()], f"{prefix[1]} {last_word}"
    return front, last_word
