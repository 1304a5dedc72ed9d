"""Sort the subshells that families use into as few pools as possible."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from termdb.engine.models.pool import Pool
from termdb.selection.conditions import Condition
from termdb.selection.family import Family

_ONLY_1S = ((1, 0b1),)


def pools_for(families: Sequence[Family], where: Iterable[Condition]) -> list[Pool]:
    """Group the subshells so that every family and condition treats those of one pool alike.

    The subshells that a reference or a condition names come first, shell by shell. The others only
    receive electrons, so they can be pooled across shells.
    """
    named_masks = _named_masks_by_shell(families, where)
    spaces = list({family.space for family in families})
    highest_n = max(max((1, *space.highest)) for space in spaces)
    shells = sorted({*named_masks, *range(1, highest_n + 1)})

    pools = []
    # The subshells that only receive electrons, grouped by which of the spaces include them.
    receivers: dict[tuple[bool, ...], list[tuple[int, int]]] = defaultdict(list)
    for n in shells:
        space_masks = [space.mask(n) for space in spaces]
        for part in _disjoint_parts({*space_masks, *named_masks[n]}):
            if any(part & mask for mask in named_masks[n]):
                pools.append(Pool(((n, part),)))
            else:
                included_in = tuple(bool(part & mask) for mask in space_masks)
                receivers[included_in].append((n, part))
    pools += [Pool(tuple(masks)) for masks in receivers.values()]
    # A reference may have no electrons at all, but a diagram needs at least one layer.
    return pools or [Pool(_ONLY_1S)]


def _named_masks_by_shell(
    families: Sequence[Family], where: Iterable[Condition]
) -> dict[int, set[int]]:
    """Return, for each n, the masks that some condition, reference or rule names."""
    masks: dict[int, set[int]] = defaultdict(set)
    for condition in where:
        masks[condition.n].add(condition.mask)
    for family in families:
        for condition in family.reference.groups + family.reference.conditions:
            masks[condition.n].add(condition.mask)
        for n, l in family.rules:
            masks[n].add(1 << l)
    return masks


def _disjoint_parts(masks: Iterable[int]) -> list[int]:
    """Return the fewest disjoint masks from which each of these can be made, lowest ℓ first."""
    parts: list[int] = []
    covered = 0
    for mask in masks:
        pieces = [mask & ~covered]
        for part in parts:
            pieces += [part & mask, part & ~mask]
        parts = [piece for piece in pieces if piece]
        covered |= mask
    return sorted(parts, key=_lowest_bit)


def _lowest_bit(mask: int) -> int:
    return mask & -mask
