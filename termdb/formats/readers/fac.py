"""Level files of the Flexible Atomic Code, as its PrintTable writes them.

After 2J a row has three names: the complex (`2*7.3*1`), the open subshells (`2p5.3s1`), and the jj
state (`2p+3(3)3.3s+1(1)4`). In UTA mode the last has no momenta: the row is then a whole
sub-configuration, and "2J" is its weight less one.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from termdb.engine.counts.levels import jj_levels
from termdb.errors import InputError
from termdb.formats.entries import Entry, FileRow, LabelText, LevelRecord, ManyLevels, Skipped
from termdb.formats.readers.fac_names import CutError, Names, candidates, split_names
from termdb.formats.rows import jj_label
from termdb.formats.source import Source
from termdb.notation import Configuration, Subconfiguration
from termdb.notation.ion import format_ion
from termdb.notation.relativistic import lower_occupations

_LONGEST = 2000
_SETTING = re.compile(r"([\w ]+)\s*=(.*)")
_BANNER = re.compile(r"\s*c?FAC[ -]\d", re.IGNORECASE)
_NUMBER = re.compile("[0-9]{1,30}")
_HALF = re.compile(r"(?<![0-9])([0-9]+[a-z])([+-])([0-9]+)")
_LONGEST_STATE = (55, 127)  # In older versions, and now.


@dataclass(frozen=True, slots=True)
class _Level:
    line: int
    names: Names
    state: str
    weight: int
    energy: str
    unit: str
    ion: str


class FacReader:
    name = "FAC level file"
    short_name = "fac"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:40]
        marks = (r"\s*(NELE|NBlocks|Endian)\s*=", r"\s*ILEV\s")
        banner = any(map(_BANNER.match, head))
        return banner + sum(any(re.match(m, line, re.I) for line in head) for m in marks) >= 2

    def read(self, source: Source) -> Iterator[FileRow]:
        levels: list[_Level] = []
        for row in _levels(source):
            if isinstance(row, Skipped):
                yield row
            else:
                levels.append(row)
        weights: Counter[Names] = Counter()
        for level in levels:
            weights[level.names] += level.weight
        found = {names: _configuration(names, weight) for names, weight in weights.items()}
        for level in levels:
            yield _row(level, found[level.names], source.names_only)


def _levels(source: Source) -> Iterator[_Level | Skipped]:
    electrons, j_column, unit = 0, 5, "eV"
    element: tuple[str, int] | None = None
    blocks: list[list[int]] = []  # The line of each NLEV, its value, and the levels found.
    for number, line in enumerate(source.lines, 1):
        words = line[:_LONGEST].lower().split()
        if setting := _SETTING.fullmatch(" ".join(words)):
            key, value = setting[1].strip(), re.split("[.,]", setting[2].strip())[0]
            if key == "type" and value != "1":
                yield Skipped(number, f"FAC's table of type {value} holds no levels", True)
                return
            if not _NUMBER.fullmatch(value):
                continue
            if key == "nele":
                electrons = int(value)
            elif key == "nlev":
                blocks.append([number, int(value), 0])
            elif key == "verbose":
                unit = "eV" if int(value) else "hartree"
            elif key.endswith(" z"):
                element = key[:-2].title(), int(value)
        elif "ilev" in words and "2j" in words[4:]:
            j_column = words.index("2j", 4)
        elif (
            blocks
            and len(words) > j_column
            and all(map(_NUMBER.fullmatch, words[: j_column + 1 : j_column]))
        ):
            blocks[-1][2] += 1
            energy, parity, outermost, two_j = words[j_column - 3 : j_column + 1]
            shells, subshells, state = split_names(words[j_column + 1 :])
            ion = f"{electrons} electrons"
            if element and 0 <= element[1] - electrons < 200:
                ion = format_ion(element[0], element[1] - electrons)
            names = Names(shells, subshells, electrons, parity, outermost)
            yield _Level(number, names, state, int(two_j) + 1, energy.upper(), unit, ion)
        elif words and not _BANNER.match(line):
            yield Skipped(number, "text that is not a level")
    for number, promised, found in blocks:
        if found != promised:
            yield Skipped(number, f"NLEV is {promised}, but {found} levels follow", True)


def _configuration(names: Names, weight: int) -> Configuration | InputError:
    """Where a cut name fits several, the one that has as many states as the rows so named."""
    try:
        fitting = candidates(names)
    except InputError as error:
        return error
    if len(fitting) > 1:
        fitting = [candidate for candidate in fitting if candidate.n_states == weight]
    return fitting[0] if len(fitting) == 1 else CutError(names)


def _row(level: _Level, configuration: Configuration | InputError, names_only: bool) -> FileRow:
    two_js: Sequence[int] = (level.weight - 1,)
    fields: dict[str, Any] = {
        "parentage": level.names.subshells,
        "term_text": level.state,
        "energy": level.energy,
        "unit": level.unit,
        "ion": level.ion,
    }
    try:
        if isinstance(configuration, InputError):
            raise configuration.with_traceback(None)
        part = _subconfiguration(configuration, level.state)
        if level.state and "(" not in level.state and not names_only:
            two_js = _averaged(part, level.weight)
    except InputError as error:
        cut = isinstance(error, CutError)
        reason = str(error) if cut else f"unreadable: {error}"
        return Skipped(level.line, reason, cut, LevelRecord(level.line, None, **fields))
    label = LabelText("", "") if part == Subconfiguration.whole(configuration) else jj_label(part)
    return Entry(level.line, configuration, two_js, label=label, **fields)


def _subconfiguration(configuration: Configuration, state: str) -> Subconfiguration:
    """What the name of the state tells of j. FAC leaves out the j that are closed or empty."""
    halves = _HALF.findall(state)
    is_cut = len(state) in _LONGEST_STATE
    named = {
        name: (sign, int(electrons)) for name, sign, electrons in halves[: -1 if is_cut else None]
    }
    lowers: list[int | None] = []
    for s in configuration.subshells:
        if s.name in named:
            sign, electrons = named[s.name]
            lower = electrons if sign == "-" else s.occupation - electrons
        elif halves and not is_cut:
            lower = 0 if s.occupation == 2 * s.l + 2 else 2 * s.l
        else:
            lower = -1
        lowers.append(lower if lower in lower_occupations(s) else None)
    return Subconfiguration(configuration, tuple(lowers))


@lru_cache(maxsize=4096)
def _averaged(part: Subconfiguration, weight: int) -> ManyLevels:
    """The levels of a row in UTA mode. Its weight tells what a cut name no longer does."""
    found = {levels for levels in (_levels_of(part),) if _weight(levels) == weight} or {
        levels for levels in map(_levels_of, part.split()) if _weight(levels) == weight
    }
    if len(found) != 1:
        raise InputError(f"the weight {weight} tells no single part of {part}")
    return found.pop()


@lru_cache(maxsize=4096)
def _levels_of(part: Subconfiguration) -> ManyLevels:
    return ManyLevels({int(2 * j): count for j, count in jj_levels(part).items()})


def _weight(levels: ManyLevels) -> int:
    return sum((two_j + 1) * count for two_j, count in levels.counts.items())
