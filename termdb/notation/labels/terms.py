"""Read the term of a label, or of a parent, in any coupling. The term need not exist."""

import re
from functools import lru_cache

from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import NotationError
from termdb.notation.labels.parts import KTerm, PairTerm, QuantumNumbers
from termdb.notation.markup import plain
from termdb.notation.momentum import LETTERS, from_letter
from termdb.notation.size import abridge
from termdb.notation.term import Term

_J = r"[0-9]{1,6}(?:/2)?"
_TERM_INDEX = r"[1-9][0-9]{0,150}"

# An LS term or a K term: `a 4F*`, `2D1`, `3Pe`, `2[3/2]*<1>` or `2P3/2`.
LS_OR_K_TERM = re.compile(
    r"(?:[A-Za-z] ?)?"  # NIST's letter, which only orders terms by energy.
    r"\^?\{?(?P<multiplicity>[1-9][0-9]{0,3})\}?"
    rf"(?:(?P<letter>[{LETTERS.upper()}])|\[(?P<k>{_J})\])"
    rf"(?P<term_index>{_TERM_INDEX}(?![0-9/]))?"
    r"(?P<odd>[*o]?)(?P<even>e?)"
    rf"(?:<(?P<j>{_J})>|(?P<bare_j>{_J}))?"
    r"(?P<odd_after_j>[*o]?)"
)
# `(7/2,1/2)*<3>`.
PAIR_TERM = re.compile(
    r"\( ?(?P<left>[^(),]+?) ?, ?(?P<right>[^(),]+?) ?\)"
    rf"(?P<odd>[*o]?)(?:<(?P<j>{_J})>)?(?P<odd_after_j>\*?)"
)
# The J of a group in jj coupling: `<4>`, `<4,v=2>` or `<4,v=4,a=1>`.
_J_ALONE = re.compile(
    rf"<(?P<j>{_J})(?:,v=(?P<seniority>[0-9]{{1,4}})(?:,a=(?P<term_index>{_TERM_INDEX}))?)?>"
)
# NIST gives a level that has no good name only a number and its parity, such as `12*`.
_PARITY_ALONE = re.compile(r"e|[0-9]*(?P<odd>\*?)")


def clean_label_text(text: str) -> str:
    """Return the text without markup, and without the `?` by which NIST marks a doubt."""
    if len(text) > MAX_CHARACTERS:
        raise NotationError(f"{abridge(text, 20)} is too long for a label")
    return plain(text).replace("?", "").strip()


@lru_cache(maxsize=1 << 12)
def read_term(text: str, brackets_may_hold_l: bool = True) -> QuantumNumbers:
    """Read a term such as `a 4F*`, `²D2`, `2[3/2]` or `(7/2,1/2)`, or a parity alone.

    A J may follow the term. An L that is too large to have a letter is written like a K, as in
    `2[25]`. It is read as an L if `brackets_may_hold_l`.
    """
    text = clean_label_text(text)
    parity = _PARITY_ALONE.fullmatch(text)
    if parity:
        return QuantumNumbers(odd=bool(parity["odd"]))
    return read_quantum_numbers(text, brackets_may_hold_l)


@lru_cache(maxsize=1 << 12)
def read_quantum_numbers(text: str, brackets_may_hold_l: bool = True) -> QuantumNumbers:
    """Read a term, or a J alone in angle brackets, from text that has no markup."""
    match = LS_OR_K_TERM.fullmatch(text)
    if match:
        return _read_ls_or_k_term(match, brackets_may_hold_l)
    match = PAIR_TERM.fullmatch(text)
    if match:
        pair = PairTerm(_read_side(match["left"]), _read_side(match["right"]))
        return QuantumNumbers(pair, odd=_is_marked_odd(match), two_j=_read_j(match["j"]))
    match = _J_ALONE.fullmatch(text)
    if match:
        return QuantumNumbers(
            term_index=_read_integer(match["term_index"]),
            two_j=_read_j(match["j"]),
            seniority=_read_integer(match["seniority"]),
        )
    raise NotationError(f"{abridge(text)!r} is not a term such as 4F, 2[3/2] or (7/2,1/2)")


def is_marked_even(term: str) -> bool:
    """Return whether a term is written as even, like `4Se`. Most even terms have no mark."""
    term = clean_label_text(term)
    match = LS_OR_K_TERM.fullmatch(term)
    if match:
        return bool(match["even"])
    return term == "e"


def _read_ls_or_k_term(match: re.Match[str], brackets_may_hold_l: bool) -> QuantumNumbers:
    two_s = int(match["multiplicity"]) - 1
    term: Term | KTerm
    if match["letter"]:
        term = Term(from_letter(match["letter"]), two_s)
    elif brackets_may_hold_l and match["k"].isdigit() and int(match["k"]) >= len(LETTERS):
        term = Term(int(match["k"]), two_s)
    else:
        term = KTerm(two_s, _doubled(match["k"]))
    return QuantumNumbers(
        term,
        term_index=_read_integer(match["term_index"]),
        odd=_is_marked_odd(match),
        two_j=_read_j(match["j"] or match["bare_j"]),
    )


def _read_side(text: str) -> QuantumNumbers:
    """Read one of the two momenta in a term such as `(7/2,1/2)`."""
    if re.fullmatch(_J, text):
        return QuantumNumbers(two_j=_doubled(text))
    side = read_quantum_numbers(text)
    if side.term and not side.ls_term:
        raise NotationError(f"{abridge(text)!r} in a pair such as (7/2,1/2) is not a J or LS term")
    return side


def _is_marked_odd(match: re.Match[str]) -> bool:
    return bool(match["odd"] or match["odd_after_j"])


def _doubled(text: str) -> int:
    if text.endswith("/2"):
        return int(text.removesuffix("/2"))
    return 2 * int(text)


def _read_j(text: str | None) -> int | None:
    return _doubled(text) if text else None


def _read_integer(text: str | None) -> int | None:
    return int(text) if text else None
