"""Typeset termdb's plain spellings of configurations, parentages and terms in Unicode or LaTeX."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

from termdb.notation.cores import abbreviate
from termdb.notation.term import SUBSCRIPTS as SUBSCRIPTS
from termdb.notation.term import SUPERSCRIPTS, TO_SUPERSCRIPTS

_TO_SUBSCRIPTS = str.maketrans("0123456789+-", SUBSCRIPTS + "₊₋")
_TO_ASCII = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS + "°", "0123456789" * 2 + "*")

_UNICODE_TERM = re.compile(
    r"(?P<term>"
    r"(?<![0-9a-z])"  # Superscripts after a subshell are its occupation.
    rf"[{SUPERSCRIPTS}]+(?:[A-Z]|\[[0-9/]+\])[0-9]*°?"  # ²D1° or ²[3/2]°
    r"|\)°"  # or the end of (1/2,3/2)°
    r")"
    rf"(?P<j>[{SUBSCRIPTS}]+(?:/₂)?)?"
)
_OPTIONAL_J = (
    r"(?:<(?P<j>[\d/]+)"  # <3/2>
    r"(?:,(?P<other_numbers>[^<>]+))?>)?"  # or <2,v=4>
)
_PLAIN_TERM = re.compile(
    r"(?P<multiplicity>\d+)"
    r"(?P<l>[A-Z]|\[[\d/]+\])"  # L, or K in square brackets
    r"(?P<term_index>\d*)"
    r"(?P<odd>\*?)" + _OPTIONAL_J
)
# The same without names, since the expression below has its own group for J.
_PARENT_TERM = r"\d+(?:[A-Z]|\[[\d/]+\])\d*\*?(?:<[\d/]+(?:,[^<>]+)?>)?"
_PART_OF_PARENTAGE = re.compile(
    rf"[. ]?\((?P<parent>{_PARENT_TERM})\)[.]?"  # .(5D).
    r"|(?P<shell>\d+)\*(?P<shell_occupation>\d+)"  # 3*8
    r"|(?<=[a-z\]])\)(?P<shared>\d+)(?= |$)"  # the end of (3d 4s)7
    r"|(?P<core>\[[A-Z][a-z]\])"  # [Ar]
    r"|(?:(?P<subshell>\d*(?:[a-z]|\[\d+\]))(?P<side>[+-]?)(?P<occupation>\d*)"  # 3d6 or 2p-1
    r"|\))"  # or the bracket that closes a group
    rf"{_OPTIONAL_J}"  # either of which may have a J
    r"|(?P<gap>[. ])"
)


@dataclass(frozen=True)
class Script:
    """The way in which one medium, such as LaTeX, sets spectroscopic notation.

    Attributes
    ----------
    above, below : callable
        Functions that set text as a superscript, and as a subscript.
    odd : str
        The mark of odd parity.
    gap : str
        The space between two subshells.
    empty : str
        What a superscript is attached to when nothing stands before it.
    """

    above: Callable[[str], str]
    below: Callable[[str], str]
    odd: str
    gap: str
    empty: str = ""

    def term(self, text: str) -> str:
        """Typeset a term such as `2D1*<3/2>`, `2[3/2]*` or `(1/2,3/2)*`."""
        match = _PLAIN_TERM.fullmatch(text)
        if not match:
            return text.replace("*", self.odd)
        multiplicity = self.empty + self.above(match["multiplicity"])
        parity_mark = self.odd if match["odd"] else ""
        return multiplicity + match["l"] + match["term_index"] + parity_mark + self._j(match)

    def parentage(self, text: str) -> str:
        """Typeset a configuration, with any parent terms, jj subshells and whole shells."""
        return _PART_OF_PARENTAGE.sub(self._part, text)

    def _j(self, match: re.Match[str]) -> str:
        if not match["j"]:
            return ""
        text = self.below(match["j"])
        if match["other_numbers"]:
            text += f"[{match['other_numbers']}]"
        return text

    def _part(self, match: re.Match[str]) -> str:
        if match["parent"]:
            return f"({self.term(match['parent'])})"
        if match["shell"]:
            return f"({match['shell']}){self.above(match['shell_occupation'])}"
        if match["shared"]:
            return ")" + self.above(match["shared"])
        if match["subshell"]:
            text = match["subshell"]
            if match["occupation"] not in ("", "1"):
                text += self.above(match["occupation"])
            if match["side"]:
                text += self.below(match["side"])
            return text + self._j(match)
        if match["gap"]:
            return self.gap
        if match["core"]:
            return match["core"]
        return ")" + self._j(match)


UNICODE = Script(
    above=lambda text: text.translate(TO_SUPERSCRIPTS),
    below=lambda text: text.translate(_TO_SUBSCRIPTS),
    odd="°",
    gap=" ",
)
LATEX = Script(
    above=lambda text: "^{" + text + "}",
    below=lambda text: "_{" + text + "}",
    odd=r"^{\circ}",
    gap=r"\,",
    empty="{}",
)


def abbreviate_parentage(text: str) -> str:
    """Shorten a parentage by writing the noble-gas core at its start in brackets."""
    words = text.split(".")
    leading_subshells = list(takewhile(str.isalnum, words))
    rest = words[len(leading_subshells) :]
    shortened = abbreviate(" ".join(leading_subshells)).split()
    return ".".join(shortened + rest)


def flatten_terms(text: str) -> str:
    """Rewrite a message for a terminal without Unicode: `²P°₃/₂` becomes `2P*<3/2>`."""
    text = _UNICODE_TERM.sub(_term_in_ascii, text)
    return text.replace("…", "...").replace("ℓ", "l")


def _term_in_ascii(match: re.Match[str]) -> str:
    text = match["term"]
    if match["j"]:
        text += f"<{match['j']}>"
    return text.translate(_TO_ASCII)
