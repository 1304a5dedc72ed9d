"""Read a label, as people write it, into its parts. Nothing here asks whether it can exist."""

import re
from functools import lru_cache

from termdb.errors import NotationError
from termdb.notation.labels.parts import LabelSubshell, Parentage, ParentageItem, QuantumNumbers
from termdb.notation.labels.terms import (
    LS_OR_K_TERM,
    PAIR_TERM,
    clean_label_text,
    read_quantum_numbers,
    read_term,
)
from termdb.notation.momentum import LETTERS, from_letter
from termdb.notation.scanner import Scanner
from termdb.notation.size import abridge

_BETWEEN_SUBSHELLS = re.compile(
    r"(?P<occupation>(?<=[A-Za-z\]>+-])\( ?[0-9]+\))"  # The (6) of 3d(6), which is no parent.
    r"|(?P<pair>\([^(),a-z]+,[^(),a-z]+\)\*?(?:<[0-9/]+>)?)"  # (7/2,1/2)<3>
    r"|\( ?(?P<parent>(?:[A-Za-z] ?)?[0-9^{}]+[A-Z\[][^(). ]*) ?\)"  # (a 3P<2>)
    r"(?P<after_parent>\*?(?:<[0-9/]+>)?)"  # Its parity or J, where they follow the bracket.
    r"|(?<=[). ])(?P<j><[^<>]*>)"  # The <2> of (2p2<3/2>)<2>.
    r"|(?P<bracket>[()])"
)
# An ending such as (II) or (a) tells similar levels apart, and gives no quantum number.
_TAG = re.compile(r"\.?\((?:[IVX]+|[abc])\)$")
_ENDS_WITH_TOTAL_L = re.compile(rf"(?P<rest>.*\S) +(?P<l>[{LETTERS.upper()}]|\[[0-9]{{2,6}}\])")
_LAST_WORD = re.compile(r"(?P<rest>.*?[^ .])(?P<letter> +[a-zA-Z](?= ))? +(?P<word>[^ .]+)")
_SURE_SUBSHELL = re.compile(r"(?<![A-Za-z])[a-z](?![A-Za-z])|[0-9]\[[0-9]+\]")
_SUBSHELL_PAST_THE_LETTERS = re.compile(r"[0-9]+\[[0-9]+\][0-9]*")


def read_label(parentage: str, term: str) -> tuple[Parentage, QuantumNumbers]:
    """Read the parentage and the term of a label.

    The 25 of `2[25]` is an L, unless a parent's J or a total L shows that it is a K.
    """
    parents = read_parentage(parentage)
    has_k = "[" in term and (parents.total_l is not None or "<" in str(parents))
    return parents, read_term(term, not has_k)


@lru_cache(maxsize=1 << 12)
def read_parentage(text: str) -> Parentage:
    """Read a configuration in any spelling, and keep its parents and brackets in their places."""
    text = _TAG.sub("", clean_label_text(text))
    total_l = None
    ending = _ENDS_WITH_TOTAL_L.fullmatch(text)
    if ending:
        text = ending["rest"]
        total_l = from_letter(ending["l"])

    items: list[ParentageItem] = []
    position = 0
    open_brackets = 0
    for match in _BETWEEN_SUBSHELLS.finditer(text):
        if match["occupation"]:
            continue
        items += _read_subshells(text[position : match.start()])
        position = match.end()
        if match["bracket"] == "(":
            items.append("(")
            open_brackets += 1
        elif match["bracket"] == ")":
            items.append(")")
            open_brackets -= 1
        elif match["parent"]:
            items.append(read_quantum_numbers(match["parent"] + match["after_parent"]))
        else:
            items.append(read_quantum_numbers(match["pair"] or match["j"]))
        if open_brackets < 0:
            break
    items += _read_subshells(text[position:])

    first_item = next((item for item in items if item != "("), None)
    if open_brackets or not isinstance(first_item, LabelSubshell):
        raise NotationError(f"{abridge(text)!r} is not a configuration with its parents")
    return Parentage(tuple(items), total_l)


@lru_cache(maxsize=1 << 12)
def _read_subshells(text: str) -> tuple[LabelSubshell, ...]:
    scan = Scanner(text).run()
    if scan.shells:
        raise NotationError(f"{scan.shells[0]} is a whole shell, whose levels have no names")
    with_minus = {
        word.subshell.name for word in scan.words if word.side == "-" and not word.subscript
    }
    subshells = []
    for word in scan.words:
        side = word.side
        if not side and with_minus and word.subshell.n and word.subshell.name in with_minus:
            side = "+"  # As in GRASP, 3d beside 3d- is 3d+.
        subshells.append(LabelSubshell.of(word.subshell, side))
    return tuple(subshells)


def split_term(text: str) -> tuple[str, str]:
    """Split text such as `3d6(5D)4s a 6D` into its parentage and its term, which may be empty."""
    text = clean_label_text(text)
    match = _LAST_WORD.fullmatch(text)
    if not match:
        return text, ""
    parentage = match["rest"]
    last_word = match["word"]
    letter = match["letter"] or ""
    # A capital before a K term is the L of LK coupling. Any other letter is NIST's, and is dropped.
    if letter.isupper() and "[" in last_word:
        parentage += letter
    if _is_term(last_word, parentage):
        return parentage, last_word
    return text, ""


def _is_term(last_word: str, parentage: str) -> bool:
    """Return whether the last word of a label is its term, and not one more subshell."""
    match = LS_OR_K_TERM.fullmatch(last_word)
    if not match:
        return bool(PAIR_TERM.fullmatch(last_word))
    if match["letter"]:
        # In text that is all capitals, 3P is a subshell.
        return bool(_SURE_SUBSHELL.search(parentage))
    # 30[25] is a subshell, unless it follows a parent.
    return "(" in parentage or not _SUBSHELL_PAST_THE_LETTERS.fullmatch(last_word)
