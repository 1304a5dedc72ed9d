"""From what people write to a configuration or superconfiguration."""

import re
from dataclasses import dataclass

from termdb.errors import InputError, LimitError, NotationError, hide_passwords, warn
from termdb.limits import MAX_CHARACTERS
from termdb.notation.configuration import Configuration
from termdb.notation.ion import Ion
from termdb.notation.markup import plain
from termdb.notation.relativistic import Subconfiguration
from termdb.notation.scanner import Scanner, Word
from termdb.notation.size import abridge
from termdb.notation.subshell import Subshell
from termdb.notation.superconfiguration import Superconfiguration

Spec = Configuration | Superconfiguration

_HINTS = (
    (
        r"^\s*([A-Z][a-z]? ?([IVXLC]+|\d*\+)?|[IVXLC]+)\s*$",
        'An ion goes in quotes after --ion, as in `termdb add --ion "Fe II"`',
    ),
    (r"[a-z]\d+/2", "Write j as in 2p<3/2>, or as 2p- and 2p+"),
    (r"\^\{?-|⁻", "Write the electrons that remain, not the holes"),
)


@dataclass(frozen=True, slots=True)
class Reading:
    """What a text says. Where it names a relativistic sub-configuration, `spec` is the parent."""

    spec: Spec
    subconfiguration: Subconfiguration | None = None
    notes: tuple[str, ...] = ()

    @property
    def notes_using_parent(self) -> tuple[str, ...]:
        """What to tell a user whose request is answered for `spec`."""
        if self.subconfiguration is None:
            return self.notes
        note = f"{self.subconfiguration} is relativistic: using its parent, {self.spec}"
        return (*self.notes, note)


def read(text: str) -> Reading:
    """Read any spelling in docs/notation.md. An error names the text and the cause."""
    if not isinstance(text, str):
        raise InputError(f"a configuration is text such as '3d6 4s2', not {abridge(repr(text))}")
    if len(text) > MAX_CHARACTERS:
        raise LimitError(
            f"{abridge(text, 20)} has {len(text):,} characters, past the limit of "
            f"{MAX_CHARACTERS:,}"
        )
    try:
        return _read(plain(text))
    except (NotationError, LimitError) as error:
        shown = abridge(hide_passwords(text.strip()), 100)
        message = (
            str(error) if not shown or str(error).startswith(f"{shown} ") else f"{shown}: {error}"
        )
        hint = next((f". {hint}" for pattern, hint in _HINTS if re.search(pattern, text)), "")
        raise type(error)(message + hint) from None


def _read(text: str) -> Reading:
    scan = Scanner(text).run()
    if not scan.words and not scan.shells:
        raise NotationError("there is no configuration in it: write subshells, such as 3d6 4s2")
    merged = _merge_halves(scan.words)
    subshells = tuple(subshell for subshell, _ in merged)
    relativistic = any(lower is not None for _, lower in merged)
    if any(shell.occupation for shell in scan.shells):
        if relativistic:
            raise NotationError("whole shells cannot stand beside relativistic subshells")
        return Reading(Superconfiguration(tuple(scan.shells), subshells), None, tuple(scan.notes))
    for shell in scan.shells:
        if inside := [subshell for subshell in subshells if subshell.n == shell.n]:
            raise NotationError(f"{inside[0]} lies inside {shell}, which is empty")
    parent = Configuration(subshells)
    if not relativistic:
        return Reading(parent, None, tuple(scan.notes))
    merged.sort(key=lambda pair: pair[0].sort_key)
    lower = tuple(lower if s.l else 0 for s, lower in merged if s.occupation)  # s has one j.
    return Reading(parent, Subconfiguration(parent, lower), tuple(scan.notes))


def _merge_halves(words: list[Word]) -> list[tuple[Subshell, int | None]]:
    """Each subshell with its electrons of j = ℓ − 1/2, or None where it was written whole."""
    merged: list[tuple[Subshell, int | None]] = []
    halves: dict[tuple[str, int], dict[str, Subshell]] = {}
    for i, word in enumerate(words):
        part = word.subshell
        if not word.side:
            merged.append((part, None))
            continue
        room = 2 * part.l + (2 if word.side == "+" else 0)
        if part.occupation > room:
            raise NotationError(
                f"{part.name}{word.side}{part.occupation} has too many electrons: "
                f"{part.name}{word.side} holds {room}"
            )
        # Without n, only a "-" directly followed by its "+" is one subshell.
        place = 0 if part.n else i - (word.side == "+" and i > 0 and words[i - 1].side == "-")
        sides = halves.setdefault((part.name, place), {})
        if word.side in sides:
            raise NotationError(f"{part.name}{word.side} appears twice")
        sides[word.side] = part
    for sides in halves.values():
        part = next(iter(sides.values()))
        total = Subshell(part.n, part.l, sum(half.occupation for half in sides.values()))
        merged.append((total, sides["-"].occupation if "-" in sides else 0))
    return merged


def as_spec(value: "str | Spec | Ion") -> Spec:
    """A value as it is, or text read with a warning for each part that was not used."""
    if isinstance(value, Configuration | Superconfiguration):
        return value
    reading = read(value.configuration if isinstance(value, Ion) else value)
    warn(reading.notes_using_parent)
    return reading.spec


def as_configuration(value: "str | Spec") -> Configuration:
    spec = as_spec(value)
    if isinstance(spec, Superconfiguration):
        raise NotationError(f"{spec} is a superconfiguration: give one configuration here")
    return spec
