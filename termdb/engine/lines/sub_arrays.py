"""The relativistic sub-arrays of one transition array.

A sub-array joins two sub-configurations that differ by one electron, which goes from nℓj to n′ℓ′j′
with |j − j′| ≤ k ≤ j + j′. Its lines are the pairs of levels that the triangle rule allows.

A *word* is one subshell of a canonical spelling, such as `3d4`. A *split* is one way to share its
electrons between j = ℓ − 1/2 and j = ℓ + 1/2.
"""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from termdb.engine.lines.j_spectra import JJPattern, KeptJs, jj_spectrum
from termdb.notation import Subshell
from termdb.notation.relativistic import lower_occupations
from termdb.notation.subshell import from_canonical
from termdb.notation.transitions import ArrayRow, Multipole


@dataclass(frozen=True)
class JJSide:
    """One side of an array, and the part of it that counts.

    Attributes
    ----------
    name : str
        The canonical spelling of the configuration. No two of its subshells have the same name.
    lower : mapping
        The electrons with j = ℓ − 1/2 in each subshell whose split is fixed, by a name such as 3d.
    kept : tuple of range, or None
        The ranges of 2J in which levels count, or None if all do.
    """

    name: str
    lower: Mapping[str, int] = field(default_factory=dict)
    kept: KeptJs = None


class _Split(NamedTuple):
    text: str  # Such as " 3d-1 3d+3". Each word follows a space, so that texts can be added.
    pattern: JJPattern
    subshell_name: str
    lower: int  # The electrons with j = ℓ − 1/2.


_NO_SUBSHELL = _Split("", (), "", 0)


class _Move(NamedTuple):
    """One way for the electron to move, with the splits of its two subshells on each side."""

    from_subshell: str
    to_subshell: str
    source_before: _Split
    target_before: _Split
    source_after: _Split
    target_after: _Split


@dataclass(frozen=True, eq=False)
class _Moves:
    """All the ways for the electron to move between two subshells, or within one."""

    source_key: tuple[int, int]
    target_key: tuple[int, int]
    moves: Sequence[_Move]


def sub_arrays(a: JJSide, b: JJSide, multipole: Multipole) -> Iterator[ArrayRow]:
    """Yield each sub-array from a to b that has lines.

    Either one electron moves upward from a to b, or the two are the same configuration.
    """
    words = a.name.split()
    if a.name != b.name:
        words_of_b = b.name.split()
        spectators = [word for word in words if word in words_of_b]
        before = tuple([word for word in words if word not in spectators])
        after = tuple([word for word in words_of_b if word not in spectators])
        moves = _moves_between_subshells(before, after, multipole.rank)
        yield from _rows(a, b, multipole, spectators, moves)
        return
    for word in words:
        if multipole.acts_within([from_canonical(word)]):
            spectators = [other for other in words if other != word]
            yield from _rows(a, b, multipole, spectators, _moves_within(word, multipole.rank))
    yield from _rows_within_subconfigurations(a, b, multipole)


def _rows(
    a: JJSide, b: JJSide, multipole: Multipole, spectators: list[str], moves: _Moves
) -> Iterator[ArrayRow]:
    """Yield a row for each split of the spectators, and each way for the electron to move."""
    if a.lower or b.lower:
        moves = replace(moves, moves=[move for move in moves.moves if _fits(move, a, b)])
    keys = list(map(_key_of_word, spectators))
    source_place = bisect(keys, moves.source_key)
    target_place = bisect(keys, moves.target_key)
    for splits in product(*_splits_on_both_sides(spectators, a, b)):
        texts = [split.text for split in splits]
        head = "".join(texts[:source_place])
        middle = "".join(texts[source_place:target_place])
        tail = "".join(texts[target_place:])
        counts = _lines_of_moves(_pattern(splits), moves, multipole.rank, a.kept, b.kept)
        for move, n_lines in zip(moves.moves, counts, strict=True):
            if n_lines:
                name_a = f"{head}{move.source_before.text}{middle}{move.target_before.text}{tail}"
                name_b = f"{head}{move.source_after.text}{middle}{move.target_after.text}{tail}"
                yield ArrayRow(
                    name_a[1:],
                    name_b[1:],
                    multipole.name,
                    move.from_subshell,
                    move.to_subshell,
                    n_lines,
                )


@lru_cache(maxsize=20_000)
def _lines_of_moves(
    spectators: JJPattern, moves: _Moves, rank: int, kept_in_a: KeptJs, kept_in_b: KeptJs
) -> list[int]:
    counts = []
    for move in moves.moves:
        before = sorted(spectators + move.source_before.pattern + move.target_before.pattern)
        after = sorted(spectators + move.source_after.pattern + move.target_after.pattern)
        levels_before = jj_spectrum(tuple(before), kept_in_a)
        levels_after = jj_spectrum(tuple(after), kept_in_b)
        counts.append(levels_before.lines_to(levels_after, rank))
    return counts


def _rows_within_subconfigurations(
    a: JJSide, b: JJSide, multipole: Multipole
) -> Iterator[ArrayRow]:
    """Yield the lines within each sub-configuration that has an open subshell with 2j ≥ k."""
    for splits in product(*_splits_on_both_sides(a.name.split(), a, b)):
        pattern = _pattern(splits)
        if any(two_j >= multipole.rank for two_j, _ in pattern):
            n_lines = jj_spectrum(pattern, a.kept).lines_within(multipole.rank)
            if n_lines:
                name = "".join([split.text for split in splits])[1:]
                yield ArrayRow(name, name, multipole.name, None, None, n_lines)


def _pattern(splits: Sequence[_Split]) -> JJPattern:
    parts: list[tuple[int, int]] = []
    for split in splits:
        parts += split.pattern
    parts.sort()
    return tuple(parts)


def _splits_on_both_sides(words: list[str], a: JJSide, b: JJSide) -> list[list[_Split]]:
    """Return, for each word, the splits that both sides allow."""
    if not (a.lower or b.lower):
        return list(map(_splits_of_word, words))
    allowed = []
    for splits in map(_splits_of_word, words):
        allowed.append([split for split in splits if _allows(a, split) and _allows(b, split)])
    return allowed


def _allows(side: JJSide, split: _Split) -> bool:
    return side.lower.get(split.subshell_name, split.lower) == split.lower


def _fits(move: _Move, a: JJSide, b: JJSide) -> bool:
    fits_a = _allows(a, move.source_before) and _allows(a, move.target_before)
    return fits_a and _allows(b, move.source_after) and _allows(b, move.target_after)


@lru_cache(maxsize=4096)
def _key_of_word(word: str) -> tuple[int, int]:
    return _key(from_canonical(word))


def _key(subshell: Subshell) -> tuple[int, int]:
    return subshell.n or 0, subshell.l


@lru_cache(maxsize=4096)
def _splits_of_word(word: str) -> list[_Split]:
    subshell = from_canonical(word)
    return [_split(subshell, lower) for lower in lower_occupations(subshell)]


def _split(subshell: Subshell, lower: int) -> _Split:
    text = ""
    pattern = []
    for sign, electrons in (("-", lower), ("+", subshell.occupation - lower)):
        if electrons:
            text += f" {subshell.name}{sign}{electrons}"
        two_j = _two_j(subshell, sign)
        active = min(electrons, two_j + 1 - electrons)
        if active:
            pattern.append((two_j, active))
    return _Split(text, tuple(pattern), subshell.name, lower)


def _two_j(subshell: Subshell, sign: str) -> int:
    return 2 * subshell.l - 1 if sign == "-" else 2 * subshell.l + 1


def _obey_triangle_rule(two_j: int, other_two_j: int, rank: int) -> bool:
    return abs(two_j - other_two_j) <= 2 * rank <= two_j + other_two_j


@lru_cache(maxsize=4096)
def _moves_between_subshells(before: tuple[str, ...], after: tuple[str, ...], rank: int) -> _Moves:
    """Return the moves that turn some words into others. An empty subshell has no word."""
    source = from_canonical(before[0])
    filled_target = from_canonical(after[-1])
    emptied_source = replace(source, occupation=source.occupation - 1)
    target = replace(filled_target, occupation=filled_target.occupation - 1)
    moves = []
    for in_source, in_target in product(lower_occupations(source), lower_occupations(target)):
        for from_sign, to_sign in product("-+", repeat=2):
            left_in_source = in_source - 1 if from_sign == "-" else in_source
            now_in_target = in_target + 1 if to_sign == "-" else in_target
            if (
                left_in_source in lower_occupations(emptied_source)
                and now_in_target in lower_occupations(filled_target)
                and _obey_triangle_rule(_two_j(source, from_sign), _two_j(target, to_sign), rank)
            ):
                move = _Move(
                    from_subshell=source.name + from_sign,
                    to_subshell=target.name + to_sign,
                    source_before=_split(source, in_source),
                    target_before=_split(target, in_target),
                    source_after=_split(emptied_source, left_in_source),
                    target_after=_split(filled_target, now_in_target),
                )
                moves.append(move)
    return _Moves(_key(source), _key(target), moves)


@lru_cache(maxsize=4096)
def _moves_within(word: str, rank: int) -> _Moves:
    """Return the moves from j = ℓ − 1/2 to j = ℓ + 1/2 in one subshell."""
    subshell = from_canonical(word)
    moves = []
    if _obey_triangle_rule(_two_j(subshell, "-"), _two_j(subshell, "+"), rank):
        for before, after in pairwise(_splits_of_word(word)):
            move = _Move(
                from_subshell=f"{subshell.name}-",
                to_subshell=f"{subshell.name}+",
                source_before=before,
                target_before=_NO_SUBSHELL,
                source_after=after,
                target_after=_NO_SUBSHELL,
            )
            moves.append(move)
    return _Moves(_key(subshell), _key(subshell), moves)
