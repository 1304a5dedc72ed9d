"""GRASP's lists of CSFs, and its two tables of levels with LS names: rlevels and .lsj.lbl."""

import re
from collections.abc import Iterator
from functools import lru_cache

from termdb.formats import cells
from termdb.formats.cells import CellProblem, Severity
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.rows import database_row, jj_label, level_row
from termdb.formats.source import Source
from termdb.notation import Reading
from termdb.notation.momentum import LETTERS

_LONGEST = 2000
_ORBITAL = re.compile(rf"\b([0-9]{{1,3}})([{LETTERS}])(-?)(?![a-z])")
_OCCUPIED = re.compile(r"\b([0-9]{1,3}[a-z])([- ]?)\( ?([0-9]{1,2})\)")
_J = r"[0-9]{1,4}(?:/2)?"
_TOTAL_J = re.compile(rf"({_J})[-+]$")
_RLEVELS_HEADER = re.compile(r"\s*No\s+Pos\s+J\s+Parity", re.IGNORECASE)
_COMPOSITION_HEADER = re.compile(r"\s*Pos\s+J\s+Parity\s+Energy", re.IGNORECASE)
_RLEVELS_ROW = re.compile(rf"\s*[0-9]+\s+[0-9]+\s+({_J})\s+[-+]\s+\S+\s+(\S+)(.*)")
_COMPOSITION_ROW = re.compile(rf"\s*[0-9]+\s+({_J})\s+[-+]\s+(\S+)")
_COMPONENT = re.compile(r"\s*-?[0-9]*[.,][0-9]+\s+[0-9]*[.,][0-9]+\s+(\S+)\s*")
_PART = re.compile(r"([0-9]+[a-z])(?:\(([0-9]+)\))?(?:([0-9]+[a-z])[0-9]*)?(?:_([0-9]+[a-z]))?")


class CsfReader:
    """Three lines a CSF: subshells, their momenta, and the running sums, which end in J."""

    name = "GRASP list of CSFs"
    short_name = "grasp-csfs"

    def recognises(self, source: Source) -> bool:
        head = {line.strip().lower() for line in source.lines[:20]}
        return {"core subshells:", "peel subshells:"} <= head

    def read(self, source: Source) -> Iterator[FileRow]:
        section = core = ""
        start, csf, last = 0, "", ""
        for number, line in enumerate([*source.lines, "*"], 1):
            text = line.strip().lower()
            if text in ("core subshells:", "peel subshells:", "csf(s):"):
                section = text[:3]
            elif section == "cor":
                core += _closed(text)
            elif section == "csf" and (text == "*" or _OCCUPIED.match(text)):
                if csf:
                    yield _csf(start, core, csf, last)
                start, csf, last = number, text.strip("*"), ""
            elif text and csf:
                last = text
            elif text and section != "pee":
                yield Skipped(number, "text that is not a level")


def _closed(text: str) -> str:
    words = []
    for n, symbol, sign in _ORBITAL.findall(text[:_LONGEST]):
        words.append(f"{n}{symbol}{sign or '+'}{2 * LETTERS.index(symbol) + (0 if sign else 2)} ")
    return "".join(words)


def _csf(number: int, core: str, subshells: str, last: str) -> FileRow:
    reading, parentage, label = _read_csf(core, subshells)
    total = _TOTAL_J.search(last[-8:])
    cut = CellProblem("the CSF has no J: the file is cut short", Severity.DAMAGED)
    return level_row(
        number, reading, cells.read_js(total[1]) if total else cut, parentage=parentage, label=label
    )


@lru_cache(maxsize=4096)
def _read_csf(core: str, subshells: str) -> tuple[Reading | CellProblem, str, LabelText]:
    peel = _OCCUPIED.sub(lambda m: f"{m[1]}{m[2].strip() or '+'}{m[3]} ", subshells)
    reading, written = cells.read_configuration(core + peel), " ".join(subshells.split())
    if isinstance(reading, CellProblem) or not reading.subconfiguration:
        return reading, written, LabelText("", "")
    return Reading(reading.spec), written, jj_label(reading.subconfiguration)


class RlevelsReader:
    name = "GRASP table of levels"
    short_name = "grasp-levels"

    def recognises(self, source: Source) -> bool:
        return any(map(_RLEVELS_HEADER.match, source.lines[:200]))

    def read(self, source: Source) -> Iterator[FileRow]:
        unit, started = "cm-1", False
        for number, line in enumerate(source.lines, 1):
            started = started or bool(_RLEVELS_HEADER.match(line))
            if match := _RLEVELS_ROW.match(line):
                names = [word for word in match[3].split() if cells.looks_like_configuration(word)]
                yield _named(number, "".join(names[-1:]), match[1], match[2], unit)
            elif "(ev)" in line.lower():
                unit = "eV"
            elif started and line.lstrip()[:1].isdigit():
                yield Skipped(number, "text that is not a level")


class CompositionReader:
    """A line for each level, and one for each of its components, of which the first names it."""

    name = "GRASP composition of levels"
    short_name = "grasp-lsj"

    def recognises(self, source: Source) -> bool:
        return any(map(_COMPOSITION_HEADER.match, source.lines[:20]))

    def read(self, source: Source) -> Iterator[FileRow]:
        levels: list[tuple[int, re.Match[str], list[str]]] = []
        for number, line in enumerate(source.lines, 1):
            if level := _COMPOSITION_ROW.match(line):
                levels.append((number, level, []))
            elif levels and (component := _COMPONENT.fullmatch(line)):
                levels[-1][2].append(component[1])
            elif line.strip() and not _COMPOSITION_HEADER.match(line):
                yield Skipped(number, "text that is not a level")
        for number, level, names in levels:
            yield _named(number, "".join(names[:1]), level[1], level[2], "hartree")


def _named(number: int, name: str, j: str, energy: str, unit: str) -> FileRow:
    """In `2s_2S.2p(3)2D3_3D`, a term after `_` is that of all the subshells so far.

    The digit after a subshell's own term is not NIST's number of a repeat, and is left out.
    """
    parts = [_PART.fullmatch(word) for word in name[:_LONGEST].lower().split(".")]
    words, term = [name], ""
    if all(parts):
        words = []
        for subshell, occupation, own, so_far in (part.groups("") for part in parts if part):
            words.append(subshell + occupation)
            if own and term:
                words.append(f"({own.upper()})")
            if so_far or (own and not term):
                term = (so_far or own).upper()
                words.append(f"({term})")
        words = words[:-1] if words[-1] == f"({term})" else words
    return database_row(
        number,
        LabelText(".".join(words), term),
        cells.read_js(j),
        parentage=name,
        term_text=term,
        energy=energy,
        unit=unit,
    )
