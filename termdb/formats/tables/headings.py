"""What a column's heading says that it holds."""

import re

from termdb.formats.tables.splitting import Span
from termdb.notation.markup import NARROW

CONFIGURATION = r"(electron(ic)? )?[ck]onf(ig(uration)?)?s?\.?"
_UNITS = r"ev|cm\^?-1|1/cm|ry|hartree"
_MEASURED, _CALCULATED = r"exp\w*|obs\w*|meas\w*", r"calc\w*|th|theo\w*"
_WHOSE = rf"(exc\w*|{_MEASURED}|{_CALCULATED})\.?"
ROLES = {
    "parentage": "parentage",
    "term": r"(ls )?term( symbol)?",
    "J": r"j( value)?|total j|j ?\^?\{?\\?(pi|π|p)\}?",
    "2J": r"2 ?[*x×]? ?j|two ?j|j ?[*x×] ?2",
    "2J+1": r"(g ?= ?)?2 ?\*? ?j ?\+ ?1|g|degeneracy|(stat(istical|\.)? ?)?(weight|wt\.?)( g)?",
    "symbol": r"(level )?(symbol|label|designation)|level|state",
    "energy": rf"({_WHOSE} |level |term )?(energy|wave ?number)( level| {_WHOSE})?|level|term value"
    rf"|e ?({_WHOSE})?|observed|{_UNITS}",
}
J_KINDS = ("J", "2J", "2J+1")
# Brackets that hold no unit, but change what the heading means.
_MEANINGS = {
    rf"j ([*x×] ?2|2 ?[*x×]|doubled|twice|{ROLES['2J']})": "2j",
    r"[gj] 2 ?\*? ?j ?\+ ?1": "2j+1",
    r"g land[eé].*": "landé g",
}
_MENTION = re.compile(r"onfig|\b[ck]onf\b")
_ANY_UNIT = re.compile(
    r"ev\b|cm|\bry|hartree|\b(ha|e_?h|a\.?u|k?k|k?j|ergs?)\b|hz\b|kayser", re.IGNORECASE
)
_UNIT = re.compile(rf"\(([^()]*)\)?$|\[([^\[\]]*)\]$|(?:\bin |[ /_,])({_UNITS})$", re.IGNORECASE)
_SIDES = {
    **dict.fromkeys(("lower", "low", "lo", "initial", "i", "l"), "lower"),
    **dict.fromkeys(("upper", "up", "high", "final", "k", "u", "f"), "upper"),
}
_SUFFIXED = re.compile(rf"(e|j|g|2j|term|conf|config)({'|'.join(_SIDES)})")  # Ek, Jlow
_QUALIFIERS = {"total", "ls", "electron", "electronic", "ground", "lower", "upper", "stat."}
_LONGEST = 200
_MOST_ALIGNED = 100


def heading(text: str) -> str:
    return " ".join(text.translate(NARROW).replace("_", " ").casefold().split())


def split_unit(text: str) -> tuple[str, str]:
    """`Level (cm-1)` is the heading `level` and the unit `cm-1`."""
    text = text[:_LONGEST].translate(NARROW).strip()
    match = _UNIT.search(text)
    if not match or not match.start():
        return heading(text.strip("()")), ""
    name, unit = heading(text[: match.start()].rstrip(" ,/")), match[match.lastindex or 0].strip()
    rest, side = split_side(name)
    for pattern, meaning in _MEANINGS.items() if rest in ("g", "j") else ():
        if re.fullmatch(pattern, f"{rest} {heading(unit)}"):
            return f"{meaning} {side}".strip(), ""
    return name, unit


def energy_unit(text: str) -> str:
    """The bracket in `Energy (NIST)` is no unit. A heading may be a unit alone."""
    unit = split_unit(text)[1] or (text.strip() if re.fullmatch(_UNITS, heading(text)) else "")
    return unit if _ANY_UNIT.search(unit) else ""


def energy_rank(text: str) -> int:
    """Of several columns, the measured energies come first, and one headed just `Level` last."""
    name = heading(text)
    measured, calculated = (re.search(rf"\be?({k})\b", name) for k in (_MEASURED, _CALCULATED))
    return 0 if measured else 2 if calculated else 3 if name == "level" else 1


def is_uncertainty(text: str) -> bool:
    return bool(re.search(r"\b(unc|err|sigma)|±|\+/?-", heading(text)))


def split_side(name: str) -> tuple[str, str]:
    """`lower j`, `j i` and `ji` are all the `j` of a line's lower level."""
    if match := _SUFFIXED.fullmatch(name):
        return match[1], _SIDES[match[2]]
    words = name.split()
    sides = [word for word in words if word in _SIDES]
    if len(sides) != 1 or len(words) < 2:
        return name, ""
    rest = [word for word in words if word != sides[0]]
    return " ".join(rest[1:] if rest[0] == "level" and rest[1:] else rest), _SIDES[sides[0]]


def is_configurations(text: str) -> bool:
    return bool(re.fullmatch(CONFIGURATION, heading(text)))


def mentions_configurations(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_MENTION.search(split_side(heading(text))[0]))


def role(text: str) -> str | None:
    name = split_side(split_unit(text)[0])[0]
    return next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, name)), None)


def aligned_headings(line: str) -> list[Span]:
    """Where each heading stands in a header that is aligned by spaces; nothing for other lines."""
    spans: list[Span] = []
    previous = ""
    words = list(re.finditer(r"\S+", line))
    if len(words) > _MOST_ALIGNED or re.search(r"[\t;|]|,(?![^(]*\))", line[: 20 * _LONGEST]):
        return []
    for word in words:
        known = [role(text) or mentions_configurations(text) for text in (previous, word[0])]
        joined = not any(known) or word[0][0] in "([" or previous.casefold() in _QUALIFIERS
        if spans and word.start() == spans[-1][1] + 1 and joined:
            spans[-1] = spans[-1][0], word.end()
        else:
            spans.append(word.span())
        previous = word[0]
    # Words one space apart may be a title, unless one of them is surely a level's column.
    sure = any(role(line[start:end]) in (*J_KINDS, "term") for start, end in spans)
    return spans if len(spans) > 1 and (sure or "  " in line.strip()) else []
