"""Expected values, by listing Slater determinants. Nothing here uses termdb."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb, prod

from hypothesis import strategies as st

LETTERS = "spdfghiklmnoqrtuvwxyz"

# Table 1 of Pain and Poirier: Q(L, S) of d2 f3 for L = 0…12, by 2S.
D2F3 = {
    1: [8, 26, 37, 46, 46, 44, 36, 28, 19, 12, 6, 3, 1],
    3: [7, 18, 28, 32, 33, 29, 24, 17, 11, 6, 3, 1, 0],
    5: [1, 5, 5, 8, 6, 6, 4, 3, 1, 1, 0, 0, 0],
}
D2F3_TERMS = {(l, two_s): q for two_s, row in D2F3.items() for l, q in enumerate(row) if q}


def n_states(subshells):
    return prod(comb(4 * l + 2, n) for l, n in subshells)


def subshell_lists(most_states=4000, highest_l=4, longest=4):
    one = st.integers(0, highest_l).flatmap(
        lambda l: st.tuples(st.just(l), st.integers(1, 4 * l + 2))
    )
    return st.lists(one, min_size=1, max_size=longest).filter(lambda s: n_states(s) <= most_states)


def spell(subshells, first_n=11):
    return " ".join(f"{first_n + i}{LETTERS[l]}{n}" for i, (l, n) in enumerate(subshells))


def determinants(groups):
    """(2M, 2M′) → states, for groups of (one-particle states, particles)."""
    choices = [combinations(states, n) for states, n in groups]
    return Counter(
        (sum(u for part in choice for u, _ in part), sum(v for part in choice for _, v in part))
        for choice in product(*choices)
    )


def states_of(two_u, two_v):
    return list(product(range(-two_u, two_u + 1, 2), range(-two_v, two_v + 1, 2)))


def projections(subshells):
    """(M_L, 2 M_S) → states."""
    found = determinants([(states_of(2 * l, 1), n) for l, n in subshells])
    return {(two_ml // 2, two_ms): count for (two_ml, two_ms), count in found.items()}


def peel(doubled):
    """Multiplets, by striking out that of the highest remaining state, as one does by hand."""
    left, found = Counter(doubled), Counter()
    while left := +left:
        top = max(left)
        found[top] = count = left[top]
        for state in states_of(*top):
            left[state] -= count
    return dict(found)


def terms(subshells):
    """(L, 2S) → terms."""
    found = peel({(2 * ml, two_ms): n for (ml, two_ms), n in projections(subshells).items()})
    return {(two_l // 2, two_s): count for (two_l, two_s), count in found.items()}


def levels(subshells):
    """2J → levels."""
    found = Counter()
    for (l, two_s), count in terms(subshells).items():
        for two_j in range(abs(2 * l - two_s), 2 * l + two_s + 1, 2):
            found[two_j] += count
    return dict(found)


def moment(subshells, m, n):
    total = sum(
        c * ml**m * Fraction(two_ms, 2) ** n for (ml, two_ms), c in projections(subshells).items()
    )
    return total / n_states(subshells)


def lines(a, b, rank):
    """(lines, multiplets), pair by pair. With b None, those within a."""

    def pairs(counter, allowed):
        first = list(Counter(counter(a)).elements())
        both = (
            combinations(first, 2) if b is None else product(first, Counter(counter(b)).elements())
        )
        return sum(allowed(x, y) for x, y in both)

    return (
        pairs(levels, lambda x, y: abs(x - y) <= 2 * rank <= x + y),
        pairs(terms, lambda x, y: x[1] == y[1] and abs(x[0] - y[0]) <= rank <= x[0] + y[0]),
    )


def occupations(name):
    """(n, ℓ) → electrons, from a canonical spelling with principal numbers."""
    found = {}
    for word in name.split():
        letter = next(c for c in word if c.isalpha())
        n, electrons = word.split(letter)
        found[int(n), LETTERS.index(letter)] = int(electrons)
    return found


def subshells_of(name):
    return [(l, electrons) for (_, l), electrons in occupations(name).items()]


def name_of(held):
    return " ".join(f"{n}{LETTERS[l]}{k}" for (n, l), k in sorted(held.items()) if k)
