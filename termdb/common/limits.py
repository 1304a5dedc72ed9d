"""The limits that keep a typing mistake from occupying a machine for days.

Each is checked by arithmetic before the work starts. docs/limits.md explains them.
"""

from termdb.common.integers import Integer, whole
from termdb.errors import InputError, LimitError

MAX_CHARACTERS = 10_000
MAX_N = 1_000
MAX_STATES_EXPONENT = 150
MAX_CELLS = 10**6
MAX_ORDER = 100
MAX_RANK = 50
MAX_CONFIGURATIONS = 5_000_000
MAX_ROWS = 500_000_000
MAX_SUBCONFIGURATIONS = 100_000
MAX_UNION_STEPS = 20_000_000
MAX_TRANSITIONS = 30_000_000
MAX_FILE_BYTES = 10**9
MAX_LABELS = 10_000_000
MAX_LEVELS = 5_000_000

DEFAULT_ORDER = 8


def check_order(order: Integer, what: str = "order", lowest: int = 2) -> int:
    """A total order of cumulants or moments as an `int`, refusing one that is out of range."""
    order = whole(order, what)
    if order < lowest:
        raise InputError(f"{what} {order} is too low: the lowest is {lowest}")
    if order > MAX_ORDER:
        raise LimitError(f"{what} {order} is past the limit of {MAX_ORDER}")
    return order
