"""Find the whole configuration behind the names that FAC gives a level.

FAC names only the open subshells, so `2s1.3s1` may be neon or helium. The closed ones are restored
from the complex and the number of electrons. FAC also cuts a name that overflows its field. What
was lost is then narrowed down by the level's parity and its outermost subshell.
"""

import re
from collections.abc import Iterator
from itertools import chain, combinations, islice, product
from typing import NamedTuple

from termdb.common.limits import MAX_N
from termdb.errors import InputError
from termdb.notation import Configuration, Subshell
from termdb.notation.subshell import capacity, from_canonical

_SHELL = re.compile(r"([0-9]{1,4})\*([0-9]{1,7})")
_SUBSHELL = re.compile(r"[0-9]{1,4}([a-z]|\[[0-9]{1,4}\])[0-9]{1,4}")
_MARK_OF_STATE = re.compile("[-+(&]")
_VNL = re.compile("[0-9]{3,5}")
_HIGHEST_CLOSED_L = 6
_MOST_TRIED = 5000
# A name that fills its field may have been cut. Before version 1.1.5, spaces separated the words,
# so that a last space cannot be seen, and the field of the subshells was shorter.
_FULL_COMPLEX_LENGTHS = (30, 31)
_FULL_SUBSHELLS_LENGTHS = (22, 23, 46, 47)


class FacNames(NamedTuple):
    """The three names of a level, such as `2*7.3*1`, `2p5.3s1` and `2p+3(3)3.3s+1(1)4`."""

    complex: str
    subshells: str
    state: str


class Clues(NamedTuple):
    """All that a row says about its configuration."""

    complex: str
    subshells: str
    electrons: int
    parity: str
    outermost: str  # The column VNL, which is 100 n + ℓ.


class _NAndL(NamedTuple):
    """A subshell without its electrons. These sort from the inside out."""

    n: int
    l: int


class CutNameError(InputError):
    """FAC has cut a name, and no single configuration fits what is left of it."""

    def __init__(self, clues: Clues) -> None:
        super().__init__(
            f"FAC has cut the name {clues.subshells} short, and the other columns do not tell the "
            "rest: declare more of the core with Closed(), and run FAC again"
        )


def split_names(words: list[str]) -> FacNames:
    """Sort the words after 2J into the three names, which older versions write with spaces."""
    shells: list[str] = []
    subshells: list[str] = []
    state: list[str] = []
    for word in words:
        subshells_ended = bool(subshells) and ("." in subshells[0] or word in subshells)
        if state or subshells_ended or _MARK_OF_STATE.search(word):
            state.append(word)
        elif subshells or not ("*" in word or word.isdigit()):
            subshells.append(word)
        else:
            shells.append(word)
    return FacNames(".".join(shells), ".".join(subshells), ".".join(state))


def candidates(clues: Clues) -> list[Configuration]:
    """Return every configuration that fits. There is just one, unless the subshells were cut."""
    complex_is_cut = len(clues.complex) in _FULL_COMPLEX_LENGTHS
    subshells_are_cut = len(clues.subshells) in _FULL_SUBSHELLS_LENGTHS
    electrons_by_n = _read_complex(clues.complex, complex_is_cut)
    words = clues.subshells.split(".")
    if not electrons_by_n or not _SUBSHELL.fullmatch(words[0]):
        raise InputError("the level has no complex or no configuration")
    fragment = words.pop() if subshells_are_cut else ""
    named = [from_canonical(word) for word in words if _SUBSHELL.fullmatch(word)]
    outermost = _read_outermost(clues.outermost)
    highest_cut_n = outermost.n if complex_is_cut else 0
    _add_missing_shells(electrons_by_n, named, clues.electrons, highest_cut_n, subshells_are_cut)

    if not subshells_are_cut:
        shells = [_whole_shell(n, electrons, named) for n, electrons in electrons_by_n.items()]
        return [Configuration(tuple(chain.from_iterable(shells)))]
    if not named or sum(electrons_by_n.values()) != clues.electrons:
        raise CutNameError(clues)
    return _completions(clues, electrons_by_n, named, fragment)


def _n_and_l(subshell: Subshell) -> _NAndL:
    return _NAndL(subshell.n or 0, subshell.l)


def _read_complex(text: str, is_cut: bool) -> dict[int, int]:
    """Return the number of electrons for each n in a complex such as `2*7.3*1`."""
    words = text.split(".")
    if is_cut:
        words.pop()
    # A recombined electron is written after its parent's shells, and may have the n of one of them.
    electrons_by_n: dict[int, int] = {}
    for shell in filter(None, map(_SHELL.fullmatch, words)):
        n = int(shell[1])
        electrons_by_n[n] = electrons_by_n.get(n, 0) + int(shell[2])
    return electrons_by_n


def _read_outermost(text: str) -> _NAndL:
    if not _VNL.fullmatch(text):
        return _NAndL(0, 0)
    return _NAndL(*divmod(int(text), 100))


def _completions(
    clues: Clues, electrons_by_n: dict[int, int], named: list[Subshell], fragment: str
) -> list[Configuration]:
    """Return each configuration that begins with the `named` subshells and then `fragment`."""
    last_named = _n_and_l(named[-1])
    outermost = _read_outermost(clues.outermost)
    fillings_by_shell = [
        list(islice(_fillings(n, electrons, named, outermost), _MOST_TRIED))
        for n, electrons in electrons_by_n.items()
    ]
    tried = list(islice(product(*fillings_by_shell), _MOST_TRIED))
    if len(tried) == _MOST_TRIED:
        raise CutNameError(clues)
    fitting = []
    for shells in tried:
        subshells = sorted(chain.from_iterable(shells), key=lambda subshell: subshell.sort_key)
        parity = sum(subshell.l * subshell.occupation for subshell in subshells) % 2
        if str(parity) != clues.parity or _n_and_l(subshells[-1]) != outermost:
            continue
        lost = [subshell for subshell in subshells if _n_and_l(subshell) > last_named]
        if not fragment or _may_begin_with(lost, fragment):
            fitting.append(Configuration(tuple(subshells)))
    return fitting


def _may_begin_with(subshells: list[Subshell], fragment: str) -> bool:
    """Return whether the name of these subshells may begin so. FAC may leave out closed ones."""
    open_ones = [subshell for subshell in subshells if subshell.active]
    closed_ones = [subshell for subshell in subshells if not subshell.active]
    return any(str(first).startswith(fragment) for first in open_ones[:1] + closed_ones)


def _add_missing_shells(
    electrons_by_n: dict[int, int],
    named: list[Subshell],
    electrons: int,
    highest_cut_n: int,
    subshells_are_cut: bool,
) -> None:
    """Add the shells that the complex lacks: a closed core, and those that were cut from its end.

    `highest_cut_n` is the outermost n if the complex was cut, and otherwise 0.
    """

    def n_unplaced() -> int:
        return electrons - sum(electrons_by_n.values())

    first_n, last_n = min(electrons_by_n), max(electrons_by_n)
    end_of_core = first_n if highest_cut_n else MAX_N
    for n in range(1, end_of_core):
        if n_unplaced() <= 0:
            return
        electrons_by_n.setdefault(n, min(n_unplaced(), 2 * n * n))
    several_are_cut = highest_cut_n > last_n + 1
    if several_are_cut and subshells_are_cut:
        return  # Nothing tells how the cut shells share their electrons.
    for subshell in named:
        if subshell.n and subshell.n > last_n:
            electrons_by_n[subshell.n] = electrons_by_n.get(subshell.n, 0) + subshell.occupation
    # The rest are in closed subshells: the outermost shell has one, and the next has the others.
    if several_are_cut:
        electrons_by_n.setdefault(highest_cut_n, 2)
    if n_unplaced() > 0:
        electrons_by_n[last_n + 1] = electrons_by_n.get(last_n + 1, 0) + n_unplaced()


def _whole_shell(n: int, electrons: int, named: list[Subshell]) -> list[Subshell]:
    """Return shell n's subshells: those that FAC names, and enough full ones to hold the rest."""
    own = [subshell for subshell in named if subshell.n == n]
    named_ls = {subshell.l for subshell in own}
    free_ls = [l for l in range(min(n, _HIGHEST_CLOSED_L + 1)) if l not in named_ls]
    missing = electrons - sum(subshell.occupation for subshell in own)
    fitting = []
    for size in range(len(free_ls) + 1):
        fitting += [ls for ls in combinations(free_ls, size) if sum(map(capacity, ls)) == missing]
    if not fitting:
        written = " ".join(map(str, named))
        raise InputError(f"no closed subshells make {written} fit {n}*{electrons}")
    # Where several sets fit, as 5s 5p 5d and 5g both do, the low ℓ are the closed ones.
    closed_ls = min(fitting, key=lambda ls: sorted(ls, reverse=True))
    return own + [Subshell(n, l, capacity(l)) for l in closed_ls]


def _fillings(
    n: int, electrons: int, named: list[Subshell], outermost: _NAndL
) -> Iterator[list[Subshell]]:
    """Yield each way to fill a shell. Subshells past the last named one may have any occupation."""
    last_named = _n_and_l(named[-1])
    if n < last_named.n:
        yield _whole_shell(n, electrons, named)
        return
    named_occupations = {subshell.l: subshell.occupation for subshell in named if subshell.n == n}
    highest_l = min(n - 1, _HIGHEST_CLOSED_L + 2)
    if n == outermost.n:
        highest_l = min(highest_l, outermost.l)

    def occupations(l: int) -> list[int]:
        if l in named_occupations:
            return [named_occupations[l]]
        if (n, l) > last_named:
            return list(range(capacity(l) + 1))
        return [0, capacity(l)]

    def fill_from(l: int, left: int) -> Iterator[list[Subshell]]:
        room = 2 * ((highest_l + 1) ** 2 - l * l)
        if not 0 <= left <= room:
            return
        if l > highest_l:
            yield []
            return
        for occupation in occupations(l):
            for rest in fill_from(l + 1, left - occupation):
                yield [Subshell(n, l, occupation), *rest] if occupation else rest

    yield from fill_from(0, electrons)
