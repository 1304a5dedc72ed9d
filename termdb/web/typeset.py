"""Terms, configurations and numbers in HTML, as a journal sets them. Templates use these filters.

Whatever the text is, each function returns either plain text, which the template escapes, or
markup in which all the text is escaped already.
"""

import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Any

from markupsafe import Markup, escape

from termdb.common.wording import counted
from termdb.db.lists.level import ListLevel
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.typeset import Script, abbreviate_parentage

# Control characters stand for the tags until the text around them has been escaped.
_SCRIPT = Script(
    above=lambda text: f"\1{text}\2", below=lambda text: f"\3{text}\4", odd="°", gap=" "
)
_TAGS = str.maketrans({"\1": "<sup>", "\2": "</sup>", "\3": "<sub>", "\4": "</sub>"})

# Only text of this kind is typeset. Anything else in a file's cell is shown as it was written.
_NOTATION = re.compile(r"[0-9a-z(\[][0-9A-Za-z.()\[\]<>/*,=+ -]*")
_GROUND_LEVEL = re.compile(r"(?P<term>.*?)(?:<(?P<j>[0-9/]+)>|(?P<bare_j>[0-9]+))?")
_TERM_LETTER = re.compile(r"[a-z] (?=[0-9])")
_WORD = re.compile(r"[A-Za-z]{3}")


def _typeset(text: str, script: Callable[[str], str]) -> str:
    if not _NOTATION.fullmatch(text) or _WORD.search(text):
        return text
    return Markup(str(escape(script(text))).translate(_TAGS))


@lru_cache(maxsize=4096)
def term(text: str | None) -> str:
    """Typeset a term such as `4F*` or `2[3/2]`."""
    return _typeset(text or "", _SCRIPT.term)


def ground_level(text: str) -> str:
    """Typeset a level of NIST's table of ground states, which writes J as in `3P0` or `2P*<1/2>`.

    If the table has no term, the text is only J or the mark of odd parity.
    """
    match = _GROUND_LEVEL.fullmatch(text)
    if not match:
        return text
    j = match["j"] or match["bare_j"]
    if match["term"].strip("*"):
        return Markup("{}<sub>{}</sub>").format(term(match["term"]), j or "")
    facts = []
    if match["term"]:
        facts.append("odd")
    if j:
        facts.append(f"J = {j}")
    return ", ".join(facts)


@lru_cache(maxsize=4096)
def parentage(text: str | None) -> str:
    """Typeset a configuration with its parents, such as `3d6.(5D).4s`."""
    return _typeset(text or "", lambda plain: _SCRIPT.parentage(abbreviate_parentage(plain)))


@lru_cache(maxsize=4096)
def configuration(name: object) -> str:
    """Typeset a canonical spelling, with its noble-gas core in brackets."""
    return _typeset(abbreviate(str(name or "")), _SCRIPT.parentage)


def half(value: Any) -> str:
    """Write an integer or a half-integer, such as 4.5, as `9/2`."""
    if value is None:
        return ""
    return format_half(round(2 * value))


def doubled(two_j: int | None) -> str:
    """Write a momentum that is held doubled: 9 becomes `9/2`."""
    if two_j is None:
        return ""
    return format_half(two_j)


def level_parentage(level: ListLevel) -> str:
    """Typeset a level's parentage. Text that termdb did not understand is left as it is."""
    if level.standard_parentage:
        return parentage(level.standard_parentage)
    return level.parentage or configuration(level.configuration)


def level_term(level: ListLevel) -> str:
    """Typeset a level's term, with NIST's letter before it, as in `z 4F*`."""
    if level.term == "*":  # NIST gives a level with no term only the mark of its parity.
        return _SCRIPT.odd
    if not level.standard_term:
        return level.term or ""
    letter = _TERM_LETTER.match(level.term or "")
    return Markup("{}{}").format(letter[0] if letter else "", term(level.standard_term))


def number(value: int | None) -> str:
    """Write an exact count with all its digits, in groups of three."""
    if value is None:
        return ""
    return f"{value:,}"


def estimate(value: float | None) -> str:
    """Write an estimated count, which deserves no more than one decimal or seven digits."""
    if value is None:
        return ""
    if abs(value) < 1e7:
        return f"{value:,.1f}"
    return f"{value:.6e}"


def moment(value: datetime | None) -> str:
    """Write a time, which the database holds in UTC, to the minute."""
    if value is None:
        return ""
    return value.strftime("%Y-%m-%d %H:%M")


def message(text: str) -> Markup:
    """Set one of termdb's messages, in which backticks enclose what the user would type."""
    parts = text.split("`")
    if len(parts) % 2 == 0:
        return escape(text)
    html = Markup()
    for index, part in enumerate(parts):
        html += Markup("<code>{}</code>").format(part) if index % 2 else part
    return html


_FUNCTIONS: list[Callable[..., object]] = [
    term, ground_level, parentage, configuration, level_parentage, level_term, half, doubled,
    number, estimate, moment, message, counted,
]  # fmt: skip
FILTERS = {function.__name__: function for function in _FUNCTIONS}
