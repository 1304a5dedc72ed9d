"""The limits that keep a typing mistake from occupying a machine for days.

Each is checked by arithmetic before the work starts. docs/limits.md explains them.
"""

from termdb.common.integers import Integer, whole
from termdb.errors import InputError, LimitError

# Limits on one configuration.
MAX_CHARACTERS = 10_000  # The length of its text.
MAX_N = 1_000  # The principal quantum number.
MAX_STATES_EXPONENT = 150  # It may have up to 10 to this power of states.
MAX_CELLS = 10**6  # The size of the grid P(M_L, M_S).
MAX_ORDER = 100  # The total order of a cumulant, a moment or a series.
MAX_ALTERNATIVES = 1_000  # The configurations that alternatives such as (6s,6p) make of it.
MAX_RANK = 50  # The rank of a multipole.

# Limits on one job.
MAX_CONFIGURATIONS = 5_000_000  # Configurations to store or to list.
MAX_ROWS = 500_000_000  # Rows to store.
MAX_SUBCONFIGURATIONS = 100_000  # Relativistic sub-configurations to list.
MAX_SUBCONFIGURATIONS_OF_MEMBERS = 10_000  # The same for a superconfiguration's sub-arrays.
MAX_SHARINGS = 20_000  # Ways in which supershells share their electrons among whole shells.
MAX_UNION_STEPS = 20_000_000  # Steps to merge the excitations of several references.
MAX_TRANSITIONS = 30_000_000  # Configurations times subshells, in a search for a model's arrays.
MAX_JJ_TRANSITIONS = 200_000_000  # Sub-configurations times subshells, for its sub-arrays.
MAX_FILE_BYTES = 10**9  # The size of an input file.
MAX_ORIGINAL_BYTES = 250 * 10**6  # The size of a file that is stored with its level lists.
MAX_LABELS = 10_000_000  # Labels to list.
MAX_LEVELS = 5_000_000  # Levels in one load.

# Cumulants are stored up to this total order, unless the user asks for more.
DEFAULT_ORDER = 8


def check_order(order: Integer, what: str = "order", lowest: int = 2) -> int:
    """Return a total order of cumulants or moments as an `int`, or refuse it if out of range."""
    order = whole(order, what)
    if order < lowest:
        raise InputError(f"{what} {order} is too low: the lowest is {lowest}")
    if order > MAX_ORDER:
        raise LimitError(f"{what} {order} is past the limit of {MAX_ORDER}")
    return order
