"""Match a file's levels to the listed labels, one to one, so that as many as possible have one.

This is a maximum bipartite matching, found by augmenting paths.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple


class ListedLabel(NamedTuple):
    parentage: str
    term: str
    two_j: int


class LabelClaim(NamedTuple):
    """Levels that a file names alike, and the labels that they may have, the likeliest first."""

    n_levels: int
    candidates: Sequence[ListedLabel]


def match_levels_to_labels(claims: Sequence[LabelClaim]) -> dict[ListedLabel, int]:
    """Return each label that is given to a level, with the position of that level's claim."""
    matching = _Matching(claims)
    # A claim with few candidates chooses first, so that few labels have to change hands.
    order = sorted(range(len(claims)), key=lambda position: len(claims[position].candidates))
    for position in order:
        for _ in range(claims[position].n_levels):
            if not matching.give_one_more(position):
                break
    return matching.owners


class _Handover(NamedTuple):
    """A label that its owner can pass to another claim, once the owner has found a substitute."""

    label: ListedLabel
    receiver: int


class _Matching:
    """The labels that have been given out so far. A claim is known by its position."""

    def __init__(self, claims: Sequence[LabelClaim]) -> None:
        self.claims = claims
        self.owners: dict[ListedLabel, int] = {}
        # A label with an owner never becomes free, so a claim tries each candidate only once.
        self._untried: list[Iterator[ListedLabel]] = [iter(claim.candidates) for claim in claims]

    def give_one_more(self, first_claim: int) -> bool:
        """Give a claim one more label, moving others if need be. Return whether that worked."""
        handovers: dict[int, _Handover | None] = {first_claim: None}
        waiting = deque([first_claim])
        while waiting:
            claim = waiting.popleft()
            if self._take_free_label(claim):
                handover = handovers[claim]
                while handover:
                    self.owners[handover.label] = handover.receiver
                    handover = handovers[handover.receiver]
                return True
            for label in self.claims[claim].candidates:
                owner = self.owners[label]
                if owner not in handovers:
                    handovers[owner] = _Handover(label, claim)
                    waiting.append(owner)
        return False

    def _take_free_label(self, claim: int) -> bool:
        for label in self._untried[claim]:
            if label not in self.owners:
                self.owners[label] = claim
                return True
        return False
