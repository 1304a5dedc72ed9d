"""Read what is typed into GRASP's rcsfgenerate. Its rcsfgenerate.log repeats that, with comments.

*                 the ordering of the subshells, which changes no count
2                 the core: 0 for none, then He, Ne, Ar, Kr, Xe and Rn
3s(2,i)3p(6,4)    one or more references
                  an empty line or *, which ends the references
5s,5p,4d,4f       the active set
0,4               the lowest and highest 2J
2                 the number of excitations
n                 or y, and a further list from its references on
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from termdb.errors import FileFormatError, InputError
from termdb.notation import Configuration, Subshell
from termdb.notation.cores import CORES
from termdb.notation.momentum import from_letter
from termdb.notation.size import abridge
from termdb.notation.subshell import from_canonical
from termdb.selection.active_set import read_active_set
from termdb.selection.excitation import check_moves
from termdb.selection.family import ActiveSpace, ExcitationRule, Family
from termdb.selection.reference import Reference

CORE_BY_NUMBER = ["", *(CORES[gas] for gas in ("He", "Ne", "Ar", "Kr", "Xe", "Rn"))]
_FLAGGED_SUBSHELL = re.compile(
    r"(?P<n>[0-9]{1,4})(?P<l>[a-z])"  # 3p
    r"\( *(?P<occupation>[0-9]{1,4}) *,"  # (6,
    r" *(?P<flag>[^() ]{1,4}) *\) *"  # *)
)
_INTEGER = r"([-+]?[0-9]{1,9})"
_SHELL_SCRIPT_LINE = re.compile(r"#|\S*rcsfgenerate\b")  # a comment, or the call of the program
_MOST_LINES_BEFORE_INPUT = 40


class _FlaggedSubshell(NamedTuple):
    subshell: Subshell
    rule: ExcitationRule


def _without_comment(line: str) -> str:
    return line.partition("!")[0].strip().lower()


def _first_answer(lines: Sequence[str]) -> int:
    """Return the index of the first answer, past empty lines and the top of a shell script."""
    for index, line in enumerate(islice(lines, _MOST_LINES_BEFORE_INPUT)):
        text = _without_comment(line)
        if text and not _SHELL_SCRIPT_LINE.match(text):
            return index
    return 0


def recognises(lines: Sequence[str]) -> bool:
    """Return whether the lines look like input for rcsfgenerate, even if it has a mistake."""
    start = _first_answer(lines)
    answers = [_without_comment(line) for line in lines[start : start + 3]]
    ordering, core, *_ = [*answers, "", ""]
    if ordering == "*" or (ordering in ("r", "s", "u") and core.isdecimal()):
        return True
    return any(_FLAGGED_SUBSHELL.match(answer) for answer in answers)


def read_families(name: str, lines: Sequence[str]) -> list[Family]:
    """Return a family for each reference of each list. An error names the file and the line."""
    reader = _AnswerReader(lines)
    try:
        return list(reader.read_all())
    except InputError as error:
        raise FileFormatError(f"{name}: line {reader.line_number}: {error}") from None


class _AnswerReader:
    """This reads the answers in the order in which rcsfgenerate asks its questions."""

    def __init__(self, lines: Sequence[str]) -> None:
        self.lines = lines
        self.line_number = _first_answer(lines)  # The last line read, counting from 1.
        self.last_line = len(lines)
        while self.last_line and not _without_comment(lines[self.last_line - 1]):
            self.last_line -= 1
        self.first_reference: Configuration | None = None

    def read_all(self) -> Iterator[Family]:
        self._answer("the ordering: *, r, s or u", "[*rsu]")
        core_number = int(self._answer("the core, from 0 to 6", "[0-6]")[0])
        core = [
            _FlaggedSubshell(from_canonical(word), ExcitationRule())
            for word in CORE_BY_NUMBER[core_number].split()
        ]
        yield from self._read_list(core)
        while self._answer("y for a further list, or n", "[yn]")[0] == "y":
            yield from self._read_list(core)
        self._check_no_more_input()

    def _answer(self, question: str, expected: str = ".*") -> re.Match[str]:
        """Read the next line, which must match the regular expression `expected`."""
        if self.line_number >= self.last_line:
            raise InputError(f"rcsfgenerate's input ends here, before {question}")
        text = _without_comment(self.lines[self.line_number])
        self.line_number += 1
        match = re.fullmatch(expected, text)
        if not match:
            raise InputError(f"rcsfgenerate asks here for {question}, not {abridge(text)!r}")
        return match

    def _read_list(self, core: list[_FlaggedSubshell]) -> Iterator[Family]:
        references = []
        while True:
            text = self._answer("the empty line or * after the references")[0]
            if text in ("", "*"):
                break
            flagged = core + _read_reference(text)
            configuration = Configuration(tuple(subshell for subshell, _ in flagged))
            self._check_electrons(configuration)
            rules = {(subshell.n or 0, subshell.l): rule for subshell, rule in flagged}
            references.append((Reference.of(configuration), rules))
        if not references:
            raise InputError("the list has no reference: write one such as 3d(10,*)4s(2,i)")

        highest = read_active_set(self._answer("the active set, such as 5s,4p,3d", ".+")[0])
        two_js = self._read_range_of_2j()
        excitations = int(self._answer("the number of excitations", _INTEGER)[0])
        moves = abs(excitations)
        check_moves(moves)
        space = ActiveSpace(highest, forbids_lone_electrons=excitations < 0)
        for reference, rules in references:
            yield Family(reference, moves, space, rules, same_parity=True, two_js=two_js)

    def _read_range_of_2j(self) -> range:
        answer = self._answer(
            "the lowest and highest 2J, such as 0,6", f"{_INTEGER}[ ,]+{_INTEGER}"
        )
        low, high = int(answer[1]), int(answer[2])
        if not 0 <= low <= high:
            raise InputError(
                f"2J from {low} to {high} is no range: give the lowest first, and none below 0"
            )
        return range(low, high + 1)

    def _check_electrons(self, reference: Configuration) -> None:
        if self.first_reference is None:
            self.first_reference = reference
        first = self.first_reference
        if reference.n_electrons != first.n_electrons:
            raise InputError(
                f"{reference} has {reference.n_electrons} electrons, but {first} has "
                f"{first.n_electrons}: write a closed subshell in every reference or in none"
            )

    def _check_no_more_input(self) -> None:
        """Refuse a second run after the last answer, but allow the rest of a shell script."""
        for line in self.lines[self.line_number : self.last_line]:
            self.line_number += 1
            if _without_comment(line) in ("*", "y") or _FLAGGED_SUBSHELL.match(line):
                raise InputError("more input follows the last n: give one run at a time")


def _read_reference(text: str) -> list[_FlaggedSubshell]:
    other_text = _FLAGGED_SUBSHELL.sub("", text)
    if other_text:
        raise InputError(
            f"{abridge(text)!r} is not a reference such as 3d(10,*)4s(2,i). An empty line or * "
            "ends the references"
        )
    flagged = []
    for match in _FLAGGED_SUBSHELL.finditer(text):
        subshell = Subshell(int(match["n"]), from_letter(match["l"]), int(match["occupation"]))
        rule = _read_flag(match["flag"], subshell, written=match[0].strip())
        flagged.append(_FlaggedSubshell(subshell, rule))
    return flagged


def _read_flag(flag: str, subshell: Subshell, written: str) -> ExcitationRule:
    """Return the rule for a flag: * is active, i is inactive, c is closed, a number a minimum."""
    if flag == "*":
        return ExcitationRule(min_occupation=0, may_receive=True)
    if flag.isdecimal():
        if int(flag) > subshell.occupation:
            raise InputError(f"{written} is to keep more electrons than it has")
        return ExcitationRule(min_occupation=int(flag), may_receive=True)
    if flag == "c" and subshell.occupation < subshell.capacity:
        raise InputError(f"{written} is marked as closed, but is not full: mark it i")
    if flag in ("i", "c"):
        return ExcitationRule()
    raise InputError(
        f"{written} has the flag {flag}, which termdb does not count: it knows *, i, c and a "
        "lowest occupation"
    )
