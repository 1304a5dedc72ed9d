"""The lines among a Hamiltonian's blocks, as a code with configuration interaction has them."""

from collections.abc import Mapping

from termdb.notation.transitions import Multipole

Blocks = Mapping[tuple[str, int], int]  # (parity, 2J) → levels


def count_lines(blocks: Blocks, multipole: Multipole) -> int:
    """The pairs of different levels with |J − J′| ≤ k ≤ J + J′, and the parities that it needs."""
    two_k = 2 * multipole.rank
    other = {"even": "odd", "odd": "even"}
    ordered = 0
    for (parity, two_j), levels in blocks.items():
        wanted = other[parity] if multipole.changes_parity else parity
        for partner in range(abs(two_j - two_k), two_j + two_k + 1, 2):
            itself = (wanted, partner) == (parity, two_j)
            ordered += levels * (blocks.get((wanted, partner), 0) - itself)
    return ordered // 2
