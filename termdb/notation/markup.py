"""Reduce typeset text (LaTeX, Unicode superscripts, unusual spaces) to plain characters."""

import re
import unicodedata

from termdb.notation.term import SUBSCRIPTS, SUPERSCRIPTS

# A table from the full-width characters of East Asian keyboards to ASCII. Unicode's NFKC form
# does this too, but it would also turn a footnote's ² into a digit.
NARROW = {0xFEE0 + code: code for code in range(0x21, 0x7F)}

_TO_PLAIN_DIGITS = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS + "⁄", "0123456789" * 2 + "/")
_LOOK_ALIKES = str.maketrans(
    {
        "\u2212": "-",  # minus sign
        "\u2010": "-",  # hyphen
        "\u2011": "-",  # non-breaking hyphen
        "\u2013": "-",  # en dash
        "\u00b7": " ",  # middle dot
        "\u22c5": " ",  # dot operator
        "\u200b": " ",  # zero-width space
        "\ufeff": " ",  # byte order mark
        "\u00b0": "*",  # degree sign
        "\u00ba": "*",  # masculine ordinal indicator
        "\u1d52": "*",  # superscript o
        "\u2217": "*",  # asterisk operator
    }
)
_UNICODE_EXPONENT = f"[{SUPERSCRIPTS}]+"
_UNICODE_SUBSCRIPT = f"[{SUBSCRIPTS}]+(?:[/⁄]₂)?"

# (1s)2(2s)^{2}, as textbooks print it.
_BRACKETED_SUBSHELL_WITH_EXPONENT = re.compile(
    r"\(([0-9]+[a-z])\)"  # the subshell
    r"(?:\^\{([0-9]+)\}"  # its occupation in braces
    r"|\^?([0-9]+)(?![0-9A-Za-z\[*]))"  # or bare, unless those digits begin a subshell or a shell
)
# The two terms in GRASP's 2p(3)2D3_3D: the subshell's own, and that of all subshells so far.
_GRASP_TERM = re.compile(
    r"(?:_"  # after an underscore
    r"|(?<=[a-z]\([0-9]\))|(?<=[a-z]\([0-9]{2}\)))"  # or after an occupation of one or two digits
    r"([0-9]{1,2}[A-Z][0-9]*)"  # the term, with any seniority
    r"(?=[._]|$)"
)

_NAMES_OF_SUBSHELLS = r"(?:[ .]*[0-9]+[a-z]){2,} *"  # 3d 4s

_LATEX_CHARACTERS = frozenset("$\\^_{~")
# Each expression is replaced by its plain text, in this order.
_LATEX_REPLACEMENTS = [
    # Delimiters of formulas, switches of font and size, negative spaces and empty braces vanish.
    (re.compile(r"\$|\\[()]|\\(?:left|right|rm|it)(?![a-z]) *|\\!|\{\}"), ""),
    # Every kind of space, and a centred dot, separate subshells.
    (re.compile(r"\\[,;: ]|~|\\q?quad|\\cdot"), " "),
    # The braces of the alternatives {6s,6p} become brackets, unless a command has opened them.
    (
        re.compile(
            r"(?<![\^_\\])(?<!\\mathrm)(?<!\\mathit)(?<!\\textrm)(?<!\\text)\\?\{"
            r"(?=(?:[^{},]|\^\{[^{}]*\})*,)"  # There is a comma inside,
            r"(?![0-9/., ]*\\?\})"  # and more than numbers, which would become a pair of momenta.
            r"((?:[^{}\\]|\{[^{}]*\})*)"  # text, with any exponents
            r"\\?\}"
        ),
        r"(\1)",
    ),
    # So do those of a supershell, as in \{3d 4s\}^2 or {3d 4s}2. In LaTeX, {3d 4s}^2 prints as
    # 3d 4s², so those braces only group.
    (re.compile(rf"\\\{{({_NAMES_OF_SUBSHELLS})\\\}}"), r"(\1)"),
    (re.compile(rf"(?<![^ .\])])\{{({_NAMES_OF_SUBSHELLS})\}}(?=[0-9]+(?![0-9A-Za-z]))"), r"(\1)"),
    # \mathrm{3d} becomes {3d}, whose braces the last step removes.
    (re.compile(r"\\(?:mathrm|mathit|textrm|text)(?=\{)"), ""),
    (re.compile(r"\\textsuperscript"), "^"),
    # CDS closes an exponent or a subscript with the mark that opened it: 3d^7^4s ^5^F^o^_5_.
    (re.compile(r"\^([0-9]+|o)\^(?![0-9]+[A-Z]|[{\\*o])"), r"^{\1}"),
    (re.compile(r"_([0-9]+(?:/2)?)_"), r"<\1>"),
    # An underscore between two subshells separates them, as in 2s2_2p2.
    (re.compile(r"(?<=[0-9a-z})])_(?=[0-9]+[a-z]|\()"), " "),
    # A raised circle, o or star, with or without braces, marks odd parity.
    (re.compile(r"\^(?:\{ *(?:\\circ|\{?o\}?|\*) *\}|\\circ|o|\*)"), "*"),
    # _{3/2} and _3/2 become <3/2>.
    (re.compile(r"_\{([0-9]+(?:/2)?)\}|_([0-9]+(?:/2)?)"), r"<\1\2>"),
    # Braces that only group are removed.
    (
        re.compile(
            r"(?<!\^)\{"  # an opening brace that does not begin an exponent
            r"([^{}]*(?:\^\{[^{}]*\}[^{}]*)*)"  # text whose only braces are those of exponents
            r"\}"
        ),
        r"\1",
    ),
]


def plain(text: str) -> str:
    """Return the text without markup: an exponent is `^{2}` or `^2`, and a subscript is `<3/2>`."""
    # Each step is skipped if the text cannot need it, because most text needs none.
    if not text.isascii():
        text = re.sub(_UNICODE_EXPONENT, r"^{\g<0>}", text)
        text = re.sub(_UNICODE_SUBSCRIPT, r"<\g<0>>", text)
        text = text.translate(_TO_PLAIN_DIGITS).translate(_LOOK_ALIKES)
        text = unicodedata.normalize("NFKC", text)
    if "_" in text or ")" in text:
        text = _GRASP_TERM.sub(r"(\1)", text.strip())
    if not _LATEX_CHARACTERS.isdisjoint(text):
        for latex, replacement in _LATEX_REPLACEMENTS:
            text = latex.sub(replacement, text)
    if ")" in text:
        text = _BRACKETED_SUBSHELL_WITH_EXPONENT.sub(r"\1^{\2\3}", text)
    return " ".join(text.split())
