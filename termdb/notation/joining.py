"""Join the words that name one subshell: its two values of j, or electrons that couple apart."""

from collections import defaultdict
from typing import NamedTuple

from termdb.errors import NotationError
from termdb.notation.scanner import Scan, Word
from termdb.notation.subshell import Subshell


class JoinedSubshell(NamedTuple):
    """A subshell with the electrons of all the words that name it."""

    subshell: Subshell
    lower: int | None  # Its electrons with j = ℓ − 1/2, or None if some word gives no j.


def join_words(scan: Scan, add_up: bool) -> list[JoinedSubshell]:
    """Return each subshell of the text once, and add any notes to the scan.

    A subshell that is written twice adds up if brackets, a parent term or a j show that this is
    meant, or if `add_up` is true. Otherwise it is refused.
    """
    words_by_subshell: dict[tuple[str, int], list[Word]] = defaultdict(list)
    previous_side = ""
    for position, word in enumerate(scan.words):
        # Without n, "p1 p3" is two subshells, so the position tells them apart. Only a "-" that
        # is directly followed by its "+" is then one subshell.
        if word.subshell.n:
            distinction = 0
        elif previous_side == "-" and word.side == "+":
            distinction = position - 1
        else:
            distinction = position
        earlier_words = words_by_subshell[word.subshell.name, distinction]
        if word.after_comma and earlier_words and not add_up:
            _check_no_list(word, earlier_words[-1], scan.words[position - 1])
        earlier_words.append(word)
        previous_side = word.side
    return [_join(words, add_up, scan.notes) for words in words_by_subshell.values()]


def _check_no_list(word: Word, namesake: Word, previous: Word) -> None:
    """Refuse text that starts again after a comma, as `2p2(3P)3s, 2p2(3P)3p` does."""
    if namesake is not previous and namesake.side == word.side:
        raise NotationError(
            f"{word.subshell.name} appears twice, the second time after a comma, as in a list of "
            "configurations: give them one at a time"
        )


def _join(words: list[Word], add_up: bool, notes: list[str]) -> JoinedSubshell:
    first = words[0].subshell
    if len(words) == 1 and not words[0].side:
        return JoinedSubshell(first, None)

    if not any(word.subscript for word in words):
        if sorted(word.side for word in words) == ["", "-"]:
            words = [_read_as_in_grasp(word, notes) for word in words]
        if not add_up:
            _check_not_written_twice(words)

    electrons = {"": 0, "-": 0, "+": 0}
    for word in words:
        electrons[word.side] += word.subshell.occupation
    for side, capacity in (("-", 2 * first.l), ("+", 2 * first.l + 2)):
        if electrons[side] > capacity:
            raise NotationError(
                f"{first.name}{side}{electrons[side]} has too many electrons: "
                f"{first.name}{side} holds {capacity}"
            )
    subshell = Subshell(first.n, first.l, sum(electrons.values()))
    if all(word.side for word in words):
        return JoinedSubshell(subshell, electrons["-"])
    return JoinedSubshell(subshell, None)


def _read_as_in_grasp(word: Word, notes: list[str]) -> Word:
    """Give j = ℓ + 1/2 to a word with no sign, as GRASP does in `2p-2 2p2`."""
    if word.side:
        return word
    name, electrons = word.subshell.name, word.subshell.occupation
    notes.append(f"{word.subshell} beside {name}- is read as in GRASP, as {name}+{electrons}")
    return Word(word.subshell, "+", word.section)


def _check_not_written_twice(words: list[Word]) -> None:
    """Refuse two words for one subshell in the same section, unless they are its two j."""
    for position, word in enumerate(words):
        for earlier in words[:position]:
            if earlier.section != word.section or {earlier.side, word.side} == {"-", "+"}:
                continue
            name = word.subshell.name
            if earlier.side and word.side:
                raise NotationError(f"{name}{word.side} appears twice")
            raise NotationError(f"{name} appears twice, as {earlier.subshell} and {word.subshell}")
