"""Give each energy of a level list the digits with which a paper prints it."""

import json
import math
import re
from collections.abc import Sequence
from decimal import Decimal

from termdb.db.lists.level import ListLevel
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.formats.writers.latex_levels import WAVENUMBERS, LevelTable, PrintedLevel
from termdb.jobs.load.energies import FileEnergies, digits_as_written

_FIRST_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]{1,3})?")
_LETTER_BEFORE_TERM = re.compile(r"([a-z]) ?[0-9]")  # NIST's letter, as in `a 6D`.
_CONVERTED_UNCERTAINTY_DIGITS = 2


def level_table(source: str, ion: str, levels: Sequence[ListLevel]) -> LevelTable:
    """Return a list with its energies in cm⁻¹. Those of unknown unit are left as they are."""
    return LevelTable(source, ion, list(map(_printed_level, levels)))


def _printed_level(level: ListLevel) -> PrintedLevel:
    letter = _LETTER_BEFORE_TERM.match(level.term or "")
    energy, unit = _energy_and_unit(level)
    return PrintedLevel(
        parentage=level.standard_parentage,
        written_parentage=level.parentage,
        configuration=level.configuration,
        term=level.standard_term,
        written_term=level.term,
        term_letter=letter[1] if letter else "",
        two_j=level.two_j,
        written_j=str(json.loads(level.extra).get("J", "")),
        energy=energy,
        written_energy=level.energy_text,
        unit=unit,
        uncertainty=_uncertainty(level),
        written_uncertainty=level.uncertainty_text,
        origin=level.origin,
        unknown_offset=level.unknown_offset,
        doubtful=bool(level.doubtful),
    )


def _energy_and_unit(level: ListLevel) -> tuple[Decimal | None, str]:
    if level.energy is None:
        return None, ""
    written = digits_as_written(level.energy_text or "", level.energy)
    if written is None:
        written = Decimal(repr(level.energy))
    factor = in_wavenumbers(level.unit or "")
    if factor is None or level.energy_cm is None:
        return written, level.unit or ""
    if factor == 1:
        return written, WAVENUMBERS
    if not written:
        return Decimal(0), WAVENUMBERS
    # The last digit is the coarsest that still tells apart any two energies as they were written.
    last_place = int(written.as_tuple().exponent) + math.floor(math.log10(factor))
    converted = Decimal(repr(level.energy_cm))
    n_digits = max(1, converted.adjusted() - last_place + 1)
    return _with_digits(converted, n_digits), WAVENUMBERS


def _uncertainty(level: ListLevel) -> Decimal | None:
    number = level.uncertainty_cm
    if number is None and level.energy_cm is None and not level.uncertainty_text:
        text = level.energy_text or ""  # It may be `8.21(3)`, in a unit that is unknown.
        number = FileEnergies([text]).cells[text].uncertainty
    if number is None:
        return None
    shortest = Decimal(repr(number)).normalize()
    match = _FIRST_NUMBER.search(level.uncertainty_text or "")
    written = Decimal(match[0].replace(",", ".")) if match else None
    if written == shortest:
        return written
    if not number or (in_wavenumbers(level.unit or "") in (None, 1) and _is_short(shortest)):
        return shortest
    n_written = len(written.as_tuple().digits) if written else 0
    return _with_digits(shortest, max(n_written, _CONVERTED_UNCERTAINTY_DIGITS))


def _is_short(number: Decimal) -> bool:
    """Return whether a number has too few digits to be the result of a change of unit."""
    return len(number.as_tuple().digits) < 10


def _with_digits(number: Decimal, n_digits: int) -> Decimal:
    return Decimal(f"{number:.{n_digits - 1}e}")
