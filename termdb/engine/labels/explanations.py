"""Say, in a physicist's words, why electrons cannot have the quantum numbers of their label."""

from collections.abc import Iterable, Sequence

from termdb.common.wording import counted
from termdb.engine.labels.groups import (
    ElectronGroup,
    GroupPart,
    GroupParts,
    subshells_of_parts,
    terms_of_parts,
)
from termdb.engine.labels.momenta import TermMomenta, levels_by_seniority
from termdb.notation import Term
from termdb.notation.labels.parts import LabelSubshell, QuantumNumbers
from termdb.notation.momentum import format_half
from termdb.notation.typeset import UNICODE

_MOST_TERMS_LISTED = 8
_MOST_VALUES_LISTED = 3
_NO_OPEN_SUBSHELL = "a closed subshell"


def describe_term(numbers: QuantumNumbers) -> str:
    """Write a term for a message, without its J: `⁴F°`."""
    return UNICODE.term(str(numbers.without_j()))


def describe_parts(parts: GroupParts, with_brackets: bool = False) -> str:
    """Write subshells and their parents for a message: `3d6(⁵D) 4s`.

    With `with_brackets`, brackets show which subshells each parent belongs to.
    """
    if not parts:
        return _NO_OPEN_SUBSHELL
    return " ".join(_describe_part(part, with_brackets) for part in parts)


def _describe_part(part: GroupPart, with_brackets: bool) -> str:
    if isinstance(part, LabelSubshell):
        return str(part)
    inside = describe_parts(part.parts, with_brackets)
    if part.numbers.ls_term:
        if with_brackets and len(part.parts) > 1:
            inside = f"({inside})"
        return f"{inside}({UNICODE.term(str(part.numbers))})"
    if part.numbers.two_j is None:
        return inside
    return f"({inside})<{format_half(part.numbers.two_j)}>"


def join_with_or(words: Sequence[str]) -> str:
    """Join words as `a, b or c`."""
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} or {words[-1]}"


def only_these(doubled_momenta: Iterable[int]) -> str:
    """Return the end of a message that lists the possible values: `, only 1/2 to 9/2`."""
    values = sorted(doubled_momenta)
    if not values:
        return ""
    has_no_gap = values[-1] - values[0] == 2 * (len(values) - 1)
    if has_no_gap and len(values) > _MOST_VALUES_LISTED:
        return f", only {format_half(values[0])} to {format_half(values[-1])}"
    return f", only {join_with_or([format_half(value) for value in values])}"


def explain_impossible_group(group: ElectronGroup) -> str:
    """Name the first thing that is wrong with a group that has no levels."""
    if group.wrong_parity:
        return _explain_wrong_parity(group)
    for part in group.parts:
        if isinstance(part, ElectronGroup) and not part.levels:
            return explain_impossible_group(part)

    numbers = group.numbers
    possible_two_js = group.levels_at_any_j()
    if not possible_two_js:
        if group.rule:
            return group.rule.explain_impossible_term(group)
        assert numbers.ls_term
        return _explain_impossible_ls_term(group, numbers.ls_term)

    assert numbers.two_j is not None
    subshell = group.only_subshell
    if numbers.two_j in possible_two_js and subshell and numbers.seniority is not None:
        return _explain_impossible_seniority(subshell, numbers.two_j, numbers.seniority)
    return explain_impossible_j(group, numbers.two_j, possible_two_js)


def explain_impossible_j(group: ElectronGroup, two_j: int, possible_two_js: Iterable[int]) -> str:
    """Say that a group has no level of this J, and which J it has."""
    numbers = group.numbers
    if numbers.term is None:
        subject = describe_parts(group.parts)
    elif numbers.ls_term or isinstance(group.parts[0], ElectronGroup):
        subject = describe_term(numbers)
    else:
        # The term joins two equivalent electrons, so Pauli's principle forbids some J.
        subject = f"{describe_term(numbers)} within one subshell"
    return f"{subject} has no J = {format_half(two_j)}{only_these(possible_two_js)}"


def explain_two_js(two_j_in_term: int, two_j: int) -> str:
    """Say that the J in a level's symbol is not the J that is given beside it."""
    in_term = format_half(two_j_in_term)
    return f"the term is written with J = {in_term}, but J is {format_half(two_j)}"


def _explain_wrong_parity(group: ElectronGroup) -> str:
    electrons = describe_parts(tuple(subshells_of_parts(group.parts)))
    name = describe_term(group.numbers) if group.numbers.term else "the level"
    if group.numbers.odd:
        return f"{electrons} is even, but {name} is marked odd"
    return f"{electrons} is odd, but {name} is not marked so"


def _explain_impossible_ls_term(group: ElectronGroup, term: Term) -> str:
    electrons = describe_parts(group.parts)
    name = describe_term(group.numbers)
    parity = "odd" if group.odd else None
    possible = terms_of_parts(group.parts)

    count = possible.get(TermMomenta.of(term), 0)
    if count:  # The term exists, so its index is too high.
        return f"{electrons} has no {name}: it has only {count} {term.pretty(parity)}"
    if len(group.parts) < 2:
        return f"{electrons} has no {name}"
    if len(possible) <= _MOST_TERMS_LISTED:
        names = [other.as_term().pretty(parity) for other in sorted(possible)]
        return f"{electrons} cannot couple to {name}, only to {join_with_or(names)}"

    two_ls = [other.two_l for other in possible if other.two_s == term.two_s]
    if two_ls:
        reason = f"at that spin it has no L = {term.l}{only_these(two_ls)}"
    else:
        two_ss = {other.two_s for other in possible}
        reason = f"it has no S = {format_half(term.two_s)}{only_these(two_ss)}"
    return f"{electrons} cannot couple to {name}: {reason}"


def _explain_impossible_seniority(subshell: LabelSubshell, two_j: int, seniority: int) -> str:
    count = levels_by_seniority(subshell.two_j, subshell.active, two_j).get(seniority, 0)
    amount = f"only {counted(count, 'level')}" if count else "no level"
    return f"{subshell} has {amount} of J = {format_half(two_j)} and seniority {seniority}"
