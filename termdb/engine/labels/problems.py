"""Why a group of electrons cannot be as its label says, in a physicist's words."""

from collections.abc import Iterable, Sequence

from termdb.engine.labels.groups import (
    Group,
    Part,
    Parts,
    count_terms,
    k_values,
    orbitals_of,
    state_of,
    terms,
)
from termdb.engine.labels.momenta import in_order, seniorities, triangle
from termdb.notation import Term
from termdb.notation.labels.parts import Bracket, Mark, Orbital, Pair
from termdb.notation.momentum import format_half, letter
from termdb.notation.typeset import UNICODE

_MOST_LISTED = 8


def spell_mark(mark: Mark) -> str:
    """Without its J."""
    return UNICODE.term(str(mark._replace(two_j=None)))


def _spell(part: Part, grouped: bool = False) -> str:
    if isinstance(part, Orbital):
        return str(part)
    inside, mark = spell_parts(part.parts, grouped), part.mark
    if isinstance(mark.term, Term):
        inside = f"({inside})" if grouped and len(part.parts) > 1 else inside
        return f"{inside}({UNICODE.term(str(mark))})"
    if mark.two_j is None:
        return inside
    return f"({inside})<{format_half(mark.two_j)}>"


def spell_parts(parts: Parts, grouped: bool = False) -> str:
    """With `grouped`, brackets show which subshells each parent belongs to."""
    return " ".join(_spell(part, grouped) for part in parts) or "a closed subshell"


def either(values: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(values[:-1]), values[-1]]))


def spell_choices(twice: Iterable[int]) -> str:
    """`, only 1/2 to 9/2`."""
    values = sorted(twice)
    if len(values) > 3 and values[-1] - values[0] == 2 * len(values) - 2:
        return f", only {format_half(values[0])} to {format_half(values[-1])}"
    return f", only {either(list(map(format_half, values)))}" if values else ""


def no_such_j(group: Group, two_j: int, possible: Iterable[int]) -> str:
    whose = spell_mark(group.mark) if group.mark.term else spell_parts(group.parts)
    if isinstance(group.mark.term, Pair) and isinstance(group.parts[0], Orbital):
        whose += " within one subshell"
    return f"{whose} has no J = {format_half(two_j)}{spell_choices(possible)}"


def _no_such_term(group: Group, term: Term) -> str:
    whose, name = spell_parts(group.parts), spell_mark(group.mark)
    parity = "odd" if group.odd else None
    if count := count_terms(group.parts, state_of(term)):
        return f"{whose} has no {name}: it has only {count} {term.pretty(parity)}"
    possible = in_order(terms(group.parts))
    if len(group.parts) < 2:
        return f"{whose} has no {name}"
    if len(possible) <= _MOST_LISTED:
        names = [Term(two_l // 2, two_s).pretty(parity) for two_l, two_s in possible]
        return f"{whose} cannot couple to {name}, only to {either(names)}"
    ls = [two_l for two_l, two_s in possible if two_s == term.two_s]
    if ls:
        reason = f"at that spin it has no L = {term.l}{spell_choices(ls)}"
    else:
        spins = {two_s for _, two_s in possible}
        reason = f"it has no S = {format_half(term.two_s)}{spell_choices(spins)}"
    return f"{whose} cannot couple to {name}: {reason}"


def _no_such_k(group: Group, term: Bracket) -> str:
    core, outer = group.parts
    spins = {two_s for _, two_s in terms((outer,))}
    if term.two_s not in spins:
        allowed = either([str(two_s + 1) for two_s in sorted(spins)])
        return (
            f"the number before the bracket is the multiplicity of {_spell(outer)}, which is "
            f"{allowed}, not {term.two_s + 1}"
        )
    both = f"{_spell(core)} and {_spell(outer)}"
    ks = k_values(core, outer, term.two_s, group.l)
    if group.l is not None:
        if not ks:
            ls = {l for a, _ in terms((core,)) for b, _ in terms((outer,)) for l in triangle(a, b)}
            total = f"{group.l} ({letter(group.l).upper()})"
            return f"{both} cannot couple to L = {total}{spell_choices(ls)}"
        both += f" at L = {group.l}"
    return f"{both} cannot couple to K = {format_half(term.two_k)}{spell_choices(ks)}"


def explain(group: Group) -> str:
    """The first thing that is wrong with a group that has no levels."""
    mark = group.mark
    if group.wrong_parity:
        whose = " ".join(map(str, orbitals_of(group.parts))) or "a closed subshell"
        name = spell_mark(mark) if mark.term else "the level"
        if mark.odd:
            return f"{whose} is even, but {name} is marked odd"
        return f"{whose} is odd, but {name} is not marked so"
    for part in group.parts:
        if isinstance(part, Group) and not part.levels:
            return explain(part)
    if not (possible := group.at_any_j()):
        if isinstance(mark.term, Bracket):
            return _no_such_k(group, mark.term)
        assert isinstance(mark.term, Term)
        return _no_such_term(group, mark.term)
    assert mark.two_j is not None
    half = group.lone_orbital
    if mark.two_j in possible and half and mark.seniority is not None:
        count = seniorities(half.two_j, half.active, mark.two_j).get(mark.seniority, 0)
        amount = f"only {count} level{'s' * (count > 1)}" if count else "no level"
        return (
            f"{half} has {amount} of J = {format_half(mark.two_j)} and seniority {mark.seniority}"
        )
    return no_such_j(group, mark.two_j, possible)
