"""A limit on the work of merging families, which no formula can give beforehand."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from termdb.common.wording import flag
from termdb.errors import LimitError

_STEEPEST_GROWTH = 3


def how_to_lift_limit() -> str:
    """Return the advice that ends a message about a limit that the user may lift."""
    return f"{flag('force')} lifts this limit"


@dataclass
class StepBudget:
    """A count of the steps taken so far, which stops the work once they are too many.

    Attributes
    ----------
    n_families : int
        How many families are being merged, for the message.
    max_steps : float
        The limit.
    looks_ahead : bool
        Whether to stop as soon as the steps are expected to pass the limit.
    """

    n_families: int
    max_steps: float = math.inf
    looks_ahead: bool = False
    _spent: int = 0
    _steps_of_last_layer: int = 0

    def spend(self, steps: int) -> None:
        """Count steps that have been taken."""
        self._spent += steps
        if self._spent > self.max_steps:
            self._refuse()

    def expect(self, steps: float) -> None:
        """Stop now if this many further steps would pass the limit."""
        if self.looks_ahead and self._spent + steps > self.max_steps:
            self._refuse()

    @contextmanager
    def layer(self, layers_left: int) -> Iterator[None]:
        """Count the steps of one layer of the diagram, and project those of the layers left."""
        spent_before = self._spent
        yield
        steps = self._spent - spent_before
        growth = min(steps / max(self._steps_of_last_layer, 1), _STEEPEST_GROWTH)
        self._steps_of_last_layer = steps
        steps_of_next_layer = steps * growth
        # A diagram widens and then narrows, so a later layer costs about half of the next one.
        self.expect(steps_of_next_layer * layers_left / 2)

    def _refuse(self) -> None:
        raise LimitError(
            f"merging the excitations of {self.n_families:,} references would pass the limit of "
            f"{self.max_steps:,} steps, which take about a minute. Give fewer references or "
            f"excitations; {how_to_lift_limit()}"
        )
