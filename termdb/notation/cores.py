"""The closed cores that can be written in brackets: the noble gases, and NIST's [Cd] and [Hg]."""

from collections.abc import Collection

from termdb.notation.subshell import from_canonical

# Each core has the subshells of the one before it, and these.
_ADDED_SUBSHELLS = {
    "He": "1s2",
    "Ne": "2s2 2p6",
    "Ar": "3s2 3p6",
    "Kr": "3d10 4s2 4p6",
    "Cd": "4d10 5s2",
    "Xe": "5p6",
    "Hg": "4f14 5d10 6s2",
    "Rn": "6p6",
    "Og": "5f14 6d10 7s2 7p6",
}


def _expand_cores() -> dict[str, str]:
    cores = {}
    subshells = []
    for symbol, added in _ADDED_SUBSHELLS.items():
        subshells.append(added)
        cores[symbol] = " ".join(subshells)
    return cores


# All the subshells of each core, by its symbol.
CORES = _expand_cores()

# The cores that output is shortened to, largest first. [He] would be no shorter than 1s2.
_PRINTED_CORES = {
    symbol: set(CORES[symbol].split()) for symbol in ("Og", "Rn", "Xe", "Kr", "Ar", "Ne")
}


def abbreviate(name: str) -> str:
    """Shorten a canonical spelling by writing its noble-gas core in brackets."""
    words = name.split()
    for symbol, core in _PRINTED_CORES.items():
        if core.issubset(words):
            outside_core = [word for word in words if word not in core]
            return " ".join([f"[{symbol}]", *outside_core])
    return name


def without_shared_core(names: Collection[str]) -> dict[str, str]:
    """Shorten each canonical spelling by leaving out the closed subshells that all of them have.

    A name that would become empty keeps its last subshell.
    """
    subshells = [set(name.split()) for name in names]
    shared = set.intersection(*subshells) if names else set()
    core = {word for word in shared if not from_canonical(word).active}
    short_names = {}
    for name in names:
        words = name.split()
        outside_core = [word for word in words if word not in core]
        short_names[name] = " ".join(outside_core or words[-1:])
    return short_names
