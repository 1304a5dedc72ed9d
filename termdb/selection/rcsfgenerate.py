"""What is typed into GRASP's rcsfgenerate, which its rcsfgenerate.log repeats with comments.

That is the ordering, the core, and then lists. A list is its references, an empty line or `*`, the
active set, the lowest and highest 2J, the number of excitations, and `y` for a further list or `n`.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from termdb.errors import FileFormatError, InputError
from termdb.notation import Configuration, Subshell
from termdb.notation.cores import CORES
from termdb.notation.momentum import from_letter
from termdb.notation.size import abridge
from termdb.notation.subshell import from_canonical
from termdb.selection.excitation import check_moves, read_active_set
from termdb.selection.family import Family, Freedom, Space
from termdb.selection.reference import Reference

_CORES = ["", *(CORES[gas] for gas in ("He", "Ne", "Ar", "Kr", "Xe", "Rn"))]
_SUBSHELL = re.compile(r"([0-9]{1,4})([a-z])\( *([0-9]{1,4}) *, *([^() ]{1,4}) *\) *")
_NUMBER = r"([-+]?[0-9]{1,9})"
_PROGRAM = re.compile(r"#|\S*rcsfgenerate\b")
_HEAD = 40

Flagged = list[tuple[Subshell, Freedom]]


def _text(line: str) -> str:
    return line.partition("!")[0].strip().lower()


def _start(lines: Sequence[str]) -> int:
    """The first answer, past any empty lines and the top of a shell script's here-document."""
    texts = map(_text, islice(lines, _HEAD))
    return next((i for i, text in enumerate(texts) if text and not _PROGRAM.match(text)), 0)


def recognises(lines: Sequence[str]) -> bool:
    """By the ordering and the core; or, if those are at fault, by a reference with its flags."""
    start = _start(lines)
    first, second, *rest = [*map(_text, lines[start : start + 3]), "", ""]
    if first in ("*", "r", "s", "u") and second.isdecimal():
        return True
    return first == "*" or any(map(_SUBSHELL.match, [first, second, *rest]))


def read_families(name: str, lines: Sequence[str]) -> list[Family]:
    answers = _Answers(lines)
    try:
        return list(answers.families())
    except InputError as error:
        raise FileFormatError(f"{name}: line {answers.number}: {error}") from None


class _Answers:
    def __init__(self, lines: Sequence[str]) -> None:
        self.lines, self.number = lines, _start(lines)
        self.end = len(lines)
        while self.end and not _text(lines[self.end - 1]):
            self.end -= 1
        self.first: Configuration | None = None

    def next(self, what: str, pattern: str = ".*") -> re.Match[str]:
        if self.number >= self.end:
            raise InputError(f"rcsfgenerate's input ends here, before {what}")
        self.number += 1
        text = _text(self.lines[self.number - 1])
        if not (match := re.fullmatch(pattern, text)):
            raise InputError(f"rcsfgenerate asks here for {what}, not {abridge(text)!r}")
        return match

    def families(self) -> Iterator[Family]:
        self.next("the ordering: *, r, s or u", "[*rsu]")  # It changes no count.
        core = _CORES[int(self.next("the core, from 0 to 6", "[0-6]")[0])]
        closed = [(from_canonical(word), Freedom()) for word in core.split()]
        while True:
            yield from self.one_list(closed)
            if self.next("y for a further list, or n", "[yn]")[0] == "n":
                break
        for number in range(self.number, self.end):
            if _text(self.lines[number]) in ("*", "y") or _SUBSHELL.match(self.lines[number]):
                self.number = number + 1
                raise InputError("more input follows the last n: give one run at a time")

    def one_list(self, core: Flagged) -> Iterator[Family]:
        references = []
        while (text := self.next("the empty line or * after the references")[0]) not in ("", "*"):
            flagged = core + _read_reference(text)
            references.append((self.check(Configuration(tuple(s for s, _ in flagged))), flagged))
        if not references:
            raise InputError("the list has no reference: write one such as 3d(10,*)4s(2,i)")
        highest = read_active_set(self.next("the active set, such as 5s,4p,3d", ".+")[0])
        two_js = self.next("the lowest and highest 2J, such as 0,6", rf"{_NUMBER}[ ,]+{_NUMBER}")
        low, high = int(two_js[1]), int(two_js[2])
        if not 0 <= low <= high:
            raise InputError(f"2J from {low} to {high} is no range")
        moves = int(self.next("the number of excitations", _NUMBER)[0])
        check_moves(abs(moves))
        space = Space(highest, paired=moves < 0)
        for configuration, flagged in references:
            freedoms = {(s.n or 0, s.l): freedom for s, freedom in flagged}
            reference = Reference.of(configuration)
            yield Family(reference, abs(moves), space, freedoms, True, range(low, high + 1))

    def check(self, configuration: Configuration) -> Configuration:
        self.first = first = self.first or configuration
        if configuration.n_electrons != first.n_electrons:
            raise InputError(
                f"{configuration} has {configuration.n_electrons} electrons, but {first} has "
                f"{first.n_electrons}: write a closed subshell in every reference or in none"
            )
        return configuration


def _read_reference(text: str) -> Flagged:
    if _SUBSHELL.sub("", text):
        raise InputError(
            f"{abridge(text)!r} is not a reference such as 3d(10,*)4s(2,i). An empty line or * "
            "ends the references"
        )
    flagged = []
    for match in _SUBSHELL.finditer(text):
        subshell, flag = Subshell(int(match[1]), from_letter(match[2]), int(match[3])), match[4]
        word = match[0].strip()
        if flag == "c" and subshell.occupation < subshell.capacity:
            raise InputError(f"{word} is marked as closed, but is not full: mark it i")
        if flag.isdecimal() and int(flag) > subshell.occupation:
            raise InputError(f"{word} is to keep more electrons than it has")
        if flag in ("i", "c"):
            flagged.append((subshell, Freedom()))
        elif flag == "*" or flag.isdecimal():
            flagged.append((subshell, Freedom(0 if flag == "*" else int(flag), takes=True)))
        else:
            raise InputError(
                f"{word} has the flag {flag}, which termdb does not count: it knows *, i, c and a "
                "least occupation"
            )
    return flagged
