"""From what people write to a configuration or superconfiguration."""

import re
from dataclasses import dataclass, replace

from termdb.common.limits import MAX_CHARACTERS
from termdb.errors import InputError, LimitError, NotationError, hide_passwords, warn
from termdb.notation.configuration import Configuration, extent
from termdb.notation.ion import Ion
from termdb.notation.markup import plain
from termdb.notation.momentum import LETTERS, doubled
from termdb.notation.ordinary import ordinary_subshells
from termdb.notation.relativistic import Subconfiguration
from termdb.notation.repeats import join_words
from termdb.notation.scanner import Scanner
from termdb.notation.size import abridge
from termdb.notation.superconfiguration import Superconfiguration
from termdb.notation.term import Term

Spec = Configuration | Superconfiguration

_HINTS = (
    (
        r"^\s*([A-Z][a-z]? ?([IVXLC]+|\d*\+)?|[IVXLC]+)\s*$",
        'An ion goes in quotes after --ion, as in --ion "Fe II"',
    ),
    (r"[a-z]\d+/2", "Write j as in 2p<3/2>, or as 2p- and 2p+"),
    (r"\^\{?-|⁻", "Write the electrons that remain, not the holes"),
)
_LK_LABELS = LETTERS.upper() + "["  # The L that ends `2p.(2P*).4f G` is one of the parents.
_REMARK = re.compile(r"(?<=[0-9a-z)}]) ?(\((?![IVX]+\))[A-Za-z][A-Za-z .]{2,40}\))$")
_LAST_CAPITALS = re.compile(r"([0-9]{1,2}[A-Z])\*?([0-9]{1,3}(?:/2|\.5)?)?")


@dataclass(frozen=True, slots=True)
class Reading:
    """What a text says. Where it names a relativistic sub-configuration, `spec` is the parent."""

    spec: Spec
    subconfiguration: Subconfiguration | None = None
    remarks: tuple[str, ...] = ()  # Each choice between two readings, but that of `label`.
    label: str = ""  # The term that ended the text.
    dropped_parents: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        """What to tell every user, whatever is done with the reading."""
        if not self.label or (self.dropped_parents and self.label[0] in _LK_LABELS):
            return self.remarks
        note = f"{self.label} is read as a term label, and dropped"
        if _LAST_CAPITALS.fullmatch(self.label):
            note += ": if it is a subshell, write it in lower case"
        return (*self.remarks, note)

    @property
    def notes_using_parent(self) -> tuple[str, ...]:
        """What to tell a user whose request is answered for `spec`."""
        if self.subconfiguration is None:
            return self._notes_using(self.spec)
        note = f"{self.subconfiguration} is relativistic: using its parent, {self.spec}"
        return (*self._notes_using(self.spec), note)

    @property
    def notes_using_subconfiguration(self) -> tuple[str, ...]:
        """What to tell a user whose request is answered for the sub-configuration, if any."""
        return self._notes_using(self.subconfiguration or self.spec) + self.notes_on_bare_subshells

    @property
    def notes_on_bare_subshells(self) -> tuple[str, ...]:
        """On each subshell of a sub-configuration that GRASP would read otherwise."""
        if not (part := self.subconfiguration):
            return ()
        return tuple(
            f"{s} is read as the whole subshell. In GRASP, a subshell with no sign has "
            f"j = ℓ + 1/2: for that, write {s.name}+{s.occupation}"
            for s, lower in zip(part.parent.subshells, part.lower, strict=True)
            if lower is None and s.occupation <= 2 * s.l + 2
        )

    def _notes_using(self, whole: object) -> tuple[str, ...]:
        if not self.dropped_parents:
            return self.notes
        note = f"parent terms are dropped: using all of {whole} (`termdb labels` honours them)"
        return (*self.notes, note)


def read(text: str, add_up: bool = False) -> Reading:
    """Read any spelling in docs/notation.md. An error names the text and the cause.

    `add_up` is for formats that write `2p 2p` for 2p2.
    """
    if configuration := _ordinary(text):
        return Reading(configuration)
    if not isinstance(text, str):
        raise InputError(f"a configuration is text such as '3d6 4s2', not {abridge(repr(text))}")
    if len(text) > MAX_CHARACTERS:
        raise LimitError(
            f"{abridge(text, 20)} has {len(text):,} characters, past the limit of "
            f"{MAX_CHARACTERS:,}"
        )
    try:
        return _read(plain(text), add_up)
    except (NotationError, LimitError) as error:
        shown = abridge(hide_passwords(text.strip()), 100)
        message = (
            str(error) if not shown or str(error).startswith(f"{shown} ") else f"{shown}: {error}"
        )
        hint = next((f". {hint}" for pattern, hint in _HINTS if re.search(pattern, text)), "")
        raise type(error)(message + hint) from None


def _ordinary(text: object) -> Configuration | None:
    if isinstance(text, str) and len(text) <= MAX_CHARACTERS:
        try:
            return Configuration(found) if (found := ordinary_subshells(text)) else None
        except InputError:
            pass
    return None


def _read(text: str, add_up: bool) -> Reading:
    if text[:1] in "0123456789[" and (remark := _REMARK.search(text)):
        reading = _read_subshells(text[: remark.start()], add_up)
        note = f"{remark[1]} is read as a remark, and dropped"
        return replace(reading, remarks=(*reading.remarks, note))
    rest, _, last = text.rpartition(" ")
    if not (text.isupper() and (before := _having_term(rest, last, add_up))):
        return _read_subshells(text, add_up)
    if "." in rest and " " not in rest:  # Dots join the subshells, so the space sets off a label.
        return replace(before, label=last)
    reading = _read_subshells(text, add_up)
    note = f"{last} is read as a subshell: if it is a term, write the subshells in lower case"
    return replace(reading, remarks=(*reading.remarks, note))


def _having_term(text: str, symbol: str, add_up: bool) -> Reading | None:
    """The reading of the text, if a symbol such as 5D1 is within the reach of its electrons."""
    match = _LAST_CAPITALS.fullmatch(symbol)
    if not match:
        return None
    try:
        reading, term = _read_subshells(text, add_up), Term.parse(match[1])
    except InputError:
        return None
    if not isinstance(reading.spec, Configuration):
        return None
    l_max, two_s_max = extent(reading.spec.pattern)
    fits = term.l <= l_max and term.two_s in range(two_s_max, -1, -2)
    return reading if fits and (not match[2] or doubled(match[2]) in term.two_js) else None


def _read_subshells(text: str, add_up: bool) -> Reading:
    scan = Scanner(text).run()
    if not scan.words and not scan.shells:
        raise NotationError("there is no configuration in it: write subshells, such as 3d6 4s2")
    joined = join_words(scan, add_up)
    subshells = tuple(subshell for subshell, _ in joined)
    relativistic = any(lower is not None for _, lower in joined)
    said = tuple(scan.notes), scan.label, scan.has_parents
    if any(shell.occupation for shell in scan.shells):
        if relativistic:
            raise NotationError("whole shells cannot stand beside relativistic subshells")
        return Reading(Superconfiguration(tuple(scan.shells), subshells), None, *said)
    for shell in scan.shells:
        if inside := [subshell for subshell in subshells if subshell.n == shell.n]:
            raise NotationError(f"{inside[0]} lies inside {shell}, which is empty")
    parent = Configuration(subshells)
    if not relativistic:
        return Reading(parent, None, *said)
    joined.sort(key=lambda pair: pair[0].sort_key)
    lower = tuple(lower if s.l else 0 for s, lower in joined if s.occupation)  # s has one j.
    return Reading(parent, Subconfiguration(parent, lower), *said)


def as_spec(value: "str | Spec | Ion") -> Spec:
    """A value as it is, or text read with a warning for each part that was not used."""
    if configuration := _ordinary(value):
        return configuration
    if isinstance(value, Spec):
        return value
    reading = read(value.configuration if isinstance(value, Ion) else value)
    warn(reading.notes_using_parent)
    return reading.spec


def as_configuration(value: "str | Spec") -> Configuration:
    spec = as_spec(value)
    if isinstance(spec, Superconfiguration):
        raise NotationError(f"{spec} is a superconfiguration: give one configuration here")
    return spec


def _parse_configuration(text: str) -> Configuration:
    """Read any spelling of one configuration."""
    return as_configuration(text)


Configuration.parse = staticmethod(_parse_configuration)
