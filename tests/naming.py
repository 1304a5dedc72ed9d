"""Every label of a small configuration, by plain loops over determinants' terms. No termdb here.

Momenta are doubled. A label is (parentage, term, 2J).
"""

from collections import Counter
from fractions import Fraction
from itertools import product

from tests import oracle
from tests.oracle import LETTERS

FIRST_N = 11


def half(twice):
    return f"{twice}/2" if twice % 2 else str(twice // 2)


def sums(a, b):
    return range(abs(a - b), a + b + 1, 2)


def star(subshells):
    return "*" * (sum(l * n for l, n in subshells) % 2)


def word(i, l, n):
    return f"{FIRST_N + i}{LETTERS[l]}{n if n > 1 else ''}"


def symbol(two_l, two_s, number=""):
    return f"{two_s + 1}{LETTERS[two_l // 2].upper()}{number}"


def own_terms(l, n):
    """Return 2L, 2S and the term index of each term of one subshell."""
    return [
        (2 * total, two_s, k + 1 if count > 1 else "")
        for (total, two_s), count in oracle.terms([(l, n)]).items()
        for k in range(count)
    ]


def outer(i, l, n, term, j=""):
    name = word(i, l, n)
    return name + j if n == 1 else f"{name}.({symbol(*term)}{star([(l, n)])}{j})"


def chains(subshells):
    """Return the parentage and term of each way to couple open subshells from left to right."""
    *before, (l, n) = subshells
    if not before:
        return [(word(0, l, n), term) for term in own_terms(l, n)]
    found = []
    for (text, first), second in product(chains(before), own_terms(l, n)):
        if sum(n for _, n in before) > 1:
            text += f".({symbol(*first)}{star(before)})"
        text += "." + outer(len(before), l, n, second)
        found += [(text, (*t, "")) for t in product(*map(sums, first[:2], second[:2]))]
    return found


def ls(subshells):
    for text, term in chains(subshells):
        for two_j in sums(*term[:2]):
            yield text, symbol(*term) + star(subshells), two_j


def _core_and_outer(subshells):
    *core, (l, n) = subshells
    for (text, first), second in product(chains(core), own_terms(l, n)):

        def spell(j1="", j2="", text=text, first=first, second=second):
            return f"{text}.({symbol(*first)}{star(core)}{j1}).{outer(len(core), l, n, second, j2)}"

        yield spell, first[:2], second[:2]


def jk(subshells):
    for spell, core, (two_l, two_s) in _core_and_outer(subshells):
        for j in sums(*core):
            for k in sums(j, two_l):
                term = f"{two_s + 1}[{half(k)}]{star(subshells)}"
                yield from ((spell(f"<{half(j)}>"), term, two_j) for two_j in sums(k, two_s))


def lk(subshells):
    for spell, core, (two_l, two_s) in _core_and_outer(subshells):
        for total in sums(core[0], two_l):
            for k in sums(total, core[1]):
                text = f"{spell()} {LETTERS[total // 2].upper()}"
                term = f"{two_s + 1}[{half(k)}]{star(subshells)}"
                yield from ((text, term, two_j) for two_j in sums(k, two_s))


def j1j2(subshells):
    for spell, core, last in _core_and_outer(subshells):
        for j1, j2 in product(sums(*core), sums(*last)):
            text = spell(f"<{half(j1)}>", f"<{half(j2)}>")
            term = f"({half(j1)},{half(j2)}){star(subshells)}"
            yield from ((text, term, two_j) for two_j in sums(j1, j2))


def _half_levels(two_j, n):
    found = oracle.peel(oracle.determinants([(oracle.states_of(two_j, 0), n)]))
    return Counter({total: count for (total, _), count in found.items()})


def _half_states(name, two_j, n):
    """Return the text and 2J of each level of j^n. Up to j = 7/2, seniority tells them apart."""
    text, active = f"{name}<{half(two_j)}>", min(n, two_j + 1 - n)
    if active < 2:
        return [(text, active * two_j)]
    found = []
    for total, count in _half_levels(two_j, n).items():
        has = [v for v in range(active % 2, active + 1, 2) if _half_levels(two_j, v)[total]]
        marks = [""] if count == 1 else [f",v={v}" for v in has]
        assert len(marks) == count
        found += [(f"({text})<{half(total)}{mark}>", total) for mark in marks]
    return found


def jj(subshells):
    for lowers in product(*(range(max(0, n - 2 * l - 2), min(n, 2 * l) + 1) for l, n in subshells)):
        halves = [
            _half_states(word(i, l, k), two_j, k)
            for i, ((l, n), lower) in enumerate(zip(subshells, lowers, strict=True))
            for two_j, k in ((2 * l - 1, lower), (2 * l + 1, n - lower))
            if k
        ]
        found = [(text, (0, j), j) for text, j in halves[0]]
        for i, states in enumerate(halves[1:]):
            found = [
                (f"{f'({text})<{half(j1)}>' if i else text}.{last}", (j1, j2), total)
                for (text, _, j1), (last, j2) in product(found, states)
                for total in sums(j1, j2)
            ]
        for text, (j1, j2), total in found:
            yield text, f"({half(j1)},{half(j2)}){star(subshells)}", total


COUPLINGS = {"ls": ls, "jk": jk, "lk": lk, "j1j2": j1j2, "jj": jj}


def g_sums(subshells):
    """Return the sum of the Landé factors for each 2J.

    Over the states of one M_J, the trace of L_z + 2 S_z is M_J Σg of every J ≥ M_J.
    """
    trace = Counter()
    for (ml, two_ms), count in oracle.projections(subshells).items():
        trace[2 * ml + two_ms] += count * (ml + two_ms)
    above = {two_m: Fraction(2 * value, two_m) for two_m, value in trace.items() if two_m > 0}
    return {
        two_j: above[two_j] - above.get(two_j + 2, 0) for two_j in oracle.levels(subshells) if two_j
    }
