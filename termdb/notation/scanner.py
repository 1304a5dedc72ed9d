"""Cut the text of a configuration into subshells, shells, cores and labels."""

import re
from dataclasses import dataclass, field

from termdb.common.limits import MAX_N
from termdb.errors import NotationError
from termdb.notation.cores import CORES
from termdb.notation.momentum import LETTERS, from_letter, letter
from termdb.notation.subshell import Subshell, capacity, from_canonical
from termdb.notation.superconfiguration import Shell

_L = r"(?:[A-Za-z]|\[[0-9]{1,9}\])"
_J = r"[0-9]{1,9}(?:/2|\.[05](?![0-9A-Za-z]))?"
_MULTIPLICITY = r"(?:\^?[0-9]{1,9}|\^\{[0-9]{1,9}\})"
_TERM_TAIL = rf"[0-9]{{0,9}}[*o]?\??(?:<{_J}>|{_J}|/2|(?<=[0-9])\.[05])?[*o]?\??"
_SEPARATOR = re.compile(r"[ .,]+")
_CORE = re.compile(r"\[ ?([A-Za-z]+) ?\]")
_SHELL = re.compile(r"([0-9]{1,9})\*([0-9]{1,9})(?![0-9A-Za-z*\[])")
_PARENT_TERM = re.compile(
    rf"\( ?(?:[A-Za-z] ?)?(?P<multiplicity>{_MULTIPLICITY})(?:<[0-9]>)?"
    rf"(?:[A-Z]|\[[0-9]+/2\]|\[(?P<l>[0-9]{{1,9}})\]){_TERM_TAIL} ?\)\*?"
)
# (3/2,1/2)*, <3/2> and <2,v=4>; and (II) or (a), which tell like levels apart.
_COUPLING = re.compile(
    rf"\({_J}, ?{_J}\)\*?(?:{_J}$)?|<{_J}(?:,[a-z]=[0-9]+)*>|\((?:[IVX]+|[abc])\)"
)
_TERM_NUMBER = re.compile(r"(?<=[A-Za-z][0-9] )\([0-9]\)|(?<=[A-Za-z][0-9]{2} )\([0-9]\)")
_FAC_MOMENTA = re.compile(r"\([0-9]+\)[0-9]+(?![0-9A-Za-z])")
_PAIR_TERM = rf"{_MULTIPLICITY}(?:\[[0-9]+/2\]|\[[0-9]+\](?=\*))|[12]\[[2-9]\]"
_FINAL_LABEL = re.compile(
    rf"(?:[a-z] ?(?=[0-9^])|[A-Z] )?(?:{_MULTIPLICITY}?[A-Z]|{_PAIR_TERM}){_TERM_TAIL}[ .]*$"
)
_FINAL_LETTER = re.compile(r"(?<= )[A-Z]$")
_FINAL_L = re.compile(r"(?<= )\[[0-9]+\]$")  # The L of LK coupling, past the letters.
_LONE_SUBSHELL = re.compile(r"\([0-9]+[a-z]\)")
_HEAD = re.compile(rf"([0-9]*)({_L})(?:<({_J})>|([+-]))?")
_WRITTEN = re.compile(r"\^\{ ?([0-9]{1,9}) ?\}|(?:\( ?| \( )([0-9]{1,9})\)")
_DIGITS = re.compile(rf"(\^?)([0-9]*)(?=({_L}|\*[0-9])?)")
_SUBSCRIPT = re.compile(rf"<({_J})>")
_BRACKETED_HALF = re.compile(r"\(([0-9]+)([A-Z])[0-9]*<([0-9]+)/2>\)")
_SERIES = re.compile(r"[nN][A-Za-z](?![A-Za-z])")
_LONGEST_NUMBER = 9


class MixtureError(NotationError):
    """Several configurations joined by +."""


class SeriesError(NotationError):
    """A subshell such as `nd`, which stands for every n."""


@dataclass(frozen=True, slots=True)
class Word:
    """One subshell as written. `side` is "-" or "+" where it names j = ℓ ∓ 1/2."""

    subshell: Subshell
    side: str = ""
    stretch: int = 0  # How many brackets and parent terms stand before it.
    subscript: bool = False  # Whether its j was written as a number.


@dataclass
class Scan:
    words: list[Word] = field(default_factory=list)
    shells: list[Shell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    has_parents: bool = False
    label: str = ""


class Scanner:
    """One pass from left to right. Whatever has two readings raises NotationError."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.scan = Scan()
        self.depth = 0
        self.stretch = 0
        # Among lower-case subshells a capital is a label; in all-capital text it is a subshell.
        self.lower_case = any(map(str.islower, _PARENT_TERM.sub("", _CORE.sub("", text))))
        self.omits_ones = False
        self.doubts: list[str] = []

    def run(self) -> Scan:
        while self.at < len(self.text):
            self._step()
        if self.depth:
            raise NotationError("a bracket is opened and never closed")
        if self.doubts and self.omits_ones:
            raise NotationError(self.doubts[0])
        return self.scan

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    def _word_at(self, start: int) -> str:
        return _SEPARATOR.split(self.text[start:], maxsplit=1)[0]

    def _step(self) -> None:
        character = self.text[self.at]
        started = bool(self.scan.words or self.scan.shells)
        if self._take(_SEPARATOR):
            return
        if character == "[" and (core := self._take(_CORE)):
            self._core(core[1])
        elif character in "(<" and started and self._label():
            self.scan.has_parents = True
            self.stretch += 1
        elif character in "()":
            if started and (lone := _LONE_SUBSHELL.match(self.text, self.at)):
                self.scan.notes.append(f"{lone[0]} is read as a subshell: a term has a capital")
            self.depth += 1 if character == "(" else -1
            self.stretch += 1
            self.at += 1
            if self.depth < 0:
                raise NotationError("a bracket is closed that was never opened")
        elif character == "?" and started and not self.text[self.at + 1 :].strip(" ."):
            self.at += 1
        elif character == "+":
            raise MixtureError("+ joins a mixture of configurations: give them one at a time")
        elif shell := self._take(_SHELL):
            self.scan.shells.append(Shell(int(shell[1]), int(shell[2])))
        elif started and (
            label := self._take(_FINAL_LABEL if self.lower_case else _FINAL_LETTER)
            or (self._take(_FINAL_L) if self.scan.has_parents else None)
        ):
            self._final_label(label)
        else:
            self._subshell()

    def _core(self, symbol: str) -> None:
        if symbol.title() not in CORES:
            known = ", ".join(f"[{name}]" for name in CORES)
            raise NotationError(f"[{symbol}] is not a core: those are {known}")
        subshells = map(from_canonical, CORES[symbol.title()].split())
        self.scan.words += [Word(subshell, "", self.stretch) for subshell in subshells]

    def _label(self) -> bool:
        """Pass over a parent term or a coupled J, which do not change the configuration."""
        if self._take(_COUPLING) or self._take(_TERM_NUMBER):
            return True
        term = _PARENT_TERM.match(self.text, self.at)
        if not term:
            return False
        half = None if self.lower_case else _BRACKETED_HALF.fullmatch(term[0])
        l = LETTERS.find(half[2].lower()) if half else -1
        could_be_subshell = half and int(half[1]) > l >= 0 and abs(int(half[3]) - 2 * l) == 1
        if term["l"] and "*" not in term[0]:
            could_be_subshell = int(term["multiplicity"].strip("^{}")) > int(term["l"])
        if could_be_subshell:
            raise NotationError(
                f"{term[0]} could be a parent term or a subshell: leave a term out, and write "
                "a subshell in lower case without brackets"
            )
        self.at = term.end()
        return True

    def _final_label(self, label: re.Match[str]) -> None:
        if self.text[label.start() - 1].isalnum():
            raise NotationError(
                f"{label[0]} is a label run into a subshell: put a space before it, or write "
                "it in lower case if it is a subshell"
            )
        self.scan.label = label[0].strip(" .")

    def _subshell(self) -> None:
        start = self.at
        head = self._take(_HEAD)
        if not head:
            word = self._word_at(start)
            if word.isascii() and word.isdigit():
                if re.fullmatch(r"[0-9][.,]", self.text[max(start - 2, 0) : start]):
                    raise NotationError(
                        f"{word} has no letter for its subshell, and occupations are whole"
                    )
                raise NotationError(f"{word} has no letter for its subshell")
            raise NotationError(f"{word!r} is not a subshell such as 3d6, or a shell such as 3*8")
        digits, symbol, subscript, sign = head.groups()
        if len(digits) > _LONGEST_NUMBER:
            raise NotationError(f"{digits[:12]}… is too large: n is at most {MAX_N:,}")
        if not digits:
            self._check_unnumbered(start, symbol)
        if self.lower_case and symbol.isupper():
            raise NotationError(
                f"{self._word_at(start)} has a capital among lower-case subshells: write a "
                "subshell in lower case, and a parent term in brackets"
            )
        n, l = int(digits) if digits else None, from_letter(symbol)
        subshell = Subshell(n, l, self._occupation(n, l, sign))
        if not (sign or subscript) and (after := self._take(_SUBSCRIPT)):
            subscript = after[1]
        halves = _with_j(subshell, subscript) if subscript else [(subshell, sign or "")]
        self.scan.words += [Word(*half, self.stretch, bool(subscript)) for half in halves]
        if sign and self._take(_FAC_MOMENTA):
            self.scan.has_parents = True

    def _check_unnumbered(self, start: int, symbol: str) -> None:
        """Keep words, element symbols and Rydberg series from being read as subshells."""
        word, following = self._word_at(start), self.text[start + 1 : start + 2]
        if _SERIES.match(word):
            raise SeriesError(f"{word} names a series, not a subshell: give n as a number")
        if self.scan.words and self.scan.words[-1].subshell.n is not None:
            return  # Refused later, with a message about the missing n.
        if following.isalpha() and not {symbol, following} <= set("spdfg"):
            raise NotationError(f"{word} is not a subshell such as 3d6")
        occupied = following.isdigit() or following in ("^", "(")
        if symbol.isupper() and (not occupied or symbol in "KLMNO"):  # K2 L8 names whole shells.
            raise NotationError(f"{word} is not a subshell such as 3d6")

    def _occupation(self, n: int | None, l: int, sign: str | None) -> int:
        if written := self._take(_WRITTEN):
            return int(written[1] or written[2])
        run = _DIGITS.match(self.text, self.at)
        assert run  # The pattern matches the empty string.
        caret, digits, following = run.groups()
        name = f"{n or ''}{letter(l)}"
        if len(digits) > _LONGEST_NUMBER:
            raise NotationError(f"{name}{digits[:12]}… has too many electrons")
        if caret and not digits:
            raise NotationError(f"{name}^ has no occupation after the ^")
        if sign and self.text[run.end() : run.end() + 1] not in " .,)?" + "(" * bool(digits):
            kind = "a mixture" if sign == "+" else "a transition"
            raise (MixtureError if sign == "+" else NotationError)(
                f"{name}{sign}{self._word_at(self.at)} reads as {kind}, not one configuration: "
                "a relativistic subshell is followed by a space or a dot"
            )
        if following and digits and n is not None:
            digits = self._split(name, l, digits, following, explicit=bool(caret))
        self.at += len(caret) + len(digits)
        self.omits_ones |= not digits
        return int(digits) if digits else 1

    def _split(self, name: str, l: int, digits: str, following: str, explicit: bool) -> str:
        """The part of `digits` that is an occupation, the rest being the next subshell's n."""
        if following.startswith("*") or (self.lower_case and following.isupper()):
            raise NotationError(
                f"{name}{digits}{following} runs a subshell into a shell or a capital label: "
                "put a space between them"
            )
        lowest_n = from_letter(following) + 1
        cuts = [
            cut
            for cut in range(len(digits) - 1, explicit - 1, -1)
            if digits[cut] != "0"
            and lowest_n <= int(digits[cut:]) <= MAX_N
            and (cut < 2 or digits[0] != "0")
            and int(digits[:cut] or 1) <= capacity(l)
        ]
        if not cuts:
            if len(digits) == 1 and not explicit:
                return ""  # The next subshell's own check names the fault.
            raise NotationError(
                f"{name}{digits}{following} cannot be split into an occupation of at most "
                f"{capacity(l)} and an n of at least {lowest_n}"
            )
        occupation, next_n = digits[: cuts[0]], digits[cuts[0] :]
        reading = f"{name}{occupation} {next_n}{following}"
        if occupation == "1" and 0 in cuts:
            # Someone who leaves out ones elsewhere would hardly have written this one.
            self.doubts.append(
                f"{name}{digits}{following} could be {reading} or {name} {digits}{following}: "
                "put a space or a dot between the subshells"
            )
        if len(next_n) > 1 and next_n[-1] != "0" and int(next_n[-1]) >= lowest_n:
            self.scan.notes.append(f"{name}{digits}{following} is read as {reading}")
        return occupation


def _with_j(subshell: Subshell, j: str) -> list[tuple[Subshell, str]]:
    """`2p2<3/2>`: two electrons of j = 3/2. In `5d9<3/2>` it is the one hole that has that j."""
    n, l = subshell.n, subshell.l
    sides = {f"{2 * l - 1}/2": "-", f"{2 * l + 1}/2": "+"}
    if j not in sides:
        allowed = " or ".join(text for text in sides if not text.startswith("-"))
        raise NotationError(f"{subshell}<{j}> does not exist: j is {allowed} in {subshell.name}")
    if l and subshell.occupation == subshell.capacity - 1:
        lower = 2 * l - (sides[j] == "-")
        upper = subshell.occupation - lower
        return [(Subshell(n, l, lower), "-"), (Subshell(n, l, upper), "+")]
    return [(subshell, sides[j])]
