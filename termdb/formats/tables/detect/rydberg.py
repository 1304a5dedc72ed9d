"""Find the configurations that end in a two-digit n with no space before it, such as `5s24d`."""

import re
from collections.abc import Collection, Mapping

from termdb.formats import cells
from termdb.notation import Configuration, Reading

_ENDS_IN_LONG_N = re.compile(r"(.*[a-z])([1-9][0-9]{1,2}[a-z])")  # 5s and 24d in `5s24d`


def count_electrons(configuration: str) -> int | None:
    """Return the number of electrons in a cell's configuration, or None if it is unreadable."""
    reading = cells.read_configuration(configuration)
    return reading.spec.n_electrons if isinstance(reading, Reading) else None


def spaced_names(names: Collection[str]) -> dict[str, str]:
    """Return `5s 24d` for each name such as `5s24d` that could mean it."""
    spaced = {}
    for name in names:
        match = _ENDS_IN_LONG_N.fullmatch(name)
        if match and count_electrons(f"{match[1]} {match[2]}") is not None:
            spaced[name] = f"{match[1]} {match[2]}"
    return spaced


def told_by_electrons(
    spaced: Mapping[str, str], parities: Mapping[str, set[int]]
) -> dict[str, str]:
    """Keep the names that fit their J, and the electrons of all other rows, only with the space.

    `parities` says for each name whether its rows need an odd number of electrons.
    """
    ambiguous = {
        name: apart
        for name, apart in spaced.items()
        if name in parities and count_electrons(name) not in (None, count_electrons(apart))
    }
    sure_counts = {count_electrons(name) for name in parities if name not in ambiguous}
    sure_counts.discard(None)
    names = {}
    for name, apart in ambiguous.items():
        count = count_electrons(apart)
        if count and sure_counts == {count} and parities[name] == {count % 2}:
            names[name] = apart
    return names


def told_by_omitted_ones(spaced: Mapping[str, str], names: Collection[str]) -> dict[str, str]:
    """Keep the names such as `4s12p`, if the other rows show that it is not 4s1 2p.

    They show that if some of them leave out an occupation of 1, and none writes one.
    """
    ambiguous = {name: apart for name, apart in spaced.items() if count_electrons(name) is None}
    if not ambiguous:
        return {}
    ones_are_written: set[bool] = set()
    for name in names:
        ones_are_written.update(_writes_ones(name))
    return ambiguous if ones_are_written == {False} else {}


def _writes_ones(name: str) -> list[bool]:
    """Say for each subshell with one electron whether the name writes the 1."""
    reading = cells.read_configuration(name)
    if not isinstance(reading, Reading) or not isinstance(reading.spec, Configuration):
        return []
    subshells = reading.spec.subshells
    any_subshell = "|".join(re.escape(subshell.name) for subshell in subshells)
    written = []
    for subshell in subshells:
        if subshell.occupation == 1:
            pattern = rf"{re.escape(subshell.name)}[\^{{(]*[1¹](?:{any_subshell}|(?![0-9]))"
            written.append(bool(re.search(pattern, name)))
    return written
