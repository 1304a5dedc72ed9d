"""The .nrg files of Stout, Cloudy's database: a version, and then levels up to a line of stars.

A row is index, energy, weight and a label in quotes. The label is free text: as a rule a
configuration and a level's symbol, in the spelling of whichever source the data came from.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from termdb.formats import cells
from termdb.formats.entries import FileRow, LabelText, Skipped
from termdb.formats.readers.adas import adas_row
from termdb.formats.rows import database_row
from termdb.formats.source import Source
from termdb.formats.tables.splitting import is_comment
from termdb.notation.momentum import format_half

_LONGEST = 400
_VERSION = re.compile(r"\s*[0-9]{2}\s+[0-9]{2}\s+[0-9]{2}\s*(#.*)?")
_LEVEL = re.compile(r'\s*[0-9]+\s+([-+0-9.,eE]+)\s+([0-9.,]+)(?:\s+"?([^"#]*).*)?')
_PREFIX = re.compile(r" [a-z]$")  # NIST's letter before a term.
_PAIR_IN_BRACKETS = re.compile(r"\.\(([^()\[]*\[[^()]*)\)$")  # 4f.(1/2[7/2]*<4>)
_ONLY_BRACKET = re.compile(r"[^()]*\(([0-9]+[A-Z])\)")  # 3s3p(3P)


class StoutReader:
    name = "Stout level file"
    short_name = "stout"

    def recognises(self, source: Source) -> bool:
        head = [line for line in source.lines[:100] if line.strip() and not is_comment(line)]
        return any(
            _VERSION.fullmatch(first) and _LEVEL.fullmatch(second[:_LONGEST])
            for first, second in pairwise(head[:4])
        )

    def read(self, source: Source) -> Iterator[FileRow]:
        levels: list[tuple[int, str, str, str]] = []
        for number, line in enumerate(source.lines, 1):
            if line.lstrip().startswith("***"):
                break
            if not levels and _VERSION.fullmatch(line):
                continue
            if match := _LEVEL.fullmatch(line[:_LONGEST].rstrip()):
                levels.append((number, match[1], match[2], " ".join((match[3] or "").split())))
            elif line.strip() and not is_comment(line):
                yield Skipped(number, "text that is not a level")
        else:
            yield Skipped(number, "the line of stars is missing: the file is cut short", True)
        # In `3S 3P 3D2` the last word may be a subshell or a symbol. A symbol has the weight's J.
        symbols = sum(_ends_in_symbol(label, weight) for _, _, weight, label in levels)
        for number, energy, weight, label in levels:
            if row := adas_row(number, label, energy):
                yield row
                continue
            text, symbol = _split(label, 2 * symbols > len(levels))
            term = _without_j(symbol, weight)
            two_js = cells.levels_of_weight(weight, cells.read_term(term))
            spelled = cells.capital_parents(text.lower()) if text.isupper() else text
            yield database_row(
                number,
                LabelText(spelled, term),
                two_js,
                parentage=text,
                term_text=term,
                energy=energy,
                unit="cm-1",
            )


def _without_j(symbol: str, weight: str) -> str:
    two_js = cells.levels_of_weight(weight, None)
    if isinstance(two_js, tuple):
        for j in (format_half(two_js[0]), f"{two_js[0] / 2:.1f}"):
            for ending in (f"<{j}>", j):
                if symbol.endswith(ending):
                    return symbol.removesuffix(ending)
    return cells.split_symbol(symbol)[0]


def _ends_in_symbol(label: str, weight: str) -> bool:
    _, j = cells.split_symbol(label.rpartition(" ")[2].upper())
    return bool(j) and cells.read_js(j) == cells.levels_of_weight(weight, None)


def _split(label: str, has_symbols: bool) -> tuple[str, str]:
    """The configuration and the symbol."""
    if pair := _PAIR_IN_BRACKETS.search(label):
        return label[: pair.start()], pair[1]
    if bracket := _ONLY_BRACKET.fullmatch(label):
        return label, bracket[1]
    text, _, last = label.rpartition(" ")
    mixed_case = not label.isupper() and not label.islower()
    if not text and cells.looks_like_configuration(label):
        return label, ""
    capital_last = mixed_case and re.match("[0-9]+[A-Z]", last)
    if not has_symbols and not capital_last and cells.is_configuration(label.lower()):
        return label, ""
    if prefix := _PREFIX.search(text):
        return text[: prefix.start()], f"{prefix[0][1]} {last}"
    return text, last
