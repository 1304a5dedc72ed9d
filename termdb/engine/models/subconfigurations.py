"""Count the relativistic sub-configurations of a model without listing them."""

from functools import lru_cache
from itertools import product
from math import prod

from termdb.engine.models.diagram import Diagram
from termdb.engine.models.pool import Fill, Pool
from termdb.notation import Subshell
from termdb.notation.relativistic import lower_occupations
from termdb.notation.subshell import capacity, from_canonical


def count_in_name(name: str) -> int:
    """Count the sub-configurations of the configuration that has this canonical spelling."""
    return prod(map(_count_in_word, name.split()))


@lru_cache(maxsize=4096)
def _count_in_word(word: str) -> int:
    return len(lower_occupations(from_canonical(word)))


def count_in_diagram(diagram: Diagram) -> int:
    """Count the sub-configurations of all the members of a diagram."""
    return diagram.total(_count_in_fill)


def _count_in_fill(pool: Pool, fill: Fill) -> int:
    electrons = pool.active(fill)
    if fill.lone is None:
        return _count_by_parity(pool, electrons, forbid_lone=False)[fill.odd]
    without_lone = _count_by_parity(pool, electrons, forbid_lone=True)[fill.odd]
    if not fill.lone:
        return without_lone
    return _count_by_parity(pool, electrons, forbid_lone=False)[fill.odd] - without_lone


def _count_by_parity(pool: Pool, electrons: int, forbid_lone: bool) -> list[int]:
    """Return the numbers of even and of odd sub-configurations of so many electrons in a pool."""
    # ways[N][parity] counts those of N electrons in the subshells so far.
    ways = [[1, 0]] + [[0, 0] for _ in range(electrons)]
    for l in pool.ls.elements():
        more_ways = [list(by_parity) for by_parity in ways]
        for added in range(2 if forbid_lone else 1, min(capacity(l), electrons) + 1):
            n_splits = len(lower_occupations(Subshell(None, l, added)))
            for placed, parity in product(range(electrons - added + 1), (0, 1)):
                new_parity = (parity + l * added) % 2
                more_ways[placed + added][new_parity] += n_splits * ways[placed][parity]
        ways = more_ways
    return ways[electrons]
