"""Give as many claims as possible a thing of their own: a maximum matching, by augmenting paths."""

from collections import deque
from collections.abc import Hashable, Sequence
from typing import TypeVar

Thing = TypeVar("Thing", bound=Hashable)


def match(claims: Sequence[tuple[int, Sequence[Thing]]]) -> dict[Thing, int]:
    """Each claim wants so many of its candidates, the first if it can. Gives each one's owner."""
    owners: dict[Thing, int] = {}
    untried = [iter(candidates) for _, candidates in claims]  # What is taken never comes free.

    def grant(start: int) -> bool:
        came_from: dict[int, tuple[int, Thing] | None] = {start: None}
        waiting = deque([start])
        while waiting:
            claim = waiting.popleft()
            for free in (thing for thing in untried[claim] if thing not in owners):
                owners[free] = claim
                while step := came_from[claim]:
                    claim, released = step
                    owners[released] = claim
                return True
            for thing in claims[claim][1]:
                if owners[thing] not in came_from:
                    came_from[owners[thing]] = claim, thing
                    waiting.append(owners[thing])
        return False

    for i in sorted(range(len(claims)), key=lambda i: len(claims[i][1])):
        for _ in range(claims[i][0]):
            if not grant(i):
                break
    return owners
