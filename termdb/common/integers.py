"""The one place where a caller's number becomes a Python integer."""

import operator
from contextlib import suppress
from typing import SupportsFloat, SupportsIndex

from termdb.errors import InputError

# Python's and NumPy's integers, and any float or fraction that is whole.
Integer = SupportsIndex | SupportsFloat


def whole(value: object, what: str) -> int:
    """Return a whole number of any type as an `int`. `what` names the value in the error.

    Unlike NumPy's integers, an `int` never overflows, and every database driver accepts it.
    """
    try:
        return operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        pass
    if isinstance(value, SupportsFloat):
        # NaN, infinity and arrays of several numbers cannot be converted.
        with suppress(TypeError, ValueError, OverflowError):
            truncated: int = int(value)  # type: ignore[call-overload]
            if value == truncated:
                return truncated
    raise InputError(f"{what} is {value!r}, which is not a whole number")


def whole_or_none(value: object, what: str) -> int | None:
    """Return an optional argument as an `int`, or None if it was not given."""
    if value is None:
        return None
    return whole(value, what)
