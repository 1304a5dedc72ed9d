"""Sort the subshells that families use into as few pools as will do."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from termdb.engine.models.pool import Pool
from termdb.selection.conditions import Condition
from termdb.selection.family import Family


def pools_for(families: Sequence[Family], where: Iterable[Condition]) -> list[Pool]:
    """Every family and condition treats the subshells of one pool alike.

    Those that a reference or a condition names come first, shell by shell. The rest only receive
    electrons, and are pooled across shells.
    """
    named: dict[int, set[int]] = defaultdict(set)
    for condition in where:
        named[condition.n].add(condition.mask)
    for family in families:
        for condition in family.reference.groups + family.reference.conditions:
            named[condition.n].add(condition.mask)
        for n, l in family.freedoms:
            named[n].add(1 << l)
    spaces = list({family.space for family in families})
    top = max(n for space in spaces for n in (1, *space.highest))
    pools = []
    receiving: dict[tuple[bool, ...], list[tuple[int, int]]] = defaultdict(list)
    for n in sorted({*named, *range(1, top + 1)}):
        admitted = [space.mask(n) for space in spaces]
        for part in _parts({*admitted, *named[n]}):
            if any(part & mask for mask in named[n]):
                pools.append(Pool(((n, part),)))
            else:
                receiving[tuple(bool(part & mask) for mask in admitted)].append((n, part))
    pools += [Pool(tuple(masks)) for masks in receiving.values()]
    return pools or [Pool(((1, 1),))]  # A reference may have no electrons at all.


def _parts(masks: Iterable[int]) -> list[int]:
    """The fewest disjoint masks that make up each of these, lowest ℓ first."""
    parts: list[int] = []
    covered = 0
    for mask in masks:
        pieces = [piece for part in parts for piece in (part & mask, part & ~mask)]
        parts = [piece for piece in (*pieces, mask & ~covered) if piece]
        covered |= mask
    return sorted(parts, key=lambda part: part & -part)
