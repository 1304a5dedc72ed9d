"""The whole configuration behind FAC's names.

FAC names only the open subshells, so `2s1.3s1` may be neon or helium. The closed ones are restored
from the complex and the number of electrons. FAC also cuts a name that overflows its field; what
was lost is then bounded by the level's parity and its outermost subshell.
"""

import re
from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from termdb.common.limits import MAX_N
from termdb.errors import InputError
from termdb.notation import Configuration, Subshell
from termdb.notation.subshell import capacity, from_canonical

_SHELL = re.compile(r"([0-9]{1,4})\*([0-9]{1,7})")
_SUBSHELL = re.compile(r"[0-9]{1,4}([a-z]|\[[0-9]{1,4}\])[0-9]{1,4}")
_HIGHEST_CLOSED_L = 6
_MOST_TRIED = 5000
# A name that fills its field may have been cut. Before version 1.1.5 words were parted by spaces,
# of which a last one cannot be seen, and the subshells' field was shorter.
_FULL_COMPLEX = (30, 31)
_FULL_SUBSHELLS = (22, 23, 46, 47)


class Names(NamedTuple):
    shells: str
    subshells: str
    electrons: int
    parity: str
    outermost: str  # 100 n + ℓ.


class CutError(InputError):
    def __init__(self, names: Names) -> None:
        super().__init__(
            f"FAC has cut the name {names.subshells} short, and the other columns do not tell the "
            "rest: declare more of the core with Closed(), and run FAC again"
        )


def split_names(words: list[str]) -> tuple[str, str, str]:
    """The complex, the subshells and the state, each with dots between its words."""
    fields: list[list[str]] = [[], [], []]
    field = 0
    for word in words:
        if re.search("[-+(&]", word) or word in fields[1] or "." in "".join(fields[1][:1]):
            field = 2
        elif field == 0 and "*" not in word and not word.isdigit():
            field = 1
        fields[field].append(word)
    shells, subshells, state = map(".".join, fields)
    return shells, subshells, state


def candidates(names: Names) -> list[Configuration]:
    """Every configuration that fits. There is one, unless the subshells were cut."""
    shells, words = names.shells.split("."), names.subshells.split(".")
    shells_cut = len(names.shells) in _FULL_COMPLEX
    totals = {
        int(m[1]): int(m[2])
        for m in map(_SHELL.fullmatch, shells[: -1 if shells_cut else None])
        if m
    }
    if not totals or not _SUBSHELL.fullmatch(words[0]):
        raise InputError("the level has no complex or no configuration")
    outermost = (
        divmod(int(names.outermost), 100) if re.fullmatch("[0-9]{3,5}", names.outermost) else (0, 0)
    )
    words_cut = len(names.subshells) in _FULL_SUBSHELLS
    fragment = words.pop() if words_cut else ""
    named = [from_canonical(word) for word in words if _SUBSHELL.fullmatch(word)]
    _complete(totals, named, names.electrons, outermost[0] if shells_cut else 0, words_cut)
    if not words_cut:
        return [Configuration(tuple(s for n in totals for s in _closed(n, totals[n], named)))]
    if not named or sum(totals.values()) != names.electrons:
        raise CutError(names)
    last = named[-1].n or 0, named[-1].l
    choices = [
        list(islice(_fillings(n, total, named, last, outermost), _MOST_TRIED))
        for n, total in totals.items()
    ]
    tried = list(islice(product(*choices), _MOST_TRIED))
    if len(tried) == _MOST_TRIED:
        raise CutError(names)
    fitting = []
    for shell_parts in tried:
        subshells = sorted((s for part in shell_parts for s in part), key=lambda s: s.sort_key)
        lost = [s for s in subshells if (s.n or 0, s.l) > last]
        following = [*(s for s in lost if s.active)][:1] + [s for s in lost if not s.active]
        if (
            str(sum(s.l * s.occupation for s in subshells) % 2) == names.parity
            and (subshells[-1].n, subshells[-1].l) == outermost
            and (not fragment or any(str(s).startswith(fragment) for s in following))
        ):
            fitting.append(Configuration(tuple(subshells)))
    return fitting


def _complete(
    totals: dict[int, int], named: list[Subshell], electrons: int, top: int, words_cut: bool
) -> None:
    """Add the shells that the complex lacks: a closed core, and those up to `top` that were cut."""
    first, last = min(totals), max(totals)
    for n in range(1, first if top else MAX_N):
        if (unnamed := electrons - sum(totals.values())) <= 0:
            return
        totals.setdefault(n, min(unnamed, 2 * n * n))
    if top > last + 1 and words_cut:
        return  # Nothing tells how the cut shells share their electrons.
    for s in named:
        if s.n and s.n > last:
            totals[s.n] = totals.get(s.n, 0) + s.occupation
    # The rest are in closed subshells: the outermost shell has one, and the next the others.
    if top > last + 1 and top not in totals:
        totals[top] = 2
    if (unnamed := electrons - sum(totals.values())) > 0:
        totals[last + 1] = totals.get(last + 1, 0) + unnamed


def _closed(n: int, total: int, named: list[Subshell]) -> list[Subshell]:
    """The named subshells of a shell, and the closed ones that make up its total."""
    own = [s for s in named if s.n == n]
    free = sorted(set(range(min(n, _HIGHEST_CLOSED_L + 1))) - {s.l for s in own})
    sets = (ls for size in range(len(free) + 1) for ls in combinations(free, size))
    missing = total - sum(s.occupation for s in own)
    fitting = [ls for ls in sets if sum(map(capacity, ls)) == missing]
    if not fitting:
        raise InputError(f"no closed subshells make {' '.join(map(str, named))} fit {n}*{total}")
    # Where several sets fit, as 5s 5p 5d or 5g do, the low ℓ are the closed ones.
    return own + [Subshell(n, l, capacity(l)) for l in min(fitting, key=lambda ls: ls[::-1])]


def _fillings(
    n: int, total: int, named: list[Subshell], last: tuple[int, int], outermost: tuple[int, int]
) -> Iterator[list[Subshell]]:
    """Each way to fill a shell, of which the subshells after `last` may have any occupation."""
    if n < last[0]:
        yield _closed(n, total, named)
        return
    known = {s.l: s.occupation for s in named if s.n == n}
    top = min(outermost[1] if n == outermost[0] else n - 1, n - 1, _HIGHEST_CLOSED_L + 2)

    def fill(l: int, left: int) -> Iterator[list[Subshell]]:
        if not 0 <= left <= 2 * ((top + 1) ** 2 - l * l):
            return
        if l > top:
            yield []
            return
        unnamed = range(capacity(l) + 1) if (n, l) > last else (0, capacity(l))
        for k in [known[l]] if l in known else unnamed:
            for rest in fill(l + 1, left - k):
                yield [Subshell(n, l, k), *rest] if k else rest

    yield from fill(0, total)
