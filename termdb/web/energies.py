"""Energies and their units in HTML. Templates use these filters, as they do those of `typeset`."""

import re
from collections.abc import Callable, Iterable

from markupsafe import Markup

from termdb.db.lists.level import ListLevel, format_offset
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.jobs.compare.notes import format_energy

_UP_TO_THE_POINT = re.compile(r"[^0-9]{0,3}[0-9]+( [0-9]{3})*")
_DECIMALS = 3
_MOST_ALIGNED = 9  # The style sheet has a class for each number of characters up to this.


def unit(text: str) -> str:
    """Typeset cm⁻¹, however it is spelled. Any other unit is left as it is."""
    if in_wavenumbers(text) == 1:
        return Markup("cm<sup>−1</sup>")
    return text


def aligned(text: str | None) -> str:
    """Mark up a number as it was written, so that a column of them aligns on the decimal point."""
    if text is None:
        return ""
    whole = _UP_TO_THE_POINT.match(text)
    if not whole:
        return text
    return Markup('{}<span class="decimals">{}</span>').format(whole[0], text[whole.end() :])


def room_for_decimals(texts: Iterable[str | None]) -> str:
    """Return the CSS class that gives a column of `aligned` numbers room for all their decimals."""
    most = 0
    for text in filter(None, texts):
        whole = _UP_TO_THE_POINT.match(text)
        if whole:
            most = max(most, len(text) - whole.end())
    return f"room-{min(most, _MOST_ALIGNED)}"


def _without_last_zeros(value: float) -> str:
    return f"{value:z.{_DECIMALS}f}".rstrip("0").removesuffix(".").replace("-", "−")


def wavenumber(level: ListLevel | None) -> str:
    """Write a level's energy in cm⁻¹, with any unknown offset."""
    if level is None or level.energy_cm is None:
        return ""
    text = _without_last_zeros(level.energy_cm)
    text += format_offset(level.unknown_offset)
    return aligned(text)


def difference(value: float | None) -> str:
    """Write the difference of two energies in cm⁻¹."""
    if value is None:
        return ""
    return aligned(_without_last_zeros(value))


def statistic(value: float | None) -> str:
    """Write a mean or an r.m.s. difference, with the digits that the plot's title gives it."""
    if value is None:
        return ""
    return format_energy(value).replace("-", "−")


_FUNCTIONS: list[Callable[..., object]] = [
    unit, aligned, room_for_decimals, wavenumber, difference, statistic,
]  # fmt: skip
FILTERS = {function.__name__: function for function in _FUNCTIONS}
