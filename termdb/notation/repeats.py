"""Join the words that name one subshell: its two values of j, or electrons that couple apart."""

from collections import defaultdict

from termdb.errors import NotationError
from termdb.notation.scanner import Scan, Word
from termdb.notation.subshell import Subshell

Joined = tuple[Subshell, int | None]  # With its electrons of j = ℓ − 1/2, or None if it is whole.


def join_words(scan: Scan, add_up: bool) -> list[Joined]:
    """A repeat adds up where brackets, a parent term or a j show that it is meant, or `add_up`."""
    words = scan.words
    groups: dict[tuple[str, int], list[Word]] = defaultdict(list)
    for i, word in enumerate(words):
        # Without n, only a "-" directly followed by its "+" is one subshell.
        paired = word.side == "+" and i > 0 and words[i - 1].side == "-"
        groups[word.subshell.name, 0 if word.subshell.n else i - paired].append(word)
    return [_join(group, add_up, scan.notes) for group in groups.values()]


def _join(words: list[Word], add_up: bool, notes: list[str]) -> Joined:
    first = words[0].subshell
    if sorted(word.side for word in words) == ["", "-"] and not any(w.subscript for w in words):
        words = [word if word.side else _as_upper(word, notes) for word in words]
    if not add_up and not any(word.subscript for word in words):
        _check_apart(words)
    electrons = {"": 0, "-": 0, "+": 0}
    for word in words:
        electrons[word.side] += word.subshell.occupation
    for side, room in (("-", 2 * first.l), ("+", 2 * first.l + 2)):
        if electrons[side] > room:
            raise NotationError(
                f"{first.name}{side}{electrons[side]} has too many electrons: "
                f"{first.name}{side} holds {room}"
            )
    total = Subshell(first.n, first.l, sum(electrons.values()))
    return total, electrons["-"] if all(word.side for word in words) else None


def _as_upper(word: Word, notes: list[str]) -> Word:
    name, electrons = word.subshell.name, word.subshell.occupation
    notes.append(f"{word.subshell} beside {name}- is read as in GRASP, as {name}+{electrons}")
    return Word(word.subshell, "+", word.stretch)


def _check_apart(words: list[Word]) -> None:
    for i, word in enumerate(words):
        for earlier in words[:i]:
            if earlier.stretch != word.stretch or {earlier.side, word.side} == {"-", "+"}:
                continue
            name = word.subshell.name
            if earlier.side and word.side:
                raise NotationError(f"{name}{word.side} appears twice")
            raise NotationError(f"{name} appears twice, as {earlier.subshell} and {word.subshell}")
