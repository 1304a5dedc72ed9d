"""The reader of the level files of the Flexible Atomic Code (FAC)."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from termdb.common.wording import counted
from termdb.errors import InputError
from termdb.formats.entries import (
    EnergyOrigin,
    Entry,
    FileRow,
    LabelText,
    LevelRecord,
    ManyLevels,
    Skipped,
)
from termdb.formats.readers.averaged import levels_of
from termdb.formats.readers.endings import MAY_BE_CUT, cut_short, unfinished_line
from termdb.formats.readers.fac_names import Clues, CutNameError, candidates, split_names
from termdb.formats.rows import NO_LABEL, NOT_A_LEVEL, jj_label
from termdb.formats.source import Source
from termdb.notation import Configuration, Subconfiguration
from termdb.notation.ion import format_ion
from termdb.notation.relativistic import lower_occupations

_LONGEST_LINE = 2000
_HIGHEST_CHARGE = 199
_BANNER = re.compile(r"\s*c?FAC[ -]\d", re.IGNORECASE)
_KNOWN_SETTING = re.compile(r"\s*(NELE|NBlocks|Endian)\s*=", re.IGNORECASE)
_HEADER = re.compile(r"\s*ILEV\s", re.IGNORECASE)
_SETTING = re.compile(r"(?P<key>[\w ]+)=\s*(?P<value>[^.,]*).*")  # Without any decimals.
_INTEGER = re.compile("[0-9]{1,30}")
_JJ_SUBSHELL = re.compile(r"(?<![0-9])([0-9]+[a-z])([+-])([0-9]+)")  # 2p+3
_FULL_STATE_LENGTHS = (55, 127)  # In older versions, and now. So long a name may have been cut.


@dataclass(frozen=True, slots=True)
class _FacLine:
    number: int
    clues: Clues
    state: str
    weight: int
    fields: dict[str, Any]  # Those of its LevelRecord that need no further reading.


@dataclass
class _Block:
    """The levels of one ion, which follow the line `NLEV = ...`."""

    line: int
    n_promised: int
    n_found: int = 0


@dataclass
class _Settings:
    """What the lines above a level say about it."""

    element: str = ""
    atomic_number: int | None = None
    electrons: int = 0
    unit: str = "eV"
    j_column: int = 5
    n_blocks: int = 0

    def update(self, key: str, value: int) -> None:
        if key == "nele":
            self.electrons = value
        elif key == "nblocks":
            self.n_blocks += value  # Several files may have been joined.
        elif key == "verbose":
            self.unit = "eV" if value else "hartree"
        elif key.endswith(" z"):
            self.element = key.removesuffix(" z").title()
            self.atomic_number = value

    @property
    def ion(self) -> str:
        if self.atomic_number is not None:
            charge = self.atomic_number - self.electrons
            if 0 <= charge <= _HIGHEST_CHARGE:
                return format_ion(self.element, charge)
        return f"{self.electrons} electrons"


class FacReader:
    """Read a table of levels as FAC's PrintTable writes it::

        FAC 1.1.5
        Fe Z    =  26.0
        NELE    = 10
        NLEV    = 2
          ILEV  IBASE    ENERGY       P   VNL   2J
             0     -1  0.00000000E+00 0   201    0 2*8      2p6      2p+4(0)0
             1     -1  7.24000000E+02 1   300    4 2*7.3*1  2p5.3s1  2p+3(3)3.3s+1(1)4

    After 2J a row has three names: the complex, the open subshells, and the jj state. In UTA mode
    the state has no momenta, as in `2p+3.3s+1`. The row is then a whole sub-configuration, and "2J"
    is its weight less one. In a recombined state, such as `1&9s+1(1)0`, the number is that of the
    parent level.

    A space always separates the columns, and their widths differ between versions. So a row is read
    as words.
    """

    name = "FAC level file"
    short_name = "fac"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:40]
        signs = [any(map(sign.match, head)) for sign in (_BANNER, _KNOWN_SETTING, _HEADER)]
        return sum(signs) >= 2

    def read(self, source: Source) -> Iterator[FileRow]:
        levels: list[_FacLine] = []
        weights: Counter[Clues] = Counter()
        for row in _read_lines(source):
            if isinstance(row, Skipped):
                yield row
            else:
                levels.append(row)
                weights[row.clues] += row.weight
        configurations = {clues: _configuration(clues, weight) for clues, weight in weights.items()}
        for level in levels:
            yield _level_row(level, configurations[level.clues], source.names_only)


def _read_lines(source: Source) -> Iterator[_FacLine | Skipped]:
    settings = _Settings()
    blocks: list[_Block] = []
    unfinished = unfinished_line(source)
    has_momenta = False
    for number, line in enumerate(source.lines, 1):
        words = line[:_LONGEST_LINE].lower().split()
        setting = _SETTING.fullmatch(" ".join(words))
        if setting:
            key, value = setting["key"].strip(), setting["value"]
            if key == "type" and value != "1":
                yield Skipped(number, f"FAC's table of type {value} holds no levels", invalid=True)
                return
            if not _INTEGER.fullmatch(value):
                continue
            if key == "nlev":
                blocks.append(_Block(number, n_promised=int(value)))
            else:
                settings.update(key, int(value))
        elif "ilev" in words and "2j" in words[4:]:
            settings.j_column = words.index("2j", 4)
        elif blocks and _is_level(words, settings.j_column):
            blocks[-1].n_found += 1
            level = _read_level(number, words, settings)
            has_momenta = has_momenta or "(" in level.state
            if number == unfinished:
                yield _check_unfinished(level, has_momenta)
            else:
                yield level
        elif words and not _BANNER.match(line):
            yield Skipped(number, NOT_A_LEVEL)
    for block in blocks:
        if block.n_found != block.n_promised:
            reason = f"NLEV is {block.n_promised}, but {block.n_found} levels follow"
            yield Skipped(block.line, reason, invalid=True)
    if len(blocks) < settings.n_blocks:
        reason = (
            f"NBlocks is {settings.n_blocks}, but the file has {counted(len(blocks), 'block')}: it "
            "is cut short. If you have removed blocks, correct NBlocks"
        )
        yield Skipped(len(source.lines), reason, invalid=True)


def _check_unfinished(level: _FacLine, has_momenta: bool) -> _FacLine | Skipped:
    """Refuse a last row with no line end if its state is cut. It may be even if it looks whole."""
    if has_momenta:
        ends_in_j = level.state.endswith(f"){level.weight - 1}")
        looks_whole = ends_in_j or len(level.state) in _FULL_STATE_LENGTHS
    else:
        looks_whole = bool(_JJ_SUBSHELL.fullmatch(level.state.rpartition(".")[2]))
    if not looks_whole:
        return cut_short(level.number, "the end of the level's name")
    return replace(level, fields={**level.fields, "notes": (MAY_BE_CUT,)})


def _is_level(words: list[str], j_column: int) -> bool:
    if len(words) <= j_column:
        return False
    return bool(_INTEGER.fullmatch(words[0]) and _INTEGER.fullmatch(words[j_column]))


def _read_level(number: int, words: list[str], settings: _Settings) -> _FacLine:
    *indices, energy, parity, outermost, two_j = words[: settings.j_column + 1]
    names = split_names(words[settings.j_column + 1 :])
    extra = {"ILEV": indices[0], "P": parity, "VNL": outermost, "complex": names.complex}
    if len(indices) > 1:
        extra["IBASE"] = indices[1]
    fields = {
        "ion": settings.ion,
        "parentage": names.subshells,
        "term_text": names.state,
        "energy": energy.upper(),
        "unit": settings.unit,
        "origin": EnergyOrigin.CALCULATED,
        "extra": extra,
    }
    clues = Clues(names.complex, names.subshells, settings.electrons, parity, outermost)
    return _FacLine(number, clues, names.state, int(two_j) + 1, fields)


def _configuration(clues: Clues, weight: int) -> Configuration | InputError:
    """Return the configuration of the rows that share these clues, or why it cannot be found.

    If a cut name fits several, take the one that has as many states as those rows, `weight`.
    """
    try:
        fitting = candidates(clues)
    except InputError as error:
        return error
    if len(fitting) > 1:
        fitting = [candidate for candidate in fitting if candidate.n_states == weight]
    if len(fitting) != 1:
        return CutNameError(clues)
    return fitting[0]


def _level_row(
    level: _FacLine, configuration: Configuration | InputError, names_only: bool
) -> FileRow:
    if isinstance(configuration, InputError):
        return _unreadable_row(level, configuration)
    two_js: Sequence[int] = (level.weight - 1,)
    is_uta_row = bool(level.state) and "(" not in level.state
    try:
        part = _subconfiguration(configuration, level.state)
        if is_uta_row and not names_only:
            two_js = _levels_of_uta_row(part, level.weight)
    except InputError as error:
        return _unreadable_row(level, error)
    label = _label_of(part, level.state)
    return Entry(level.number, configuration, two_js, label=label, **level.fields)


def label_of_state(configuration: Configuration, state: str) -> LabelText:
    """Write a state such as `2p-1(1)1.3d+1(5)4` of this configuration as NIST does."""
    return _label_of(_subconfiguration(configuration, state), state)


def _label_of(part: Subconfiguration, state: str) -> LabelText:
    if "&" in state:
        # The outer electron's j is all that this name says, so it is written even for s.
        parentage = jj_label(part).parentage
        if parentage.endswith("s1"):
            return LabelText(f"{parentage}<1/2>", "")
    if part == Subconfiguration.whole(part.parent):
        return NO_LABEL
    return jj_label(part)


def _unreadable_row(level: _FacLine, error: InputError) -> Skipped:
    record = LevelRecord(level.number, None, **level.fields)
    if isinstance(error, CutNameError):
        return Skipped(level.number, str(error), invalid=True, level=record)
    return Skipped(level.number, f"unreadable: {error}", level=record)


def _subconfiguration(configuration: Configuration, state: str) -> Subconfiguration:
    """Share each subshell's electrons between its two j, as far as the state's name tells."""
    written = _JJ_SUBSHELL.findall(state)
    is_cut = len(state) in _FULL_STATE_LENGTHS
    # A recombined state gives only the number of its parent level, and not how that is split.
    is_whole = bool(written) and not is_cut and "&" not in state
    if is_cut:
        written = written[:-1]
    named = {name: (sign, int(electrons)) for name, sign, electrons in written}
    in_lower_j: list[int | None] = []
    for subshell in configuration.subshells:
        lower = None
        if subshell.name in named:
            sign, electrons = named[subshell.name]
            lower = electrons if sign == "-" else subshell.occupation - electrons
        elif is_whole:
            # FAC leaves out each j that is closed or empty. The upper j holds 2ℓ + 2 electrons.
            lower = 0 if subshell.occupation == 2 * subshell.l + 2 else 2 * subshell.l
        in_lower_j.append(lower if lower in lower_occupations(subshell) else None)
    return Subconfiguration(configuration, tuple(in_lower_j))


@lru_cache(maxsize=4096)
def _levels_of_uta_row(part: Subconfiguration, weight: int) -> ManyLevels:
    """Return the levels of a row in UTA mode. If its name was cut, its weight tells the rest."""
    levels = levels_of(part)
    if _weight(levels) == weight:
        return levels
    fitting = {levels for levels in map(levels_of, part.split()) if _weight(levels) == weight}
    if len(fitting) != 1:
        raise InputError(f"the weight {weight} fits no single sub-configuration of {part}")
    return fitting.pop()


def _weight(levels: ManyLevels) -> int:
    return sum((two_j + 1) * count for two_j, count in levels.counts.items())
