"""A fast path for ordinary text, such as `3d6 4s` or `3d6.4s`, which is most text.

Ordinary text is lower-case subshells with their n, separated by spaces or dots. Each distinct word
is read only once. For any other text these functions return None, and leave it to the parser,
which also words every error.
"""

import operator
import re
from functools import lru_cache
from math import comb

from termdb.common.limits import MAX_CHARACTERS
from termdb.notation.momentum import LETTERS
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import Subshell

_ORDINARY_WORD = re.compile(
    r"(?P<n>[1-9][0-9]{0,3})"
    rf"(?P<letter>[{LETTERS}])"
    r"(?P<occupation>[1-9][0-9]?)?"  # An occupation of 1 may be left out.
)
# Text up to this length has a canonical spelling that is within the limit too.
_LONGEST_TEXT = MAX_CHARACTERS // 2
# A subshell's size is L_max + 2 S_max + 2 log2(states). A sum up to this is within every limit.
_LARGEST_SAFE_SIZE = 990


@lru_cache(maxsize=1 << 14)
def _read_word(word: str) -> Subshell:
    match = _ORDINARY_WORD.fullmatch(word)
    if not match:
        raise ValueError(word)
    return Subshell(int(match["n"]), LETTERS.index(match["letter"]), int(match["occupation"] or 1))


@lru_cache(maxsize=1 << 14)
def _place_spelling_and_size(word: str) -> tuple[int, str, int]:
    """Return a subshell's place in the order of n and ℓ, its canonical spelling, and its size.

    The result is a plain tuple, because Python sorts those fastest.
    """
    subshell = _read_word(word)
    place = (subshell.n or 0) * len(LETTERS) + subshell.l
    l_max = subshell_l_max(subshell.l, subshell.active)
    two_s_max = subshell.active
    states = comb(subshell.capacity, subshell.active)
    return place, str(subshell), l_max + two_s_max + 2 * states.bit_length()


def ordinary_subshells(text: str) -> tuple[Subshell, ...] | None:
    """Return the subshells of ordinary text as written. They may repeat, or be past a limit."""
    words = text.replace(".", " ").split()
    if not words:
        return None
    try:
        return tuple(map(_read_word, words))
    except ValueError:
        return None


def ordinary_name(text: str) -> str | None:
    """Return the canonical spelling of ordinary text, without making a `Configuration`.

    Such text never needs a note.

    >>> ordinary_name("4s.3d6"), ordinary_name("[Ar] 4s")
    ('3d6 4s1', None)
    """
    if len(text) > _LONGEST_TEXT:
        return None
    words = text.replace(".", " ").split()
    try:
        in_order = sorted(map(_place_spelling_and_size, words))
        places, spellings, sizes = zip(*in_order, strict=True)
    except ValueError:  # A word is not ordinary, or there are no words.
        return None
    each_subshell_once = all(map(operator.lt, places, places[1:]))
    if not each_subshell_once or sum(sizes) > _LARGEST_SAFE_SIZE:
        return None
    name = " ".join(spellings)
    # A file may have millions of names, so avoid a second copy of each in memory.
    return text if name == text else name
