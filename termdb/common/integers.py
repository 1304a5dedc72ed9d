"""The one place where a caller's number becomes a Python integer."""

import operator
from typing import SupportsFloat, SupportsIndex

from termdb.errors import InputError

# Python's and NumPy's integers, and any float or fraction that is whole.
Integer = SupportsIndex | SupportsFloat


def whole(value: object, what: str) -> int:
    """The value as an `int`, which unlike NumPy's never overflows and which every driver takes."""
    try:
        return operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        pass
    try:
        if isinstance(value, SupportsFloat) and value == (number := int(value)):  # type: ignore[call-overload]
            return int(number)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} is {value!r}, which is not a whole number")


def whole_or_none(value: object, what: str) -> int | None:
    return None if value is None else whole(value, what)
