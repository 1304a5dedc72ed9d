"""Q(L, S), the number of LS terms."""

import numpy as np

from termdb.engine.counts.projections import quadrant
from termdb.engine.packing import Counts
from termdb.errors import InputError
from termdb.notation import Configuration, Pattern, Term


def term_counts(p: Counts) -> Counts:
    """Q(L,S) = P(L,S) − P(L+1,S) − P(L,S+1) + P(L+1,S+1), on the last two axes of quadrants."""
    q = p.copy()
    # NumPy is fastest along one flat run. Only the last L then takes from the wrong neighbour.
    run = q.ravel()[:-1]
    run -= p.ravel()[1:]
    q[..., -1] = p[..., -1]
    lower_spins = q[..., :-1, :]
    lower_spins -= q[..., 1:, :]
    return q


def hund_term(q: Counts, odd: int) -> Term:
    """The term of largest S, and of those the largest L."""
    return Term(int(np.flatnonzero(q[-1])[-1]), 2 * (len(q) - 1) + odd)


def as_terms(q: Counts, odd: int) -> dict[Term, int]:
    """The non-zero Q(L,S), in order of S and then L."""
    return {
        Term(l, 2 * k + odd): count
        for k, row in enumerate(q.tolist())
        for l, count in enumerate(row)
        if count
    }


def check_one_subshell(configuration: Configuration) -> None:
    if (count := len(configuration.pattern)) > 1:
        raise InputError(f"seniority needs one open subshell, and {configuration} has {count}")


def seniority_counts(configuration: Configuration) -> dict[tuple[Term, int], int]:
    """Q by term and seniority v: the terms of ℓ^v less those of ℓ^(v−2), for v = N, N−2, …"""
    check_one_subshell(configuration)
    pattern: Pattern = configuration.pattern
    l, electrons = pattern[0] if pattern else (0, 0)
    counts: dict[tuple[Term, int], int] = {}
    below: dict[Term, int] = {}
    for v in range(electrons % 2, electrons + 1, 2):
        here = as_terms(term_counts(quadrant(((l, v),))), v % 2)
        counts |= {(t, v): new for t, q in here.items() if (new := q - below.get(t, 0))}
        below = here
    return dict(sorted(counts.items(), key=lambda i: (i[0][0].two_s, i[0][0].l, i[0][1])))
