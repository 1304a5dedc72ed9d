"""The lines among the blocks of a Hamiltonian, as a code with configuration interaction has them.

A block is the set of levels that have one parity and one J.
"""

from collections.abc import Mapping

from termdb.notation.transitions import Multipole

_OPPOSITE_PARITY = {"even": "odd", "odd": "even"}


def count_lines(blocks: Mapping[tuple[str, int], int], multipole: Multipole) -> int:
    """Count the pairs of different levels that have |J − J′| ≤ k ≤ J + J′ and the right parities.

    `blocks` maps each (parity, 2J) to its number of levels.
    """
    two_k = 2 * multipole.rank
    ordered_pairs = 0
    for (parity, two_j), n_levels in blocks.items():
        other_parity = _OPPOSITE_PARITY[parity] if multipole.changes_parity else parity
        for other_two_j in range(abs(two_j - two_k), two_j + two_k + 1, 2):
            partners = blocks.get((other_parity, other_two_j), 0)
            if other_parity == parity and other_two_j == two_j:
                partners -= 1  # A level has no line to itself.
            ordered_pairs += n_levels * partners
    return ordered_pairs // 2
