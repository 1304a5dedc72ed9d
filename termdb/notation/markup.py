"""Reduce typeset text (LaTeX, Unicode superscripts, odd spaces) to plain characters."""

import re
import unicodedata

from termdb.notation.term import SUPERSCRIPTS

# From the full-width characters of East Asian keyboards. NFKC would also lower a footnote's ².
NARROW = {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_PLAIN_DIGITS = str.maketrans(SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉⁄", "0123456789" * 2 + "/")
_LOOK_ALIKES = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2013"), "-"),
    **dict.fromkeys(map(ord, "\u00b7\u22c5\u200b\ufeff"), " "),
    **dict.fromkeys(map(ord, "\u00b0\u00ba\u1d52\u2217"), "*"),
}
# (1s)2(2s)^{2}, as textbooks print it.
_BRACKETED_POWER = re.compile(r"\(([0-9]+[a-z])\)(?:\^\{([0-9]+)\}|\^?([0-9]+)(?![0-9A-Za-z\[*]))")
# GRASP's 2p(3)2D3_3D: a subshell's own term, and the term so far.
_GRASP_TERM = re.compile(
    r"(?:_|(?<=[a-z]\([0-9]\))|(?<=[a-z]\([0-9]{2}\)))"
    r"([0-9]{1,2}[A-Z][0-9]*)(?=[._]|$)"
)
_LATEX = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\$|\\[()]|\\(?:left|right|rm|it)(?![a-z]) *|\\!|\{\}", ""),
        (r"\\[,;: ]|~|\\q?quad|\\cdot", " "),
        (r"\\(?:mathrm|mathit|textrm|text)(?=\{)", ""),
        (r"\\textsuperscript", "^"),
        (r"\^(?:\{ *(?:\\circ|\{?o\}?|\*) *\}|\\circ|o|\*)", "*"),
        (r"_\{([0-9]+(?:/2)?)\}|_([0-9]+(?:/2)?)", r"<\1\2>"),
        (r"(?<!\^)\{([^{}]*(?:\^\{[^{}]*\}[^{}]*)*)\}", r"\1"),
    )
]


def plain(text: str) -> str:
    """ASCII text in which an exponent is `^{2}` or `^2`, and a subscript `<3/2>`."""
    if not text.isascii():
        text = re.sub(f"[{SUPERSCRIPTS}]+", lambda m: f"^{{{m[0]}}}", text)
        text = re.sub("[₀-₉]+([/⁄]₂)?", lambda m: f"<{m[0]}>", text)
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_DIGITS).translate(_LOOK_ALIKES))
    if "_" in text or ")" in text:
        text = _GRASP_TERM.sub(r"(\1)", text.strip())
    if not set(text).isdisjoint("$\\^_{~"):
        for pattern, replacement in _LATEX:
            text = pattern.sub(replacement, text)
    if ")" in text:
        text = _BRACKETED_POWER.sub(r"\1^{\2\3}", text)
    return " ".join(text.split())
