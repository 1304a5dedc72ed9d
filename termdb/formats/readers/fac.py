"""Level files of the Flexible Atomic Code, as its PrintTable writes them.

FAC names only the open subshells, so `2s1.3s1` may be neon or helium. The closed ones are restored
from the level's complex (`2*7.3*1`) and the block's number of electrons.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

from termdb.errors import InputError
from termdb.formats.listing import Entry, Skipped
from termdb.formats.source import Source
from termdb.notation import Configuration, Subshell
from termdb.notation.subshell import capacity, from_canonical

_SETTING = re.compile(r"\s*([\w ]+?)\s*=\s*(.*?)\s*")
_SHELL = re.compile(r"(\d+)\*(\d+)")
_SUBSHELL = re.compile(r"\d+([a-z]|\[\d+\])\d+")
_BANNER = re.compile(r"\s*c?FAC[ -]\d", re.IGNORECASE)
_HIGHEST_CLOSED_L = 6


class FacReader:
    name = "FAC level file"

    def recognises(self, source: Source) -> bool:
        head = source.lines[:40]
        marks = (r"\s*(NELE|NBlocks|Endian)\s*=", r"\s*ILEV\s")
        banner = any(map(_BANNER.match, head))
        return banner + sum(any(re.match(m, line, re.I) for line in head) for m in marks) >= 2

    def read(self, source: Source) -> Iterator[Entry | Skipped]:
        electrons, j_column = 0, 5
        blocks: list[list[int]] = []  # The line of each NLEV, its value, and the levels found.
        for number, line in enumerate(source.lines, 1):
            words = line.lower().split()
            if setting := _SETTING.fullmatch(line):
                key, value = setting[1].lower(), setting[2]
                if key == "type" and value != "1":
                    yield Skipped(number, f"FAC's table of type {value} holds no levels", True)
                    return
                if key == "nele" and value.isdecimal():
                    electrons = int(value)
                if key == "nlev" and value.isdecimal():
                    blocks.append([number, int(value), 0])
            elif "ilev" in words and "2j" in words:
                j_column = words.index("2j")
            elif blocks and len(words) > j_column and (words[0] + words[j_column]).isdecimal():
                blocks[-1][2] += 1
                try:
                    names = tuple(re.split(r"[ .]", " ".join(words[j_column + 1 :])))
                    spec = _configuration(names, electrons)
                    yield Entry(number, spec, (int(words[j_column]),))
                except InputError as error:
                    yield Skipped(number, f"unreadable: {error}")
            elif words and not _BANNER.match(line):
                yield Skipped(number, "text that is not a level")
        for number, promised, found in blocks:
            if found != promised:
                yield Skipped(number, f"NLEV is {promised}, but {found} levels follow", True)


def _configuration(names: tuple[str, ...], electrons: int) -> Configuration:
    shells = tuple((int(m[1]), int(m[2])) for m in map(_SHELL.fullmatch, names) if m)
    return _restore(shells, tuple(filter(_SUBSHELL.fullmatch, names)), electrons)


@lru_cache(maxsize=4096)
def _restore(
    shells: tuple[tuple[int, int], ...], words: tuple[str, ...], electrons: int
) -> Configuration:
    if not shells or not words:
        raise InputError("the level has no complex or no configuration")
    subshells = list(map(from_canonical, words))
    totals = dict(shells)
    n = 0
    while (unnamed := electrons - sum(totals.values())) > 0:  # The core that was declared closed.
        n += 1
        if n not in totals:
            totals[n] = min(unnamed, 2 * n * n)
    for n, total in totals.items():
        named = {s.l: s.occupation for s in subshells if s.n == n}
        free = [l for l in range(min(n, _HIGHEST_CLOSED_L + 1)) if l not in named]
        sets = (ls for size in range(len(free) + 1) for ls in combinations(free, size))
        fitting = [ls for ls in sets if sum(map(capacity, ls)) == total - sum(named.values())]
        if not fitting:
            raise InputError(f"no closed subshells make {' '.join(words)} fit {n}*{total}")
        # Where several sets fit, as 5s 5p 5d or 5g do, the low ℓ are the closed ones.
        closed = min(fitting, key=lambda ls: ls[::-1])
        subshells += [Subshell(n, l, capacity(l)) for l in closed]
    return Configuration(tuple(subshells))
