"""The short way through ordinary text, such as `3d6 4s` or `3d6.4s`, which is most text.

Each distinct word is read once. Anything else gives None, and is left to the parser, which also
words every refusal.
"""

import re
from functools import lru_cache
from math import comb
from operator import lt

from termdb.common.limits import MAX_CHARACTERS
from termdb.notation.momentum import LETTERS
from termdb.notation.size import subshell_l_max
from termdb.notation.subshell import Subshell

_WORD = re.compile(rf"([1-9][0-9]{{0,3}})([{LETTERS}])([1-9][0-9]?)?")
_LONGEST = MAX_CHARACTERS // 2  # So that its canonical spelling is within the limit too.
# A subshell's size is L_max + 2 S_max + 2 log2(states). A sum up to this is within every limit.
_SURELY_SMALL = 990


@lru_cache(maxsize=1 << 14)
def _subshell(word: str) -> Subshell:
    match = _WORD.fullmatch(word)
    if not match:
        raise ValueError(word)
    return Subshell(int(match[1]), LETTERS.index(match[2]), int(match[3] or 1))


@lru_cache(maxsize=1 << 14)
def _facts(word: str) -> tuple[int, str, int]:
    """Its place in (n, ℓ) order, its canonical spelling, and its size."""
    s = _subshell(word)
    size = subshell_l_max(s.l, s.active) + s.active + 2 * comb(s.capacity, s.active).bit_length()
    return (s.n or 0) * len(LETTERS) + s.l, str(s), size


def ordinary_subshells(text: str) -> tuple[Subshell, ...] | None:
    """The subshells as written, which may yet repeat or be past a limit."""
    try:
        return tuple(map(_subshell, text.replace(".", " ").split())) or None
    except ValueError:
        return None


def ordinary_name(text: str) -> str | None:
    """The canonical spelling of ordinary text, with no value built. Such text has no notes.

    >>> ordinary_name("4s.3d6"), ordinary_name("[Ar] 4s")
    ('3d6 4s1', None)
    """
    if len(text) > _LONGEST:
        return None
    try:
        facts = sorted(map(_facts, text.replace(".", " ").split()))
        places, words, sizes = zip(*facts, strict=True)
    except ValueError:
        return None
    if sum(sizes) > _SURELY_SMALL or not all(map(lt, places, places[1:])):
        return None
    name = " ".join(words)
    return text if name == text else name  # One string in memory, where a file has millions.
