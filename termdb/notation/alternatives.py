"""Expand alternatives such as `4f4 (6s,6p)` into the text of each configuration.

The text has been through `markup.plain`, which has turned `{6s,6p}` into `(6s,6p)`.
"""

import re
from typing import NamedTuple

from termdb.common.limits import MAX_ALTERNATIVES
from termdb.errors import LimitError, NotationError
from termdb.notation.scanner import Scanner

# A comma in angle brackets, as in <2,v=4>, separates nothing.
_BRACKET_OR_COMMA = re.compile(r"<[^<>]*>|[(),]")
_BEGINS_WITH_SUBSHELL = re.compile(r"[ .(]*(?:[0-9]*[a-z]|[0-9]+\*[0-9]|[0-9]*\[)")
_NAMES_A_J = re.compile(r"<[0-9]")
_OCCUPATION_AFTER_BRACKET = re.compile(r"\^\{?([0-9]+)\}?|([0-9]+)(?![0-9A-Za-z\[*])")


class Expansion(NamedTuple):
    """The text of each configuration, and a sentence for each bracket that is no alternatives."""

    texts: list[str]
    notes: list[str]


class _CommaBracket(NamedTuple):
    """A pair of brackets with commas between subshells, and the text around it."""

    before: str
    choices: list[str]
    after: str

    def __str__(self) -> str:
        return f"({','.join(self.choices)})"

    def with_only(self, content: str) -> str:
        # The dots keep a lone subshell from being taken for a parent term.
        return f"{self.before}(.{content}.){self.after}"


def expand_alternatives(text: str) -> Expansion:
    """Return a text for each way to choose from every bracket of alternatives."""
    texts = []
    notes = []
    n_texts = 1
    unexpanded = [text]
    while unexpanded:
        current = unexpanded.pop()
        bracket = _first_comma_bracket(current)
        if bracket is None:
            texts.append(current)
            continue
        reason = _why_no_alternatives(bracket)
        if reason:
            notes.append(f"{bracket} is read as subshells of one configuration, because {reason}")
            unexpanded.append(bracket.with_only(" ".join(bracket.choices)))
            continue
        _refuse_occupation_after(bracket)
        unexpanded += map(bracket.with_only, reversed(bracket.choices))
        n_texts += len(bracket.choices) - 1
        if n_texts > MAX_ALTERNATIVES:
            raise LimitError(f"its alternatives are past the limit of {MAX_ALTERNATIVES:,}")
    return Expansion(texts, list(dict.fromkeys(notes)))


def without_grouping(text: str) -> str:
    """Drop the brackets that an expansion has around each choice, which a label does not take."""
    return text.replace("(.", ".").replace(".)", ".").strip(" .")


def _first_comma_bracket(text: str) -> _CommaBracket | None:
    """Return the first bracket to close that has commas between subshells, or None."""
    # Each open bracket has its own position, and then those of its commas.
    open_brackets: list[list[int]] = []
    for mark in _BRACKET_OR_COMMA.finditer(text):
        if mark[0] == "(":
            open_brackets.append([mark.start()])
        elif mark[0] == "," and open_brackets:
            open_brackets[-1].append(mark.start())
        elif mark[0] == ")" and open_brackets:
            starts = open_brackets.pop()
            if len(starts) == 1:
                continue
            ends = [*starts[1:], mark.start()]
            choices = [text[start + 1 : end] for start, end in zip(starts, ends, strict=True)]
            filled = [choice for choice in choices if choice.strip(" .")]
            bracket = _CommaBracket(text[: starts[0]], filled, text[mark.end() :])
            if _separates_subshells(bracket, all_capitals=text.isupper()):
                return bracket
    return None


def _separates_subshells(bracket: _CommaBracket, all_capitals: bool) -> bool:
    """Return whether a bracket is neither a pair of momenta, nor electrons that couple to a J."""
    if len(bracket.choices) < 2 or bracket.after.startswith(("<", "*")):
        return False
    choices = [choice.lower() if all_capitals else choice for choice in bracket.choices]
    return all(map(_BEGINS_WITH_SUBSHELL.match, choices))


def _why_no_alternatives(bracket: _CommaBracket) -> str | None:
    if _NAMES_A_J.search(str(bracket)):
        return "a j in angle brackets shows that they are coupled"
    if len(set(map(_count_electrons, bracket.choices))) > 1:
        return "alternatives would have equal numbers of electrons"
    return None


def _refuse_occupation_after(bracket: _CommaBracket) -> None:
    occupation = _OCCUPATION_AFTER_BRACKET.match(bracket.after)
    if occupation:
        electrons = occupation[1] or occupation[2]
        names = " ".join(choice.strip() for choice in bracket.choices)
        raise NotationError(
            f"a comma separates alternatives, which take no occupation. To share {electrons} "
            f"among the subshells, write ({names}){electrons}"
        )


def _count_electrons(text: str) -> int:
    scan = Scanner(text).run()
    in_subshells = sum(word.subshell.occupation for word in scan.words)
    return in_subshells + sum(shell.occupation for shell in scan.shells)
