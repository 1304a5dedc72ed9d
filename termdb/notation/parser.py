"""Turn the text that people write into a configuration or a superconfiguration.

`ordinary.py` directly reads simple text, such as `3d6 4s`. Other text takes five steps:

1. `markup.py` reduces LaTeX and Unicode to plain characters.
2. `alternatives.py` makes a text for each of the alternatives in `4f4 (6s,6p)`.
3. `scanner.py` cuts the text into subshells, whole shells and labels.
4. `joining.py` joins the words that name the same subshell.
5. This module makes the value, and returns it in a `Reading` with any notes.
"""

import re
from dataclasses import replace

from termdb.common.limits import MAX_CHARACTERS
from termdb.common.wording import advice
from termdb.errors import InputError, LimitError, NotationError, hide_passwords, warn
from termdb.notation.configuration import Configuration, extent
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion
from termdb.notation.joining import JoinedSubshell, join_words
from termdb.notation.markup import plain
from termdb.notation.momentum import doubled
from termdb.notation.ordinary import ordinary_subshells
from termdb.notation.reading import LEVEL_OR_SUBSHELL, Reading, Spec
from termdb.notation.relativistic import Subconfiguration
from termdb.notation.scanner import AlternativesError, Scanner
from termdb.notation.size import abridge
from termdb.notation.superconfiguration import Shell, Superconfiguration
from termdb.notation.supershell import Supershell
from termdb.notation.term import Term

_FINAL_REMARK = re.compile(
    r"(?<=[0-9a-z)}]) ?"  # after a subshell
    r"(\("
    r"(?![IVX]+\))"  # not a Roman numeral, which numbers a level
    r"[A-Za-z][A-Za-z .]{2,40}"  # a few words, such as "predicted"
    r"\))$"
)

# These are only needed after an error, so they are not compiled at start-up.
_ION_NAME = (
    r"^\s*("
    r"[A-Z][a-z]? ?"  # an element
    r"([IVXLC]+|\d*\+)?"  # with its spectrum or its charge
    r"|[IVXLC]+"  # or a spectrum alone, which the shell has split from its element
    r")\s*$"
)
_J_WITHOUT_BRACKETS = r"[a-z]\d+/2"  # 2p3/2
_NEGATIVE_EXPONENT = r"\^\{?-|⁻"  # 2p^-1
_FAULTY_SUPERSHELL = (
    r"[(\[](?:[ .]*[0-9]*[a-z][0-9+-]{0,3} )+[0-9]*[a-z][0-9+-]{0,3}[)\]]"  # (3d2 4s) or [3d 4s]
    r"[ ^(*]{0,3}[0-9]+(?![0-9A-Za-z/])"  # and a number
)
_FAULTY_ALTERNATIVES = (
    r"[0-9][({][a-z],"  # 6(s,p)
    r"|\[[0-9]+[a-z][0-9]*,"  # [6s,6p]
    r"|[({][0-9]+[a-z][0-9]*(?:[;/]| or )"  # (6s;6p), (6s/6p) or (6s or 6p)
)


def read(text: str, add_up: bool = False) -> Reading:
    """Read any spelling that docs/notation.md describes. An error names the text and the cause.

    Alternatives such as `4f4 (6s,6p)` are refused. Set `add_up` for file formats that write
    `2p 2p` for 2p2.
    """
    configuration = _read_ordinary(text)
    if configuration is not None:
        return Reading(configuration)
    readings = _read_any_text(text, add_up)
    if len(readings) > 1:
        raise AlternativesError(
            f"{name_alternatives(text, readings)}: give one of them here. If the subshells are "
            "all occupied together, separate them by spaces"
        )
    return readings[0]


def read_each(text: str) -> list[Reading]:
    """Read text that may have alternatives. The first reading has a note that names them."""
    configuration = _read_ordinary(text)
    if configuration is not None:
        return [Reading(configuration)]
    first, *others = _read_any_text(text, add_up=False)
    if others:
        first = _with_remark(first, name_alternatives(text, [first, *others]))
    return [first, *others]


def refuse_alternatives(text: str) -> None:
    """Raise AlternativesError if the text has alternatives, and pass over any other fault."""
    if "," not in text:
        return
    try:
        read(text)
    except AlternativesError:
        raise
    except InputError:
        pass


def spell_each(text: str) -> list[str]:
    """Return a text for each reading of `read_each`, with its parent terms and its label."""
    from termdb.notation.alternatives import expand_alternatives, without_grouping

    return list(map(without_grouping, expand_alternatives(plain(text)).texts))


def name_alternatives(text: str, readings: list[Reading]) -> str:
    """Return the sentence that tells a user which configurations a text stands for."""
    names = [abbreviate(str(each.subconfiguration or each.spec)) for each in readings]
    return (
        f"{abridge(text.strip(), 100)} is read as {len(readings):,} alternatives "
        f"({abridge(', '.join(names), 100)})"
    )


def _read_any_text(text: str, add_up: bool) -> list[Reading]:
    if not isinstance(text, str):
        raise InputError(f"a configuration is text such as '3d6 4s2', not {abridge(repr(text))}")
    if len(text) > MAX_CHARACTERS:
        raise LimitError(
            f"{abridge(text, 20)} has {len(text):,} characters, past the limit of "
            f"{MAX_CHARACTERS:,}"
        )
    try:
        return _read_alternatives(plain(text), add_up)
    except (NotationError, LimitError) as error:
        raise type(error)(_full_message(text, str(error))) from None


def _read_ordinary(text: object) -> Configuration | None:
    """Return the configuration of simple, valid text, or None for anything else."""
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        return None
    subshells = ordinary_subshells(text)
    if subshells is None:
        return None
    try:
        return Configuration(subshells)
    except InputError:
        return None  # The full parser finds the same fault, and words the message.


def _full_message(text: str, cause: str) -> str:
    """Put the user's text before the cause of an error, and any hint after it."""
    shown = abridge(hide_passwords(text.strip()), 100)
    message = cause
    if shown and not cause.startswith(f"{shown} "):
        message = f"{shown}: {cause}"
    hint = _hint_for(text, cause)
    if hint:
        message += f". {hint}"
    return message


def _hint_for(text: str, cause: str) -> str | None:
    """Return advice for text that looks like a common mistake."""
    if re.search(_ION_NAME, text):
        return advice(
            command_line='An ion goes in quotes after --ion, as in --ion "Fe II"',
            python='For an ion, use termdb.ion("Fe II").configuration',
            web_page="To find an ion's ground configuration, type the ion alone in the search box",
        )
    if re.search(_J_WITHOUT_BRACKETS, text):
        return "Write j as in 2p<3/2>, or as 2p- and 2p+"
    if re.search(_NEGATIVE_EXPONENT, text):
        return "Write the electrons that remain, not the holes"
    if re.search(_FAULTY_ALTERNATIVES, text):
        return "Write alternatives as in 4f4 (6s,6p)"
    is_unreadable = "has no letter" in cause or "is not a subshell" in cause
    if is_unreadable and re.search(_FAULTY_SUPERSHELL, text):
        return "Write a supershell as in (3d 4s)7, with only n and ℓ in the brackets"
    return None


def _read_alternatives(text: str, add_up: bool) -> list[Reading]:
    """Read each configuration that text without markup names."""
    if "," not in text or "(" not in text:
        return [_read_plain(text, add_up)]
    from termdb.notation.alternatives import expand_alternatives

    expansion = expand_alternatives(text)
    readings = [_read_plain(each, add_up) for each in expansion.texts]
    for note in expansion.notes:
        readings[0] = _with_remark(readings[0], note)
    return readings


def _read_plain(text: str, add_up: bool) -> Reading:
    """Read text without markup, deciding first what its last word is."""
    if text[:1] in "0123456789[":
        remark = _FINAL_REMARK.search(text)
        if remark:
            reading = _read_subshells(text[: remark.start()], add_up)
            return _with_remark(reading, f"{remark[1]} is read as a remark, and dropped")
    if text.isupper():
        return _read_capitals(text, add_up)
    return _read_subshells(text, add_up)


def _read_capitals(text: str, add_up: bool) -> Reading:
    """Read text that is all capitals, whose last word may be a subshell or a level."""
    front, _, last_word = text.rpartition(" ")
    front_reading = _read_if_it_has_level(front, last_word, add_up)
    if front_reading is None:
        return _read_subshells(text, add_up)
    # Where dots join the subshells, a space sets off a label.
    if "." in front and " " not in front:
        return replace(front_reading, label=last_word)
    note = f"{last_word} is read as a subshell: if it is a term, write the subshells in lower case"
    return _with_remark(_read_subshells(text, add_up), note)


def _read_if_it_has_level(text: str, symbol: str, add_up: bool) -> Reading | None:
    """Read the text, if its electrons can reach the L, S and J of a symbol such as 5D1."""
    level = LEVEL_OR_SUBSHELL.fullmatch(symbol)
    if not level:
        return None
    try:
        reading = _read_subshells(text, add_up)
        term = Term.parse(level["term"])
    except InputError:
        return None
    if not isinstance(reading.spec, Configuration):
        return None
    l_max, two_s_max = extent(reading.spec.pattern)
    possible_two_s = range(two_s_max, -1, -2)
    if term.l > l_max or term.two_s not in possible_two_s:
        return None
    if level["j"] and doubled(level["j"]) not in term.two_js:
        return None
    return reading


def _with_remark(reading: Reading, remark: str) -> Reading:
    return replace(reading, remarks=(*reading.remarks, remark))


def _read_subshells(text: str, add_up: bool) -> Reading:
    """Scan the text, and make the kind of value that its parts call for."""
    scan = Scanner(text).run()
    if not scan.words and not scan.shells:
        raise NotationError("there is no configuration in it: write subshells, such as 3d6 4s2")
    joined = join_words(scan, add_up)
    subshells = tuple([part.subshell for part in joined])
    is_relativistic = any(part.lower is not None for part in joined)

    spec: Spec
    subconfiguration = None
    if any(shell.occupation for shell in scan.shells):
        if is_relativistic:
            raise NotationError("whole shells cannot stand beside relativistic subshells")
        shells = [shell for shell in scan.shells if isinstance(shell, Shell)]
        supershells = [shell for shell in scan.shells if isinstance(shell, Supershell)]
        spec = Superconfiguration(tuple(shells), subshells, tuple(supershells))
    else:
        for empty_shell in scan.shells:
            for subshell in subshells:
                if (subshell.n, subshell.l) in empty_shell.subshells:
                    raise NotationError(f"{subshell} lies inside {empty_shell}, which is empty")
        spec = Configuration(subshells)
        if is_relativistic:
            subconfiguration = _make_subconfiguration(spec, joined)
    return Reading(spec, subconfiguration, tuple(scan.notes), scan.label, scan.has_parents)


def _make_subconfiguration(parent: Configuration, joined: list[JoinedSubshell]) -> Subconfiguration:
    lower_occupations = []
    for subshell, lower in sorted(joined, key=lambda part: part.subshell.sort_key):
        if subshell.occupation:
            # An s subshell has only j = 1/2, so it is split even if it has no sign.
            lower_occupations.append(lower if subshell.l > 0 else 0)
    return Subconfiguration(parent, lower_occupations)


def as_spec(value: "str | Spec | Ion") -> Spec:
    """Return the configuration or superconfiguration that a caller's argument stands for.

    Text is read, with a warning for each part of it that is not used. An ion stands for its ground
    configuration.
    """
    configuration = _read_ordinary(value)
    if configuration is not None:
        return configuration
    if isinstance(value, Spec):
        return value
    text = value.configuration if isinstance(value, Ion) else value
    reading = read(text)
    warn(reading.notes_using_parent)
    return reading.spec


def as_configuration(value: "str | Spec") -> Configuration:
    """Return the one configuration that a caller's argument stands for."""
    spec = as_spec(value)
    if isinstance(spec, Superconfiguration):
        raise NotationError(f"{spec} is a superconfiguration: give one configuration here")
    return spec


def _parse_configuration(text: str) -> Configuration:
    """Read one configuration, in any spelling.

    Parts of the text that a configuration does not keep, such as parent terms, are dropped with a
    `TermdbWarning`.

    Parameters
    ----------
    text : str
        The configuration, such as ``"[Ar] 3d6 4s2"``, ``"3d6.4s"`` or ``"1s22s22p"``.

    Returns
    -------
    Configuration
        The configuration, with its subshells in order of n and ℓ.

    Raises
    ------
    NotationError
        If the text is not exactly one configuration.
    LimitError
        If the configuration is too large to count.

    Examples
    --------
    >>> import termdb
    >>> termdb.Configuration.parse("4s.3d6")
    Configuration.parse('3d6 4s1')
    """
    return as_configuration(text)


# The parser imports the values, so Configuration cannot import the parser to define this itself.
Configuration.parse = staticmethod(_parse_configuration)
