"""Q(L, S), the number of LS terms."""

import numpy as np

from termdb.engine.counts.projections import quadrant
from termdb.engine.packing import Counts
from termdb.errors import InputError
from termdb.notation import Configuration, Term


def term_counts(p: Counts) -> Counts:
    """Return Q(L,S) = P(L,S) − P(L+1,S) − P(L,S+1) + P(L+1,S+1).

    The last two axes of `p` are a quadrant of P. Any axes before them are kept.
    """
    q = p.copy()
    # NumPy subtracts fastest in a flat array. There the last L of a row wrongly has the start of
    # the next row as its neighbour, so the last L is restored afterwards.
    flat = q.ravel()[:-1]
    flat -= p.ravel()[1:]
    q[..., -1] = p[..., -1]
    lower_spins = q[..., :-1, :]
    lower_spins -= q[..., 1:, :]
    return q


def hund_term(q: Counts, odd: int) -> Term:
    """Return the term that has the largest L among the terms with the largest S."""
    two_s = 2 * (len(q) - 1) + odd
    l = int(np.flatnonzero(q[-1])[-1])
    return Term(l, two_s)


def as_terms(q: Counts, odd: int) -> dict[Term, int]:
    """Return Q(L,S) for each term that occurs, in order of S and then of L."""
    counts = {}
    for spin_index, row in enumerate(q.tolist()):
        two_s = 2 * spin_index + odd
        for l, count in enumerate(row):
            if count:
                counts[Term(l, two_s)] = count
    return counts


def check_one_subshell(configuration: Configuration) -> None:
    """Refuse a configuration that has no seniority, because several subshells are open."""
    n_open = len(configuration.pattern)
    if n_open > 1:
        raise InputError(f"seniority needs one open subshell, and {configuration} has {n_open}")


def seniority_counts(configuration: Configuration) -> dict[tuple[Term, int], int]:
    """Return Q(L,S,v) = Q(L,S) of ℓ^v − Q(L,S) of ℓ^(v−2), for the seniorities v = N, N−2, ….

    The keys are (term, v), in order of S, L and v.
    """
    check_one_subshell(configuration)
    l, electrons = configuration.pattern[0] if configuration.pattern else (0, 0)
    counts: dict[tuple[Term, int], int] = {}
    with_one_pair_fewer: dict[Term, int] = {}
    for seniority in range(electrons % 2, electrons + 1, 2):
        p = quadrant(((l, seniority),))
        terms = as_terms(term_counts(p), seniority % 2)
        for term, count in terms.items():
            new_terms = count - with_one_pair_fewer.get(term, 0)
            if new_terms:
                counts[term, seniority] = new_terms
        with_one_pair_fewer = terms
    return {key: counts[key] for key in sorted(counts, key=_by_s_l_and_seniority)}


def _by_s_l_and_seniority(key: tuple[Term, int]) -> tuple[int, int, int]:
    term, seniority = key
    return term.two_s, term.l, seniority
