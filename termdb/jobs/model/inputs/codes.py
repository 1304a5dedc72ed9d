"""The codes for which termdb writes input."""

from collections.abc import Callable
from typing import NamedTuple

from termdb.errors import InputError
from termdb.jobs.model.inputs import autostructure, fac, grasp
from termdb.jobs.model.inputs.members import ModelForCode


class StructureCode(NamedTuple):
    """A code's usual name, and the function that writes a model for it."""

    title: str
    write_input: Callable[[ModelForCode], str]


_CODES = {
    "fac": StructureCode("FAC", fac.write_input),
    "grasp": StructureCode("GRASP", grasp.write_input),
    "autostructure": StructureCode("AUTOSTRUCTURE", autostructure.write_input),
}


def find_code(name: str) -> StructureCode:
    """Return the code that has this name, in capitals or not."""
    code = _CODES.get(str(name).lower())
    if code is None:
        raise InputError(f"termdb writes no input for {name!r}: choose from {', '.join(_CODES)}")
    return code
