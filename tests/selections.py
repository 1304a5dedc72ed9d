"""Sets of configurations by brute force, and random ones to try. Nothing here uses termdb."""

import operator
from collections import ChainMap, Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

from hypothesis import strategies as st

from tests import oracle

SIGNS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
PARITIES = ("even", "odd")


def parity_of(held):
    """Return the parity of occupations, which are given by (n, ℓ) throughout this file."""
    return PARITIES[sum(l * k for (_, l), k in held.items()) % 2]


@cache
def fillings(orbitals, electrons):
    """Return every way to put the electrons in these subshells."""
    if not orbitals:
        return [{}] if electrons == 0 else []
    n, l = orbitals[0]
    found = []
    for occupation in range(min(electrons, 4 * l + 2) + 1):
        first = {(n, l): occupation} if occupation else {}
        found += [first | rest for rest in fillings(orbitals[1:], electrons - occupation)]
    return found


@dataclass(frozen=True)
class Group:
    """A group is some subshells of one shell, with their electrons. A sign makes it a condition."""

    n: int
    ls: tuple
    number: int
    sign: str = ""

    def __str__(self):
        letters = [oracle.LETTERS[l] for l in self.ls]
        if len(letters) == 1:
            place = letters[0]
        elif len(letters) == self.n:
            place = "*"
        else:
            place = f"[{','.join(letters)}]"
        return f"{self.n}{place}{self.sign}{self.number}"

    def holds(self, held):
        return SIGNS[self.sign](sum(held.get((self.n, l), 0) for l in self.ls), self.number)


@dataclass(frozen=True)
class Spec:
    """A reference in FAC's notation, such as `2*3 3[s,p]1;2s>0`."""

    groups: tuple
    conditions: tuple = ()

    def __str__(self):
        return ";".join([" ".join(map(str, self.groups)), *map(str, self.conditions)])

    def members(self):
        each = (fillings(tuple((g.n, l) for l in g.ls), g.number) for g in self.groups)
        joined = (dict(ChainMap(*parts)) for parts in product(*each))
        return [held for held in joined if all(c.holds(held) for c in self.conditions)]


def excited(base, moves, highest, sources, min_n):
    """Return what moving one electron at a time reaches. `highest` has the top n for each ℓ."""
    top = max(n for n, _ in base)
    floor = (min_n, 0) if min_n else min(base)
    if sources is None:
        sources = [(n, l) for (n, l), k in base.items() if n == top or k < 4 * l + 2]
    targets = [(n, l) for l, last in enumerate(highest) for n in range(l + 1, last + 1)]
    found = {oracle.name_of(base): base}
    for _ in range(moves):
        for held, start, end in product(list(found.values()), base, targets):
            leaves = (sources == "all" or start in sources) and 0 < held[start] <= base[start]
            room = base.get(end, 0) <= held.get(end, 0) < 4 * end[1] + 2
            if start != end and end >= floor and leaves and room:
                new = held | {start: held[start] - 1, end: held.get(end, 0) + 1}
                found[oracle.name_of(new)] = new
    return found.values()


def subsets(n):
    return st.sampled_from([ls for size in range(1, n + 1) for ls in combinations(range(n), size)])


@st.composite
def conditions(draw):
    n = draw(st.integers(2, 4))
    sign = draw(st.sampled_from(list(SIGNS)))
    return Group(n, draw(subsets(n)), draw(st.integers(sign == "<", 2 - (sign == ">"))), sign)


@st.composite
def specs(draw, electrons, fac=True):
    """Draw shells 2 and 3, each given whole, by its subshells, or by FAC's choices of ℓ."""
    groups = []
    low = draw(st.integers(0, electrons))
    for n, total in ((2, low), (3, electrons - low)):
        held = draw(st.sampled_from(fillings(tuple((n, l) for l in range(n)), total)))
        joined = draw(subsets(n) if fac else st.sampled_from([(), tuple(range(n))]))
        parts = [joined, *((l,) for l in range(n) if l not in joined)]
        groups += [Group(n, ls, sum(held.get((n, l), 0) for l in ls)) for ls in parts]
    drawn_conditions = draw(st.lists(conditions(), max_size=fac))
    spec = Spec(tuple(group for group in groups if group.number), tuple(drawn_conditions))
    return spec if spec.members() else Spec(spec.groups)


@dataclass(frozen=True)
class Case:
    """The arguments of one model, whose members are found here by brute force."""

    specs: list
    moves: int
    highest: tuple
    sources: object
    min_n: int | None
    where: list
    parity: str | None

    def members(self):
        names = set()
        for base in (held for spec in self.specs for held in spec.members()):
            parity = parity_of(base) if self.parity == "same" else self.parity
            for held in excited(base, self.moves, self.highest, self.sources, self.min_n):
                if parity in (None, parity_of(held)) and all(c.holds(held) for c in self.where):
                    names.add(oracle.name_of(held))
        return names


@st.composite
def cases(draw):
    chosen = draw(st.lists(specs(draw(st.integers(1, 4))), min_size=1, max_size=3))
    occupied = sorted({(g.n, l) for spec in chosen for g in spec.groups for l in g.ls})
    tops = (st.sampled_from([0, *range(l + 1, 5)]) for l in range(1, 4))
    return Case(
        chosen,
        draw(st.integers(0, 3)),
        (draw(st.integers(3, 5)), *map(draw, tops)),
        draw(st.sampled_from([None, "all", occupied[:1], occupied[1:] or None])),
        draw(st.sampled_from([None, None, 1, 3])),
        draw(st.lists(conditions(), max_size=2)),
        draw(st.sampled_from([None, "even", "odd", "same"])),
    )


@cache
def terms_of(subshells):
    return oracle.terms(subshells)


def levels_of(name):
    """Return the number of levels of each 2J."""
    levels = Counter()
    for (l, two_s), count in terms_of(tuple(sorted(oracle.subshells_of(name)))).items():
        for two_j in range(abs(2 * l - two_s), 2 * l + two_s + 1, 2):
            levels[two_j] += count
    return +levels


def pairs(first, second, allowed):
    """Count the allowed pairs of levels or terms, given how many there are of each kind.

    If `second` is None, count the pairs of two different ones within `first`.
    """
    if second is None:
        with_itself = sum(count for kind, count in first.items() if allowed(kind, kind))
        return (pairs(first, first, allowed) - with_itself) // 2
    kinds = product(first, second)
    return sum(first[one] * second[other] for one, other in kinds if allowed(one, other))


def drives(multipole, l, other):
    """Return whether the multipole can move an electron between these two values of ℓ."""
    rank = int(multipole[1:])
    if multipole[0] == "M":
        rank -= 1
    return abs(l - other) <= rank <= l + other and (l + other + rank) % 2 == 0


def is_array(a, b, multipole):
    first, second = Counter(oracle.occupations(a)), Counter(oracle.occupations(b))
    if a == b:
        return any(k < 4 * l + 2 and drives(multipole, l, l) for (_, l), k in first.items())
    moved = [*(first - second).elements(), *(second - first).elements()]
    return len(moved) == 2 and drives(multipole, moved[0][1], moved[1][1])


def array(a, b, multipole, keeps=lambda two_j: True):
    """Return the numbers of lines and of multiplets between two configurations."""
    k = int(multipole[1:])
    levels = [{j: n for j, n in levels_of(name).items() if keeps(j)} for name in (a, b)]
    terms = [terms_of(tuple(sorted(oracle.subshells_of(name)))) for name in (a, b)]
    if a == b:
        levels[1] = terms[1] = None
    return (
        pairs(*levels, lambda x, y: abs(x - y) <= 2 * k <= x + y),
        pairs(*terms, lambda x, y: x[1] == y[1] and abs(x[0] - y[0]) <= k <= x[0] + y[0]),
    )
