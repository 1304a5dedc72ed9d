"""The closed cores that can be written in brackets: the noble gases, and NIST's [Cd] and [Hg]."""

from itertools import accumulate

_ADDED = {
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
CORES = dict(zip(_ADDED, accumulate(_ADDED.values(), "{} {}".format), strict=True))
_ABBREVIATING = {s: set(CORES[s].split()) for s in ("Og", "Rn", "Xe", "Kr", "Ar", "Ne")}


def abbreviate(name: str) -> str:
    """A canonical spelling with its noble-gas core in brackets. It reads back as the same."""
    words = name.split()
    for symbol, core in _ABBREVIATING.items():
        if core.issubset(words):
            return " ".join([f"[{symbol}]", *(word for word in words if word not in core)])
    return name
