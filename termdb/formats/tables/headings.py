"""What a column's heading says that it holds."""

import re
from collections.abc import Collection
from typing import NamedTuple

from termdb.formats.entries import EnergyOrigin
from termdb.formats.tables.splitting import HeadingSpan
from termdb.notation.markup import NARROW

CONFIGURATION = r"(electron(ic)? )?([ck]onf(ig(uration)?)?s?|cfg)\.?"
_UNITS = r"ev|cm\^?-1|1/cm|ry|hartree"
_MEASURED = r"exp\w*|obs\w*|meas\w*"
_CALCULATED = r"calc\w*|th|theo\w*"
_KIND_OF_ENERGY = rf"(exc\w*|{_MEASURED}|{_CALCULATED})\.?"

# The headings of each role, as `normalized` writes them and without a unit.
ROLE_PATTERNS = {
    "parentage": "parentage|parent( term)?",
    "term": r"(ls[ -]?)?terms?( symbol| label| name)?|ls( symbol| label)?|slp",
    "j": r"j([ -]?(val(ue)?|tot(al)?))?|total j|j ?\^?\{?\\?(pi|π|p)\}?",
    "2j": r"2 ?[*x×]? ?j|two ?j|j ?[*x×] ?2",
    "g": r"(g ?= ?)?2 ?\*? ?j ?\+ ?1|g|degeneracy|(stat(istical|\.)? ?)?(weight|wt\.?)( g)?",
    "symbol": r"(level )?(symbol|label|designation)|level|state",
    "energy": (
        rf"({_KIND_OF_ENERGY} |level |term )?(energy|wave ?number)( level| {_KIND_OF_ENERGY})?"
        rf"|level|term value|e ?({_KIND_OF_ENERGY}|lev(el)?)?|observed|{_UNITS}"
    ),
}
NUMERIC_J_ROLES = ("j", "2j", "g")

# Brackets after J or g that hold no unit, but change what the heading means.
_BRACKET_MEANINGS = {
    rf"j ([*x×] ?2|2 ?[*x×]|doubled|twice|{ROLE_PATTERNS['2j']})": "2j",
    r"[gj] 2 ?\*? ?j ?\+ ?1": "2j+1",
    r"g land[eé].*": "landé g",
}
_MENTION = re.compile(r"onfig|\b([ck]onf|cfg)\b")
_UNCERTAINTY = re.compile(r"\b(unc|err|sigma)\w*\.?|±|\+/?-")
_CDS_ERROR = re.compile("e_[A-Z]")  # CDS heads the uncertainty of Eexp with e_Eexp.
_ANY_UNIT = re.compile(
    r"ev\b|cm|\bry|hartree|\b(ha|e_?h|a\.?u|k?k|k?j|ergs?)\b|hz\b|kayser", re.IGNORECASE
)
_UNIT_AT_END = re.compile(
    rf"\(([^()]*)\)?$|\[([^\[\]]*)\]$|(?:\bin |[ /_,])({_UNITS})$", re.IGNORECASE
)
# Text that is copied from a PDF has 103 for 10³.
_FACTOR = re.compile(
    r"(?<![0-9])(10 ?(\^|\*\*) ?\{?[-+−]?[0-9]+\}?|10[-−⁻]?[2-6²³⁴⁵⁶]|1e[-+]?[0-9]+|100+)(?![0-9])"
)
_SIDES = {
    **dict.fromkeys(("lower", "low", "lo", "initial", "i", "l"), "lower"),
    **dict.fromkeys(("upper", "up", "high", "final", "k", "u", "f"), "upper"),
}
_SIDE_AS_SUFFIX = re.compile(rf"(e|j|g|2j|term|conf|config|cfg)-?({'|'.join(_SIDES)})")  # Ek, Jlow
_QUALIFIERS = {"total", "ls", "electron", "electronic", "ground", "lower", "upper", "stat."}
_OTHER_SEPARATOR = re.compile(r"[\t;|]|,(?![^(]*\))")
_LONGEST_HEADING = 200
_MOST_ALIGNED_WORDS = 100


class NameAndUnit(NamedTuple):
    """A heading in two parts, such as `level` and `cm-1`."""

    name: str
    unit: str


class NameAndSide(NamedTuple):
    """A line list's heading in two parts, such as `j` and `lower`."""

    name: str
    side: str


def normalized(text: str) -> str:
    """Write a heading in small letters, with single spaces and no underscores."""
    return " ".join(text.translate(NARROW).replace("_", " ").casefold().split())


def split_unit(text: str) -> NameAndUnit:
    """Split a heading such as `Level (cm-1)` into its normalized name and its unit."""
    text = text[:_LONGEST_HEADING].translate(NARROW).strip()
    match = _UNIT_AT_END.search(text)
    if not match or match.start() == 0:
        return NameAndUnit(normalized(text.strip("()")), "")
    name = normalized(text[: match.start()].rstrip(" ,/"))
    unit = match[match.lastindex or 0].strip()
    quantity, side = split_side(name)
    if quantity in ("g", "j"):
        for pattern, meaning in _BRACKET_MEANINGS.items():
            if re.fullmatch(pattern, f"{quantity} {normalized(unit)}"):
                return NameAndUnit(f"{meaning} {side}".strip(), "")
    return NameAndUnit(name, unit)


def split_side(name: str) -> NameAndSide:
    """Split a name such as `lower j`, `j i` or `ji` into `j` and `lower`. It may have no side."""
    match = _SIDE_AS_SUFFIX.fullmatch(name)
    if match:
        return NameAndSide(match[1], _SIDES[match[2]])
    words = name.split()
    side_words = [word for word in words if word in _SIDES]
    if len(side_words) != 1 or len(words) < 2:
        return NameAndSide(name, "")
    words.remove(side_words[0])
    if words[0] == "level" and len(words) > 1:
        del words[0]
    return NameAndSide(" ".join(words), _SIDES[side_words[0]])


def energy_unit(text: str) -> str:
    """Return the unit of energy that a heading states. The bracket in `Energy (NIST)` is none.

    A factor is a part of the unit, so that `E/10^3 cm-1` is not taken to be in cm-1.
    """
    name, unit = split_unit(text)
    factor = _FACTOR.search(name)
    if factor and unit:
        unit = f"{factor[0]} {unit}"
    if not unit and re.fullmatch(_UNITS, normalized(text)):
        unit = text.strip()
    return unit if _ANY_UNIT.search(unit) else ""


def energy_origin(text: str) -> EnergyOrigin | None:
    """Return how a column's energies were found, if a heading such as `E_obs` says so."""
    name = normalized(text)
    if re.search(rf"\be?({_MEASURED})\b", name):
        return EnergyOrigin.OBSERVED
    if re.search(rf"\be?({_CALCULATED})\b", name):
        return EnergyOrigin.CALCULATED
    return None


def energy_rank(text: str) -> int:
    """Rank a column of energies by its heading. Of several, the lowest rank is read."""
    origin = energy_origin(text)
    if origin is not None:
        return 0 if origin is EnergyOrigin.OBSERVED else 2
    if normalized(text) == "level":
        return 3
    return 1


def is_uncertainty(text: str) -> bool:
    """Return whether a heading names an uncertainty of any quantity."""
    return bool(_UNCERTAINTY.search(normalized(text)) or _CDS_ERROR.match(text))


def uncertain_quantity(text: str) -> str:
    """Return what a heading names besides an uncertainty: `energy` for `Energy error (eV)`."""
    if _CDS_ERROR.match(text):
        return split_unit(text.removeprefix("e_")).name
    return _UNCERTAINTY.sub("", split_unit(text).name).strip()


def is_configuration_heading(text: str) -> bool:
    """Return whether a heading is the word `configuration`, or a short form of it."""
    return bool(re.fullmatch(CONFIGURATION, normalized(text)))


def mentions_configurations(text: str) -> bool:
    """Return whether a heading has that word among others, as `Ground config.` has."""
    if len(text) > _LONGEST_HEADING:
        return False
    name = normalized(text)
    if "onf" not in name and "cfg" not in name:
        return False  # This is asked of every cell in a file's first lines, and most end here.
    return bool(_MENTION.search(split_side(name).name))


def is_ground_shells(text: str) -> bool:
    """Return whether a heading is that of the configurations in NIST's ionization energies."""
    return text[:13].lower() in ("ground shells", "ground_shells")


def has_j(row: Collection[str]) -> bool:
    """Return whether a row has a heading of J, 2J or 2J+1."""
    return any(role_of(text) in NUMERIC_J_ROLES for text in row)


def role_of(text: str) -> str | None:
    """Return the first role that a heading can have, or None."""
    name = split_side(split_unit(text).name).name
    for role, pattern in ROLE_PATTERNS.items():
        if re.fullmatch(pattern, name):
            return role
    return None


def columns_headed(row: Collection[str], wanted: str) -> list[int]:
    """Return the indices of the cells that are the wanted heading, with or without their unit."""
    name = normalized(wanted)
    whole = [index for index, text in enumerate(row) if normalized(text) == name]
    return whole or [index for index, text in enumerate(row) if split_unit(text).name == name]


def aligned_headings(line: str, given: Collection[str] = ()) -> list[HeadingSpan]:
    """Find the headings in a header that is aligned by spaces. Any other line has none.

    `given` has the headings that the user named, which count as known words.
    """
    words = list(re.finditer(r"\S+", line))
    if len(words) > _MOST_ALIGNED_WORDS or _OTHER_SEPARATOR.search(line[: 20 * _LONGEST_HEADING]):
        return []
    given_names = {normalized(text) for text in given}
    spans: list[HeadingSpan] = []
    previous = ""
    for word in words:
        is_adjacent = bool(spans) and word.start() == spans[-1].end + 1
        if is_adjacent and _are_one_heading(previous, word[0], given_names):
            spans[-1] = HeadingSpan(spans[-1].start, word.end())
        else:
            spans.append(HeadingSpan(*word.span()))
        previous = word[0]
    if len(spans) < 2:
        return []
    if "  " in line.strip():
        return spans
    # Words one space apart may be a title, unless one of them is surely a level's column.
    for start, end in spans:
        text = line[start:end]
        if role_of(text) in (*NUMERIC_J_ROLES, "term") or normalized(text) in given_names:
            return spans
    return []


def _are_one_heading(first: str, second: str, given_names: Collection[str]) -> bool:
    """Return whether two words that are one space apart belong to the same heading."""
    if second[0] in "([":
        return True
    if normalized(first) in given_names or normalized(second) in given_names:
        return False
    if first.casefold() in _QUALIFIERS:
        return True
    return not any(role_of(word) or mentions_configurations(word) for word in (first, second))
