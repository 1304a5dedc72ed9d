"""termdb's own plain spellings of configurations, parentages and terms, as they are printed."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

from termdb.notation.cores import abbreviate
from termdb.notation.term import SUPERSCRIPTS

SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_RAISE = str.maketrans("0123456789", SUPERSCRIPTS)
_LOWER = str.maketrans("0123456789+-", SUBSCRIPTS + "₊₋")
_FLATTEN = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS + "°", "0123456789" * 2 + "*")
_PRINTED_TERM = re.compile(
    rf"((?<![0-9a-z])[{SUPERSCRIPTS}]+(?:[A-Z]|\[[0-9/]+\])[0-9]*°?|\)°)([{SUBSCRIPTS}]+(?:/₂)?)?"
)

_TERM = r"(?P<multiplicity>\d+)(?P<l>[A-Z]|\[[\d/]+\])(?P<number>\d*)(?P<odd>\*?)"
_J = r"(?:<(?P<j>[\d/]+)(?:,(?P<more>[^<>]+))?>)?"
_WHOLE_TERM = re.compile(rf"{_TERM}{_J}")
_PIECE = re.compile(
    rf"[. ]?\((?P<parent>{re.sub(r'[?]P<[a-z]+>', '?:', _TERM + _J)})\)[.]?"
    r"|(?P<shell>\d+)\*(?P<held>\d+)"
    r"|(?P<core>\[[A-Z][a-z]\])"
    r"|(?:(?P<subshell>\d*(?:[a-z]|\[\d+\]))(?P<side>[+-]?)(?P<count>\d*)|(?P<close>\)))"
    rf"{_J}|(?P<gap>[. ])"
)


@dataclass(frozen=True)
class Script:
    """How a medium raises and lowers text, marks odd parity, and leaves a gap."""

    above: Callable[[str], str]
    below: Callable[[str], str]
    odd: str
    gap: str
    empty: str = ""  # What a leading superscript stands on.

    def term(self, text: str) -> str:
        """`2D1*<3/2>`, `2[3/2]*` or `(1/2,3/2)*`."""
        if not (match := _WHOLE_TERM.fullmatch(text)):
            return text.replace("*", self.odd)
        front = self.empty + self.above(match["multiplicity"]) + match["l"] + match["number"]
        return front + self.odd * bool(match["odd"]) + self._j(match)

    def parentage(self, text: str) -> str:
        """A configuration, with any parents, halves of subshells and whole shells."""
        return _PIECE.sub(self._piece, text)

    def _j(self, match: re.Match[str]) -> str:
        more = f"[{match['more']}]" if match["more"] else ""
        return self.below(match["j"]) + more if match["j"] else ""

    def _piece(self, match: re.Match[str]) -> str:
        if match["parent"]:
            return f"({self.term(match['parent'])})"
        if match["shell"]:
            return f"({match['shell']}){self.above(match['held'])}"
        if match["subshell"]:
            count = "" if match["count"] in ("", "1") else self.above(match["count"])
            side = self.below(match["side"]) if match["side"] else ""
            return match["subshell"] + count + side + self._j(match)
        return self.gap if match["gap"] else match["core"] or ")" + self._j(match)


UNICODE = Script(lambda text: text.translate(_RAISE), lambda text: text.translate(_LOWER), "°", " ")
LATEX = Script("^{{{}}}".format, "_{{{}}}".format, r"^{\circ}", r"\,", "{}")


def abbreviate_parentage(text: str) -> str:
    """A parentage with the noble-gas core that it starts with in brackets."""
    words = text.split(".")
    plain = list(takewhile(str.isalnum, words))
    return ".".join([*abbreviate(" ".join(plain)).split(), *words[len(plain) :]])


def flatten_terms(text: str) -> str:
    """A message for a terminal without Unicode: `²P°₃/₂` becomes `2P*<3/2>`."""

    def flat(term: re.Match[str]) -> str:
        return (term[1] + (f"<{term[2]}>" if term[2] else "")).translate(_FLATTEN)

    return _PRINTED_TERM.sub(flat, text).replace("…", "...").replace("ℓ", "l")
