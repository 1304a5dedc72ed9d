"""Join the cell of a parentage with that of its configuration."""

from functools import lru_cache

from termdb.formats import cells
from termdb.notation import Configuration, Reading


@lru_cache(maxsize=4096)
def with_parentage(configuration: str, parentage: str) -> str | None:
    """Return the configuration with its parent terms, or None if the parentage does not fit it.

    The parentage may name all the subshells, as `2p2 (3P) 3s` does, or only the parent: `2p2 (3P)`.
    """
    whole = _read(configuration)
    parent = _read(parentage)
    if whole is None or parent is None:
        return None
    if whole.open_subshells == parent.open_subshells:
        return parentage
    if not set(parent.subshells) < set(whole.subshells):
        return None
    first = min(parent.subshells)
    others = [subshell for subshell in whole.subshells if subshell not in parent.subshells]
    core = [subshell for subshell in others if subshell < first and not subshell.active]
    outer = [subshell for subshell in others if subshell not in core]
    joined = " ".join([*map(str, core), parentage, *map(str, outer)])
    return joined if _read(joined) == whole else None


def _read(text: str) -> Configuration | None:
    reading = cells.read_configuration(text)
    if isinstance(reading, Reading) and isinstance(reading.spec, Configuration):
        return reading.spec
    return None
