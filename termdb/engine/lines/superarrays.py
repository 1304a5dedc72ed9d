"""The lines and multiplets between two superconfigurations, without listing their members.

The counts are summed over all the pairs of members that a one-electron transition joins.

An array has Q(J = k) lines and Q(L = k, S = 0) multiplets, where Q belongs to the product of the
distributions of its two sides. Let p_N be the distribution of ℓ^N. Each subshell puts one factor
into that product:

- A spectator subshell gives p_N².
- The subshell that the electron leaves gives p_N p_(N−1).
- The subshell that the electron enters gives p_N p_(N+1).

The sum over all members is taken one subshell at a time. Between two subshells it only has to
remember how many electrons of each shell or supershell have been placed, and the stage of the
transition. This file lays that sum out, and `modular.py` evaluates it.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import NamedTuple

from termdb.common.progress import report_progress
from termdb.engine.lines import modular
from termdb.engine.lines.modular import (
    AngleGrid,
    Coefficient,
    SubshellProduct,
    SumLayer,
    WantedCoefficients,
)
from termdb.engine.lines.occupations import (
    AllowedOccupations,
    SharedElectrons,
    common_members,
    count_partial_sums,
    groups_of,
)
from termdb.engine.models.polynomials import check_work
from termdb.notation import Configuration, Spec
from termdb.notation.configuration import extent
from termdb.notation.subshell import capacity
from termdb.notation.transitions import Multipole


class LinesAndMultiplets(NamedTuple):
    """The two exact counts of a transition array, or of a sum of arrays."""

    lines: int
    multiplets: int


class _Stage(NamedTuple):
    """How far the transition has got, among the subshells that the sum has passed.

    When one of its two subshells has been passed, `gain` is the electrons that this subshell
    gains, +1 or −1, and `l` is its ℓ. The constants below stand for the other two stages.
    """

    gain: int
    l: int


_NOT_STARTED = _Stage(0, -1)
_FINISHED = _Stage(0, -2)

# A function of the stage, and of the ℓ and occupation of the next subshell. For each thing that can
# happen there, it yields the next stage and the electrons that the subshell gains.
_Steps = Callable[[_Stage, int, int], Iterator[tuple[_Stage, int]]]


class _SumKey(NamedTuple):
    """The key of a partial sum: the electrons placed so far on each side, and the stage."""

    placed_a: int
    placed_b: int
    stage: _Stage


def count_between(first: Spec, second: Spec, multipole: Multipole) -> LinesAndMultiplets:
    """Sum the lines and the multiplets of the one-electron transitions between two sides.

    An array between two members that both sides have is counted once.
    """
    a = groups_of(first)
    b = groups_of(second)
    rank = multipole.rank
    first_l_max, first_two_s_max = _extent(first)
    second_l_max, second_two_s_max = _extent(second)
    l_max = first_l_max + second_l_max
    s_max = (first_two_s_max + second_two_s_max) // 2
    j_grid = AngleGrid.for_m_j(l_max + s_max + rank + 1)
    ls_grid = AngleGrid.for_m_l_and_m_s(l_max + rank + 1, s_max + 1)
    # Twice each count is computed, so that the corrections below need no halves.
    bound = 2 * first.n_states * second.n_states
    seconds = _estimate_seconds(a, b, len(ls_grid.copies), bound)
    check_work(f"counting the lines from {first} to {second}", seconds)

    between = partial(_steps_between_subshells, multipole)
    arrays = _lay_out_sum(AllowedOccupations(a), AllowedOccupations(b), between)
    lines = [WantedCoefficients(arrays, _lines_of_product(rank, 2))]
    multiplets = [WantedCoefficients(arrays, _multiplets_of_product(rank, 2))]

    shared = common_members(a, b)
    if shared is not None:
        # The arrays between two members that both sides have were counted in both directions.
        counted_twice = _lay_out_sum(shared, shared, between)
        lines.append(WantedCoefficients(counted_twice, _lines_of_product(rank, -1)))
        multiplets.append(WantedCoefficients(counted_twice, _multiplets_of_product(rank, -1)))

        # The lines within each such member are missing. Its array to itself has each of them twice.
        own_arrays = _lay_out_sum(shared, shared, partial(_steps_within_a_subshell, multipole))
        lines.append(WantedCoefficients(own_arrays, _lines_of_product(rank, 1)))
        multiplets.append(WantedCoefficients(own_arrays, _multiplets_of_product(rank, 1)))

        # That array also pairs a level with itself if 2J ≥ k, and a term if 2L ≥ k. These are as
        # many as the member's states with the lowest such M_J, or M_L and the lowest M_S.
        members = _first_side(own_arrays)
        odd = first.n_electrons % 2
        lines.append(WantedCoefficients(members, [Coefficient(-1, rank + (rank + odd) % 2)]))
        multiplets.append(WantedCoefficients(members, [Coefficient(-1, rank + rank % 2, odd)]))

    name = multipole.name
    twice_lines = modular.add_coefficients(lines, j_grid, bound, f"counting {name} lines")
    twice_multiplets = modular.add_coefficients(
        multiplets, ls_grid, bound, f"counting {name} multiplets"
    )
    return LinesAndMultiplets(twice_lines // 2, twice_multiplets // 2)


def _lines_of_product(rank: int, multiple: int) -> list[Coefficient]:
    """Return a multiple of Q(J = k) = P(k) − P(k+1)."""
    return [Coefficient(multiple, 2 * rank), Coefficient(-multiple, 2 * rank + 2)]


def _multiplets_of_product(rank: int, multiple: int) -> list[Coefficient]:
    """Return a multiple of Q(L = k, S = 0) = P(k,0) − P(k+1,0) − P(k,1) + P(k+1,1)."""
    return [
        Coefficient(multiple, 2 * rank, 0),
        Coefficient(-multiple, 2 * rank + 2, 0),
        Coefficient(-multiple, 2 * rank, 2),
        Coefficient(multiple, 2 * rank + 2, 2),
    ]


def _extent(spec: Spec) -> tuple[int, int]:
    """Return L_max and 2 S_max."""
    if isinstance(spec, Configuration):
        return extent(spec.pattern)
    return spec.extent


def _steps_between_subshells(
    multipole: Multipole, stage: _Stage, l: int, occupation: int
) -> Iterator[tuple[_Stage, int]]:
    """Yield what a subshell can do while one electron moves from one subshell to another."""
    yield stage, 0  # It is a spectator.
    if stage == _NOT_STARTED:
        yield _Stage(-1, l), -1
        yield _Stage(+1, l), +1
    elif stage != _FINISHED and multipole.drives(stage.l, l):
        yield _FINISHED, -stage.gain


def _steps_within_a_subshell(
    multipole: Multipole, stage: _Stage, l: int, occupation: int
) -> Iterator[tuple[_Stage, int]]:
    """Yield the one step of a subshell, when a transition inside an open subshell is wanted."""
    is_open = 0 < occupation < capacity(l)
    if is_open and multipole.drives(l, l):
        yield _FINISHED, 0
    else:
        yield stage, 0


def _lay_out_sum(a: AllowedOccupations, b: AllowedOccupations, steps: _Steps) -> list[SumLayer]:
    """Return the sum over the pairs of members that the steps join, with a layer for each subshell.

    The list is empty if they join none.
    """
    layers: list[SumLayer] = []
    keys = [_SumKey(0, 0, _NOT_STARTED)]
    subshells = sorted(a.subshells | b.subshells)
    for subshell in subshells:
        _, l = subshell
        unit_a, unit_b = a.unit(subshell), b.unit(subshell)
        layer: dict[_SumKey, list[tuple[Hashable, SubshellProduct]]] = defaultdict(list)
        for key in keys:
            allowed_in_b = b.allowed(subshell, key.placed_b)
            for in_a in a.allowed(subshell, key.placed_a):
                for stage, gain in steps(key.stage, l, in_a):
                    in_b = in_a + gain
                    if in_b in allowed_in_b:
                        placed_a = key.placed_a + in_a * unit_a
                        placed_b = key.placed_b + in_b * unit_b
                        next_key = _SumKey(placed_a, placed_b, stage)
                        layer[next_key].append((key, SubshellProduct(l, in_a, in_b)))
        layers.append(dict(layer.items()))
        keys = list(layer)
        report_progress("finding the transitions", len(layers), len(subshells))
    # After the last subshell every group has all its electrons, so at most one key is finished.
    return _without_dead_ends(layers, {key for key in keys if key.stage == _FINISHED})


def _without_dead_ends(layers: list[SumLayer], needed: set[Hashable]) -> list[SumLayer]:
    """Keep only the partial sums that lead to one of the needed keys of the last layer."""
    kept = []
    for layer in reversed(layers):
        useful = {key: terms for key, terms in layer.items() if key in needed}
        if not useful:
            return []
        kept.append(useful)
        needed = set()
        for terms in useful.values():
            needed.update(source for source, _ in terms)
    return kept[::-1]


def _first_side(layers: list[SumLayer]) -> list[SumLayer]:
    """Return the same sum with the distributions of the second side left out."""
    one_sided = []
    for layer in layers:
        changed: SumLayer = {}
        for key, terms in layer.items():
            changed[key] = [(source, factor._replace(in_b=0)) for source, factor in terms]
        one_sided.append(changed)
    return one_sided


def _estimate_seconds(
    a: list[SharedElectrons], b: list[SharedElectrons], n_angles: int, bound: int
) -> float:
    """Estimate the time that the sum takes, from the number of its terms."""
    n_terms = 0
    n_stages = 2
    for (_, l), n_placed in count_partial_sums(a, b).items():
        n_stages = max(n_stages, 2 * l + 4)
        n_occupations = min(n_placed, capacity(l) + 1)
        n_terms += n_stages * n_placed * n_occupations
    n_primes = bound.bit_length() // modular.PRIME_BITS + 1
    # The constants are fitted to measured times. They allow for the terms that are dead ends.
    return n_terms * n_primes * (1.5e-6 + 3e-10 * n_angles)
