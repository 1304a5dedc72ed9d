"""Escape any text, so that LaTeX prints it as it stands and needs no package."""

import re
import unicodedata
from functools import lru_cache

from termdb.notation.term import SUPERSCRIPTS
from termdb.notation.typeset import SUBSCRIPTS

_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "[": "{[}",  # At the start of a row, these two would belong to the \\ before them.
    "*": "{*}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "°": r"$^{\circ}$",
    "×": r"$\times$",
    "ℓ": r"$\ell$",
    "…": r"\dots{}",
    **{character: f"$^{digit}$" for digit, character in enumerate(SUPERSCRIPTS)},
    **{character: f"$_{digit}$" for digit, character in enumerate(SUBSCRIPTS)},
    **{character: character for character in "ßøØæÆœŒłŁ–—"},
}
_ACCENT_COMMANDS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
_GREEK_NAME = re.compile(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)")
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # The others look like Latin letters, and have no command.
# TeX would join two hyphens into a dash, and two apostrophes into a quotation mark.
_LIGATURE = re.compile(r"([-'])(?=\1)")


def escape(text: str) -> str:
    """Return LaTeX that prints the text. A character that the fonts lack is shown by its number."""
    escaped = "".join(map(_escape_character, unicodedata.normalize("NFC", text)))
    return _LIGATURE.sub(r"\1{}", escaped)


@lru_cache(maxsize=4096)
def _escape_character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if " " <= character <= "~":
        return character
    if character.isspace():
        return " "
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENT_COMMANDS:
        return "\\" + _ACCENT_COMMANDS[accent] + "{" + letter + "}"
    greek = _GREEK_NAME.fullmatch(unicodedata.name(character, ""))
    if greek and "α" <= character <= "ω":
        command = greek[1].lower().replace("lamda", "lambda")  # Unicode spells it without the b.
        return f"$\\{command}$"
    if character in _GREEK_CAPITALS:
        command = unicodedata.name(character).split()[-1].title().replace("Lamda", "Lambda")
        return f"$\\{command}$"
    return f"{{[}}U+{ord(character):04X}]"
