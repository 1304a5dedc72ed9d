"""Cut the text of a configuration into subshells, shells, cores and labels.

The scanner reports what is written, in the order in which it is written. `parser.py` makes values
of that, and `tokens.py` has the regular expressions.
"""

import re
from dataclasses import dataclass, field

from termdb.common.limits import MAX_N
from termdb.errors import NotationError
from termdb.notation import tokens
from termdb.notation.cores import CORES
from termdb.notation.momentum import LETTERS, from_letter, letter
from termdb.notation.run_together import split_digits
from termdb.notation.subshell import Subshell, from_canonical
from termdb.notation.superconfiguration import Shell
from termdb.notation.supershell import Supershell

_X_RAY_SHELLS = "KLMNO"  # As in K2 L8.
_COMMON_LETTERS = frozenset("spdfg")


class MixtureError(NotationError):
    """The text joins several configurations with a plus sign."""


class AlternativesError(NotationError):
    """The text names several configurations where one is needed."""


class SeriesError(NotationError):
    """The text has a subshell such as `nd`, which stands for every n."""


@dataclass(frozen=True, slots=True)
class Word:
    """One subshell as it is written.

    Attributes
    ----------
    subshell : Subshell
        The subshell, with the electrons of this word alone.
    side : str
        "-" for j = ℓ − 1/2, "+" for j = ℓ + 1/2, or "" if no j is written.
    section : int
        How many brackets and parent terms stand before the word. A subshell may be written again
        in another section.
    subscript : bool
        Whether j is written as a number, as in `2p<3/2>`.
    after_comma : bool
        Whether a comma stands between this word and the one before it.
    """

    subshell: Subshell
    side: str = ""
    section: int = 0
    subscript: bool = False
    after_comma: bool = False


@dataclass
class Scan:
    """All that the scanner found in one text.

    Attributes
    ----------
    words : list of Word
        The subshells, with cores expanded.
    shells : list of Shell or Supershell
        The whole shells, such as `3*8`, and the supershells, such as `(3d 4s)7`.
    notes : list of str
        A sentence for each choice that may surprise the user.
    has_parents : bool
        Whether parent terms or coupled momenta were passed over.
    label : str
        The term that ends the text, or "" if there is none.
    """

    words: list[Word] = field(default_factory=list)
    shells: list[Shell | Supershell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    has_parents: bool = False
    label: str = ""


class Scanner:
    """A scanner reads one text from left to right, and refuses whatever has two readings."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.scan = Scan()
        self.open_brackets = 0
        self.section = 0
        # Among lower-case subshells a capital is a label. In all-capital text it is a subshell.
        subshells_only = tokens.PARENT_TERM.sub("", tokens.CORE.sub("", text))
        self.has_lower_case = any(map(str.islower, subshells_only))
        self.omits_ones = False  # Whether some occupation of 1 is left out.
        self.ambiguities: list[str] = []

    def run(self) -> Scan:
        """Scan the whole text, and return what it holds."""
        while self.position < len(self.text):
            if not self._take(tokens.SEPARATOR):
                self._scan_next_item()
        if self.open_brackets:
            raise NotationError("a bracket is opened and never closed")
        # Someone who leaves out a 1 elsewhere may not have meant the 1 of 4s15p as an occupation.
        if self.ambiguities and self.omits_ones:
            raise NotationError(self.ambiguities[0])
        return self.scan

    def _take(self, token: re.Pattern[str]) -> re.Match[str] | None:
        """Match the token at the current position, and move past it if it is there."""
        match = token.match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def _word_at(self, start: int) -> str:
        """Return the text from `start` up to the next separator."""
        return tokens.SEPARATOR.split(self.text[start:], maxsplit=1)[0]

    def _scan_next_item(self) -> None:
        character = self.text[self.position]
        # A parent term, a label or a question mark only makes sense after some electrons.
        after_electrons = bool(self.scan.words or self.scan.shells)
        if character == "[" and self._take_core():
            return
        if character in "(<" and after_electrons and self._take_parent():
            self.scan.has_parents = True
            self.section += 1
        elif character == "(":
            if not self._take_supershell():
                self._open_group(after_electrons)
        elif character == ")":
            self._close_group()
        elif character == "?" and after_electrons and self._is_last_character():
            self.position += 1  # This is NIST's mark for "tentative".
        elif character == "+":
            raise MixtureError("+ joins a mixture of configurations: give them one at a time")
        else:
            shell = self._take(tokens.SHELL)
            if shell:
                self.scan.shells.append(Shell(int(shell["n"]), int(shell["occupation"])))
            elif not (after_electrons and self._take_final_label()):
                self._scan_subshell()

    def _is_last_character(self) -> bool:
        return not self.text[self.position + 1 :].strip(" .")

    def _take_supershell(self) -> bool:
        """Add a supershell such as (3d 4s)7, and return whether there was one."""
        written = self._take(tokens.SUPERSHELL)
        if not written:
            return False
        if self.has_lower_case and any(map(str.isupper, written["names"])):
            raise NotationError(f"{written[0]} has a capital: write its subshells in lower case")
        names = tokens.NAME_IN_SUPERSHELL.findall(written["names"])
        subshells = [(int(n), from_letter(symbol)) for n, symbol in names]
        supershell = Supershell(subshells, int(written["in_braces"] or written["bare"]))
        first_n, _ = supershell.subshells[0]
        if supershell.subshells == tuple((first_n, l) for l in range(first_n)):
            self.scan.shells.append(Shell(first_n, supershell.occupation))
        else:
            self.scan.shells.append(supershell)
        return True

    def _open_group(self, after_electrons: bool) -> None:
        """Move past a bracket that opens a group of subshells, not a parent term."""
        lone_subshell = tokens.BRACKETED_SUBSHELL.match(self.text, self.position)
        if lone_subshell and after_electrons:
            note = f"{lone_subshell[0]} is read as a subshell: a term has a capital"
            self.scan.notes.append(note)
        doubtful = tokens.SUPERSHELL_RUN_TOGETHER.match(self.text, self.position)
        if doubtful:
            bracket, electrons, following = doubtful.groups()
            self.scan.notes.append(
                f"{doubtful[0]} is read with the subshell {electrons}{following}: for a "
                f"supershell, write {bracket}{electrons} {following}"
            )
        self.open_brackets += 1
        self.section += 1
        self.position += 1

    def _close_group(self) -> None:
        """Move past the bracket that closes a group of subshells."""
        if not self.open_brackets:
            raise NotationError("a bracket is closed that was never opened")
        self.open_brackets -= 1
        self.section += 1
        self.position += 1

    def _take_core(self) -> bool:
        """Add the subshells of a core such as [Ar], and return whether there was one."""
        core = self._take(tokens.CORE)
        if not core:
            return False
        symbol = core["symbol"]
        if symbol.title() not in CORES:
            known = ", ".join(f"[{name}]" for name in CORES)
            raise NotationError(f"[{symbol}] is not a core: those are {known}")
        for word in CORES[symbol.title()].split():
            self.scan.words.append(Word(from_canonical(word), "", self.section))
        return True

    def _take_parent(self) -> bool:
        """Move past a parent term or a coupled J, and return whether there was one."""
        if self._take(tokens.COUPLED_MOMENTA) or self._take(tokens.TERM_INDEX):
            return True
        term = self._take(tokens.PARENT_TERM)
        if not term:
            return False
        if self._could_be_subshell(term):
            raise NotationError(
                f"{term[0]} could be a parent term or a subshell: leave a term out, and write "
                "a subshell in lower case without brackets"
            )
        return True

    def _could_be_subshell(self, term: re.Match[str]) -> bool:
        """Return whether a parent term, such as (30[25]) or (4F<5/2>), is also a valid subshell."""
        if term["l"] and "*" not in term[0]:
            n = int(term["multiplicity"].strip("^{}"))
            return n > int(term["l"])
        if self.has_lower_case:
            return False
        parts = tokens.TERM_OR_JJ_SUBSHELL.fullmatch(term[0])
        if not parts or parts["letter"].lower() not in LETTERS:
            return False
        n, l = int(parts["number"]), from_letter(parts["letter"])
        return n > l and int(parts["two_j"]) in (2 * l - 1, 2 * l + 1)

    def _take_final_label(self) -> bool:
        """Record a label that ends the text, and return whether there was one."""
        label = self._take(tokens.FINAL_TERM if self.has_lower_case else tokens.FINAL_L_AS_LETTER)
        if not label and self.scan.has_parents:
            label = self._take(tokens.FINAL_L_AS_NUMBER)
        if not label:
            return False
        if self.text[label.start() - 1].isalnum():
            raise NotationError(
                f"{label[0]} is a label run into a subshell: put a space before it, or write "
                "it in lower case if it is a subshell"
            )
        self.scan.label = label[0].strip(" .")
        return True

    def _scan_subshell(self) -> None:
        start = self.position
        name = self._take(tokens.SUBSHELL_NAME)
        if not name:
            raise NotationError(self._why_no_subshell(start))
        n_digits, symbol, j, sign = name.groups()
        if len(n_digits) > tokens.LONGEST_NUMBER:
            raise NotationError(f"{n_digits[:12]}… is too large: n is at most {MAX_N:,}")
        if not n_digits:
            self._check_subshell_without_n(start, symbol)
        if self.has_lower_case and symbol.isupper():
            raise NotationError(
                f"{self._word_at(start)} has a capital among lower-case subshells: write a "
                "subshell in lower case, and a parent term in brackets"
            )
        n = int(n_digits) if n_digits else None
        l = from_letter(symbol)
        subshell = Subshell(n, l, self._scan_occupation(n, l, sign))

        if not sign and not j:
            j_after_occupation = self._take(tokens.J_SUBSCRIPT)
            if j_after_occupation:
                j = j_after_occupation[1]
        if j:
            self.scan.words += _words_with_j(subshell, j, self.section)
        else:
            after_comma = self.text[:start].rstrip(" .(").endswith(",")
            word = Word(subshell, sign or "", self.section, after_comma=after_comma)
            self.scan.words.append(word)
        if sign and self._take(tokens.FAC_MOMENTA):
            self.scan.has_parents = True

    def _why_no_subshell(self, start: int) -> str:
        word = self._word_at(start)
        if not (word.isascii() and word.isdigit()):
            return f"{word!r} is not a subshell such as 3d6, or a shell such as 3*8"
        two_before = self.text[max(start - 2, 0) : start]
        if tokens.DIGIT_AND_DECIMAL_MARK.fullmatch(two_before):
            return f"{word} has no letter for its subshell, and occupations are whole numbers"
        return f"{word} has no letter for its subshell"

    def _check_subshell_without_n(self, start: int, symbol: str) -> None:
        """Keep English words, element symbols and Rydberg series from being read as subshells."""
        word = self._word_at(start)
        if tokens.RYDBERG_SERIES.match(word):
            raise SeriesError(f"{word} names a series, not a subshell: give n as a number")
        if self.scan.words and self.scan.words[-1].subshell.n is not None:
            return  # The text is refused later, with a message about the missing n.
        following = self.text[start + 1 : start + 2]
        looks_like_word = following.isalpha() and not {symbol, following} <= _COMMON_LETTERS
        has_occupation = following.isdigit() or following in ("^", "(")
        looks_like_element = symbol.isupper() and not has_occupation
        if looks_like_word or looks_like_element or symbol in _X_RAY_SHELLS:
            raise NotationError(f"{word} is not a subshell such as 3d6")

    def _scan_occupation(self, n: int | None, l: int, sign: str | None) -> int:
        """Move past the occupation that follows a subshell's name, and return it."""
        enclosed = self._take(tokens.ENCLOSED_OCCUPATION)
        if enclosed:
            return int(enclosed[1] or enclosed[2])
        bare = tokens.BARE_OCCUPATION.match(self.text, self.position)
        assert bare  # The expression also matches the empty string.
        caret, digits, following = bare.groups()
        name = f"{n or ''}{letter(l)}"
        if len(digits) > tokens.LONGEST_NUMBER:
            raise NotationError(f"{name}{digits[:12]}… has too many electrons")
        if caret and not digits:
            raise NotationError(f"{name}^ has no occupation after the ^")
        if sign:
            self._check_sign_means_j(name, sign, digits, bare.end())
        if following and digits and n is not None:
            if following.startswith("*") or (self.has_lower_case and following.isupper()):
                raise NotationError(
                    f"{name}{digits}{following} runs a subshell into a shell or a capital label: "
                    "put a space between them"
                )
            digits = split_digits(
                name,
                l,
                digits,
                following,
                has_caret=bool(caret),
                notes=self.scan.notes,
                ambiguities=self.ambiguities,
            )
        self.position += len(caret) + len(digits)
        if not digits:
            self.omits_ones = True
            return 1
        return int(digits)

    def _check_sign_means_j(self, name: str, sign: str, digits: str, end: int) -> None:
        """Refuse a sign that joins two things, as in the mixture 5d+4f or the transition 3d-4p."""
        following = self.text[end : end + 1]
        ends_subshell = following in ("", " ", ".", ",", ")", "?")
        opens_fac_momenta = following == "(" and digits != ""
        if ends_subshell or opens_fac_momenta:
            return
        written = f"{name}{sign}{self._word_at(self.position)}"
        rule = "a relativistic subshell is followed by a space or a dot"
        if sign == "+":
            raise MixtureError(f"{written} reads as a mixture, not one configuration: {rule}")
        raise NotationError(f"{written} reads as a transition, not one configuration: {rule}")


def _words_with_j(subshell: Subshell, j: str, section: int) -> list[Word]:
    """Return the words for a subshell whose j is written as a number.

    `2p2<3/2>` is two electrons of j = 3/2. In a subshell with one hole, such as `5d9<3/2>`, it is
    the hole that has this j, so there are electrons of both j.
    """
    n, l = subshell.n, subshell.l
    side_of_j = {f"{2 * l - 1}/2": "-", f"{2 * l + 1}/2": "+"}
    if j not in side_of_j:
        allowed = " or ".join(side_of_j) if l > 0 else "1/2"
        raise NotationError(f"{subshell}<{j}> does not exist: j is {allowed} in {subshell.name}")
    side = side_of_j[j]
    has_one_hole = l > 0 and subshell.occupation == subshell.capacity - 1
    if not has_one_hole:
        return [Word(subshell, side, section, subscript=True)]
    lower = 2 * l - 1 if side == "-" else 2 * l
    upper = subshell.occupation - lower
    return [
        Word(Subshell(n, l, lower), "-", section, subscript=True),
        Word(Subshell(n, l, upper), "+", section, subscript=True),
    ]
