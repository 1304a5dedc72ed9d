"""The limit on the work of uniting families, which no formula gives beforehand."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from termdb.errors import LimitError

_STEEPEST_GROWTH = 3


@dataclass
class Budget:
    families: int
    most: float = math.inf
    looks_ahead: bool = False
    spent: int = 0
    _last_layer: int = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.most:
            self._refuse()

    def expect(self, steps: float) -> None:
        if self.looks_ahead and self.spent + steps > self.most:
            self._refuse()

    @contextmanager
    def layer(self, layers_left: int) -> Iterator[None]:
        """Refuse as soon as the growth shows where it leads.

        A diagram widens and then narrows, so the rest costs about half of the layers that are left
        times the next one.
        """
        before = self.spent
        yield
        steps = self.spent - before
        growth = min(steps / max(self._last_layer, 1), _STEEPEST_GROWTH)
        self._last_layer = steps
        self.expect(steps * growth * layers_left / 2)

    def _refuse(self) -> None:
        raise LimitError(
            f"telling apart what {self.families:,} references reach would pass the limit of "
            f"{self.most:,} steps, about a minute. Give fewer references or excitations; --force "
            "lifts this limit"
        )
