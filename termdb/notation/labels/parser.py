"""From labels as people write them to their parts. Nothing here asks whether one can exist."""

import re
from functools import lru_cache

from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import NotationError
from termdb.notation.labels.parts import Bracket, Mark, Orbital, Pair, Parentage, Token
from termdb.notation.markup import plain
from termdb.notation.momentum import LETTERS, from_letter
from termdb.notation.scanner import Scanner
from termdb.notation.size import abridge
from termdb.notation.term import Term

_J = r"[0-9]{1,6}(?:/2)?"
_SUBSCRIPT = (
    rf"<(?P<j>{_J})(?:,v=(?P<seniority>[0-9]{{1,4}})(?:,a=(?P<repeat>[1-9][0-9]{{0,150}}))?)?>"
)
# NIST's letter in front, as in `a 3P`, orders terms by energy and names no particular repeat.
_TERM = re.compile(
    r"(?:[A-Za-z] ?)?\^?\{?(?P<multiplicity>[1-9][0-9]{0,3})\}?"
    rf"(?:(?P<letter>[{LETTERS.upper()}])|\[(?P<k>{_J})\])(?P<number>[1-9][0-9]{{0,150}}(?![0-9/]))?"
    rf"(?P<odd>[*o]?)(?P<even>e?)(?:<(?P<j>{_J})>|(?P<bare_j>{_J}))?(?P<late_odd>[*o]?)"
)
_PAIR = re.compile(
    rf"\( ?(?P<left>[^(),]+?) ?, ?(?P<right>[^(),]+?) ?\)(?P<odd>[*o]?)(?:<(?P<j>{_J})>)?"
    r"(?P<late_odd>\*?)"
)
_PARITY_ALONE = re.compile(r"e|[0-9]*(?P<odd>\*?)")  # NIST numbers a level with no good name.
_J_ALONE = re.compile(_SUBSCRIPT)
_BETWEEN_SUBSHELLS = re.compile(
    r"(?P<occupation>(?<=[A-Za-z\]>+-])\( ?[0-9]+\))"
    r"|(?P<pair>\([^(),a-z]+,[^(),a-z]+\)\*?(?:<[0-9/]+>)?)"
    r"|\( ?(?P<parent>(?:[A-Za-z] ?)?[0-9^{}]+[A-Z\[][^(). ]*) ?\)(?P<tail>\*?(?:<[0-9/]+>)?)"
    r"|(?<=[). ])(?P<j><[^<>]*>)"
    r"|(?P<bracket>[()])"
)
_TAG = re.compile(r"\.?\((?:[IVX]+|[abc])\)$")  # Tells like levels apart, and says nothing else.
_TOTAL_L = re.compile(rf"(.*\S) +([{LETTERS.upper()}]|\[[0-9]{{2,6}}\])")
_LAST_WORD = re.compile(r"(.*?[^ .])( +[a-zA-Z](?= ))? +([^ .]+)")
_LOWER_CASE_SUBSHELL = re.compile(r"(?<![A-Za-z])[a-z](?![A-Za-z])|[0-9]\[[0-9]+\]")


def _twice(text: str) -> int:
    return int(text[:-2]) if text.endswith("/2") else 2 * int(text)


def _clean(text: str) -> str:
    """Without markup, and without NIST's mark for "tentative"."""
    if len(text) > MAX_CHARACTERS:
        raise NotationError(f"{abridge(text, 20)} is too long for a label")
    return plain(text).replace("?", "").strip()


def _term(match: re.Match[str], past_the_letters: bool) -> Mark:
    two_s, j = int(match["multiplicity"]) - 1, match["j"] or match["bare_j"]
    term: Term | Bracket
    if match["letter"]:
        term = Term(from_letter(match["letter"]), two_s)
    elif past_the_letters and match["k"].isdigit() and int(match["k"]) >= len(LETTERS):
        term = Term(int(match["k"]), two_s)
    else:
        term = Bracket(two_s, _twice(match["k"]))
    number = int(match["number"]) if match["number"] else None
    return Mark(term, number, bool(match["odd"] or match["late_odd"]), _twice(j) if j else None)


@lru_cache(maxsize=1 << 12)
def _mark(text: str, past_the_letters: bool = True) -> Mark:
    if match := _TERM.fullmatch(text):
        return _term(match, past_the_letters)
    if match := _PAIR.fullmatch(text):
        left, right = (
            Mark(two_j=_twice(side)) if re.fullmatch(_J, side) else _mark(side)
            for side in (match["left"], match["right"])
        )
        j = _twice(match["j"]) if match["j"] else None
        return Mark(Pair(left, right), None, bool(match["odd"] or match["late_odd"]), j)
    if match := _J_ALONE.fullmatch(text):
        repeat, seniority = (match[name] and int(match[name]) for name in ("repeat", "seniority"))
        return Mark(None, repeat, False, _twice(match["j"]), seniority)  # type: ignore[arg-type]
    raise NotationError(f"{abridge(text)!r} is not a term such as 4F, 2[3/2] or (7/2,1/2)")


@lru_cache(maxsize=1 << 12)
def read_term(text: str, past_the_letters: bool = True) -> Mark:
    """`a 4F*`, `²D2`, `2[3/2]`, `(7/2,1/2)`, each perhaps with J, or a parity alone.

    With `past_the_letters`, the 25 of `2[25]` is an L that has no letter, rather than a K.
    """
    text = _clean(text)
    if match := _PARITY_ALONE.fullmatch(text):
        return Mark(odd=bool(match["odd"]))
    return _mark(text, past_the_letters)


@lru_cache(maxsize=1 << 12)
def _orbitals(text: str) -> tuple[Orbital, ...]:
    scan = Scanner(text).run()
    if scan.shells:
        raise NotationError(f"{scan.shells[0]} is a whole shell, whose levels have no names")
    # As in GRASP, 3d beside 3d- is 3d+.
    split = {w.subshell.name for w in scan.words if w.side == "-" and not w.subscript}
    return tuple(
        Orbital(w.subshell, w.side or "+" * (w.subshell.name in split and bool(w.subshell.n)))
        for w in scan.words
    )


@lru_cache(maxsize=1 << 12)
def read_parentage(text: str) -> Parentage:
    """A configuration in any spelling, with its parents in their places."""
    text, l = _TAG.sub("", _clean(text)), None
    if total := _TOTAL_L.fullmatch(text):
        text, l = total[1], from_letter(total[2])
    tokens: list[Token] = []
    at = depth = 0
    for match in _BETWEEN_SUBSHELLS.finditer(text):
        if match["occupation"]:
            continue
        tokens += _orbitals(text[at : match.start()])
        at = match.end()
        if bracket := match["bracket"]:
            tokens.append("(" if bracket == "(" else ")")
            depth += 1 if bracket == "(" else -1
        else:
            tokens.append(_mark(match["pair"] or match["j"] or match["parent"] + match["tail"]))
        if depth < 0:
            break
    tokens += _orbitals(text[at:])
    if depth or not isinstance(next((t for t in tokens if t != "("), None), Orbital):
        raise NotationError(f"{abridge(text)!r} is not a configuration with its parents")
    return Parentage(tuple(tokens), l)


def says_even(term: str) -> bool:
    """As `4Se` does. Most terms of even parity have no mark, and so say nothing."""
    term = _clean(term)
    return term == "e" or bool((match := _TERM.fullmatch(term)) and match["even"])


def split_term(text: str) -> tuple[str, str]:
    """The parentage and the term of `3d6(5D)4s a 6D`. Without a term the second is empty."""
    text = _clean(text)
    if match := _LAST_WORD.fullmatch(text):
        parentage, letter, last = match.groups("")
        if letter.isupper() and "[" in last:  # The L of LK coupling; else NIST's letter.
            parentage += letter
        term = _TERM.fullmatch(last)
        if term and term["letter"]:  # In text that is all capitals, 3P is a subshell.
            is_term = bool(_LOWER_CASE_SUBSHELL.search(parentage))
        elif term:  # And 30[25] may be one.
            is_term = "(" in parentage or not re.fullmatch(r"[0-9]+\[[0-9]+\][0-9]*", last)
        else:
            is_term = bool(_PAIR.fullmatch(last))
        if is_term:
            return parentage, last
    return text, ""


def read_label(parentage: str, term: str) -> tuple[Parentage, Mark]:
    """Both halves of a name. Only a parent's J or a total L makes the 25 of `2[25]` a K."""
    parents = read_parentage(parentage)
    uses_k = "[" in term and (parents.l is not None or "<" in str(parents))
    return parents, read_term(term, not uses_k)
