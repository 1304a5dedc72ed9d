"""Electrons with what a label says of them, and how many levels that leaves.

The order of coupling changes no count. So a group's count needs only the terms or the J of its
parts, whatever was left unsaid between them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from termdb.engine.labels.momenta import (
    State,
    add_levels,
    half_levels,
    levels_of,
    seniorities,
    terms_of,
    triangle,
)
from termdb.notation import Subshell, Term
from termdb.notation.labels.parts import Bracket, Mark, Orbital, Pair
from termdb.notation.subshell import capacity

NO_MARK = Mark()


class Group:
    """`levels` has Q(J) of what fits the mark, and is empty if nothing does.

    A Bracket has two parts, the core and the outer electrons, and `l` is their total L if given.
    With `marks_parity`, a term that is not marked odd is said to be even.
    """

    __slots__ = ("l", "levels", "mark", "n_terms", "odd", "parts", "wrong_parity")

    def __init__(
        self, mark: Mark, parts: "Parts", marks_parity: bool = False, l: int | None = None
    ) -> None:
        self.mark, self.parts, self.l = mark, parts, l
        self.odd: bool = sum(map(is_odd, parts)) % 2 == 1
        self.wrong_parity = mark.odd != self.odd and (mark.odd or marks_parity)
        self.n_terms = 0
        self.levels: Mapping[int, int] = {} if self.wrong_parity else self.at_any_j()
        if mark.two_j is not None:
            count = self._at_seniority(self.levels.get(mark.two_j, 0))
            self.levels = {mark.two_j: count} if count else {}

    def at_any_j(self) -> Mapping[int, int]:
        term, number = self.mark.term, self.mark.number
        if isinstance(term, Bracket):
            return _bracket_levels(term, self.parts[0], self.parts[1], self.l)
        if not isinstance(term, Term):
            return levels(self.parts)
        self.n_terms = count_terms(self.parts, state_of(term))
        if number and self.lone_orbital:  # Nielson and Koster number only a subshell's own terms.
            self.n_terms = int(number <= self.n_terms)
        return dict.fromkeys(term.two_js, self.n_terms) if self.n_terms else {}

    def _at_seniority(self, count: int) -> int:
        mark, half = self.mark, self.lone_orbital
        if mark.seniority is None or mark.two_j is None or not (count and half and half.side):
            return count
        count = seniorities(half.two_j, half.active, mark.two_j).get(mark.seniority, 0)
        return int(mark.number <= count) if mark.number else count

    @property
    def lone_orbital(self) -> Orbital | None:
        only = self.parts[0] if len(self.parts) == 1 else None
        return only if isinstance(only, Orbital) else None


Part = Group | Orbital
Parts = tuple[Part, ...]


def state_of(term: Term) -> State:
    return 2 * term.l, term.two_s


def is_odd(part: Part) -> bool:
    if isinstance(part, Group):
        return part.odd
    return part.subshell.l * part.subshell.occupation % 2 == 1


def orbitals_of(parts: Sequence[Part]) -> Iterator[Orbital]:
    for part in parts:
        if isinstance(part, Group):
            yield from orbitals_of(part.parts)
        else:
            yield part


def _ls_content(parts: Parts) -> tuple[Mapping[State, int], int]:
    """Q(L,S), and a factor for the repeats of the parents. A J inside says nothing of L and S."""
    pattern, parents, factor = [], [], 1
    halves: dict[tuple[int | None, int], int] = {}
    waiting = list(parts)
    while waiting:
        part = waiting.pop()
        if isinstance(part, Orbital):
            s = part.subshell
            if part.side:
                halves[s.n, s.l] = halves.get((s.n, s.l), 0) + s.occupation
            elif s.active == 1:
                parents.append((2 * s.l, 1))
            else:
                pattern.append((s.l, s.active))
        elif isinstance(part.mark.term, Term):
            parents.append(state_of(part.mark.term))
            factor *= part.n_terms
        else:
            waiting += part.parts
    pattern += [(l, min(n % capacity(l), -n % capacity(l))) for (_, l), n in halves.items()]
    return terms_of(tuple(sorted(p for p in pattern if p[1])), tuple(parents)), factor


def count_terms(parts: Parts, state: State) -> int:
    found, factor = _ls_content(parts)
    return found.get(state, 0) * factor


def terms(parts: Parts) -> dict[State, int]:
    found, factor = _ls_content(parts)
    return {state: count * factor for state, count in found.items()}


def levels(parts: Parts) -> Mapping[int, int]:
    """Q(J) of the parts together."""
    found, pattern = [], []
    for part in parts:
        if isinstance(part, Group):
            found.append(part.levels)
        elif part.side:
            found.append(half_levels(part.two_j, part.active))
        else:
            pattern.append((part.subshell.l, part.active))
    if pattern or not found:
        found.append(levels_of(tuple(sorted(p for p in pattern if p[1]))))
    return reduce(add_levels, found)


def k_values(core: Part, outer: Part, two_s: int, l: int | None) -> dict[int, int]:
    """How often each 2K occurs, for outer electrons of this spin.

    jK: the core's J and the outer L give K. LK: both L give `l`, and that and the core's S give K.
    """
    outer_ls = {two_l: count for (two_l, s), count in terms((outer,)).items() if s == two_s}
    if l is None:
        return add_levels(levels((core,)), outer_ls)
    found: Counter[int] = Counter()
    for (core_l, core_s), count in terms((core,)).items():
        ways = count * sum(n for two_l, n in outer_ls.items() if 2 * l in triangle(core_l, two_l))
        found.update(dict.fromkeys(triangle(2 * l, core_s), ways) if ways else {})
    return found


def _bracket_levels(term: Bracket, core: Part, outer: Part, l: int | None) -> dict[int, int]:
    count = k_values(core, outer, term.two_s, l).get(term.two_k, 0)
    return dict.fromkeys(triangle(term.two_k, term.two_s), count) if count else {}


def halves(subshell: Subshell, lower: int) -> tuple[Orbital, Orbital]:
    """A subshell with `lower` of its electrons in j = ℓ − 1/2. Either half may be empty."""
    n, l = subshell.n, subshell.l
    minus, plus = Subshell(n, l, lower), Subshell(n, l, subshell.occupation - lower)
    return Orbital(minus, "-"), Orbital(plus, "+")


def _two_electrons(pair: Pair, orbital: Orbital) -> Parts | None:
    """In `6p2 (1/2,3/2)` and `5d8 (5/2,5/2)`, the momenta are those of two electrons or holes."""
    js, subshell = [side.two_j for side in pair], orbital.subshell
    if orbital.side:
        two = 2 in (subshell.occupation, orbital.active)
        return (orbital,) if two and js.count(orbital.two_j) == 2 else None
    lower, upper = js.count(2 * subshell.l - 1), js.count(2 * subshell.l + 1)
    if subshell.active != 2 or lower + upper != 2:
        return None
    return halves(subshell, lower if subshell.occupation == 2 else 2 * subshell.l - lower)


def groupings(
    mark: Mark, parts: Parts, marks_parity: bool = False, l: int | None = None
) -> Iterator[Group]:
    """Each way in which the mark can speak of these parts, the usual one first.

    A Bracket or a Pair cuts them in two, and does not say where.
    """
    term = mark.term
    if not isinstance(term, Bracket | Pair):
        yield Group(mark, parts, marks_parity)
        return
    left, right = term if isinstance(term, Pair) else (NO_MARK, NO_MARK)
    # A 0 may stand for closed subshells, as in `2s2.(2p<1/2>.2p3<3/2>) (0,1)`.
    edges = [0] if left.two_j == 0 else [len(parts)] if right.two_j == 0 else []
    only = parts[0] if len(parts) == 1 else None
    if isinstance(term, Pair) and isinstance(only, Orbital) and not edges:
        if inside := _two_electrons(term, only):
            yield Group(mark, inside, marks_parity)
            return
        if only.active > 1:
            return  # Momenta within the subshell, of electrons that are not named.
    cuts = list(range(len(parts) - 1, 0, -1))
    if not cuts or all(isinstance(part, Orbital) for part in parts):
        cuts += edges
    for cut in cuts or [0]:
        sides = Group(left, parts[:cut]), Group(right, parts[cut:])
        yield Group(mark, sides, marks_parity, l)
