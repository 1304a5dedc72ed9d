"""Terms, momenta and paragraphs as people read them on standard output."""

import shutil
import sys
import textwrap
from typing import Any

from termdb.cli.shared.terminal import is_unicode
from termdb.notation import Term
from termdb.notation.cores import abbreviate
from termdb.notation.momentum import format_half
from termdb.notation.typeset import UNICODE


def has_unicode() -> bool:
    """Return whether standard output can show superscripts and the like."""
    return is_unicode(sys.stdout)


def format_momentum(value: Any) -> str:
    """Write an integer or a half-integer, such as 1.5, as `3/2`."""
    return format_half(round(2 * value))


def plain_term(term: Term, parity: str | None) -> str:
    """Write a term as NIST does, such as `4F*`."""
    if parity == "odd":
        return f"{term}*"
    return str(term)


def format_term(term: Term, parity: str | None) -> str:
    """Write a term as `⁴F°`, or as `4F*` if the terminal has no superscripts."""
    if has_unicode():
        return term.pretty(parity)
    return plain_term(term, parity)


def typeset_term(text: str) -> str:
    """Give superscripts to a term in NIST's notation, if the terminal has them."""
    if has_unicode():
        return UNICODE.term(text)
    return text


def format_title(configuration: object, ion: str = "") -> str:
    """Write a configuration with its core abbreviated, after the ion's name if there is one."""
    short = abbreviate(str(configuration))
    if ion:
        return f"{ion}, {short}"
    return short


def print_wrapped(text: str, indent: str = "  ", first_indent: str = "") -> None:
    """Print a paragraph, broken between words to fit the terminal."""
    wrapper = textwrap.TextWrapper(
        width=shutil.get_terminal_size().columns,
        initial_indent=first_indent,
        subsequent_indent=indent,
        break_long_words=False,
    )
    print(wrapper.fill(text))
