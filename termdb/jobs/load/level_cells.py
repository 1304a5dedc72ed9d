"""Turn the records that a reader makes into the levels of a list."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from termdb.common.text import is_valid_text
from termdb.common.wording import counted, option
from termdb.db.lists.level import ListLevel
from termdb.errors import FileFormatError, first_few
from termdb.formats.entries import LevelRecord
from termdb.formats.wavenumbers import in_wavenumbers
from termdb.jobs.load.cores import with_core
from termdb.jobs.load.energies import FileEnergies
from termdb.jobs.load.notes import FileNotes, lines_of
from termdb.jobs.load.standard_labels import StandardLabel, standard_label
from termdb.notation import Configuration, Spec
from termdb.notation.ion import Ion

_LARGEST_TWO_J = 2**31 - 1
# A lone 1 is left out: it is odd in FAC's spelling, and even as an eigenvalue.
_PARITIES = {
    **dict.fromkeys(["even", "e", "+", "+1"], "even"),
    **dict.fromkeys(["odd", "o", "-", "-1", "−", "−1", "*", "°"], "odd"),
}
_as_json = json.JSONEncoder(ensure_ascii=False, default=str).encode


def list_levels(
    records: Sequence[LevelRecord],
    ion: Ion,
    energies: FileEnergies,
    usual_origin: str | None,
    notes: FileNotes,
) -> list[ListLevel]:
    """Return the levels of one ion. A record with several J gives one level for each.

    `usual_origin` is for the energies whose origin neither the reader nor their brackets give.
    """

    @cache
    def whole_configuration(spec: Spec | None) -> str | None:
        return with_core(spec, ion) if isinstance(spec, Configuration) else None

    levels = []
    not_of_ion = []
    for record, label in zip(records, standard_labels(records), strict=True):
        configuration = whole_configuration(record.spec)
        if record.spec is not None and configuration is None:
            not_of_ion.append(record)
        _check_storable(record, notes.name)
        two_js: Sequence[int | None] = record.two_js
        for two_j in two_js or [None]:
            levels.append(make_level(record, configuration, two_j, label, energies, usual_origin))
    if not_of_ion:
        n_configured = sum(record.spec is not None for record in records)
        _report_wrong_electrons(not_of_ion, n_configured, ion, notes)
    return levels


def standard_labels(records: Sequence[LevelRecord]) -> list[StandardLabel]:
    """Return the label and the parity of each record.

    In a list that marks every odd term, a term with no mark is even, even with no configuration.
    """

    @cache
    def parity_of(spec: Spec | None) -> str | None:
        return spec.parity if isinstance(spec, Configuration) else None

    labels = []
    for record in records:
        parity = parity_of(record.spec) or _parity_in_own_column(record)
        labels.append(standard_label(*record.standard_label, parity))
    marks = {label.is_marked for label in labels if label.parity == "odd" and label.term}
    if marks == {True}:
        for place, label in enumerate(labels):
            if label.term and not label.parity:
                labels[place] = label._replace(parity="even")
    return labels


def _parity_in_own_column(record: LevelRecord) -> str | None:
    """Return the parity under the heading `Parity`, which an unassigned level often has."""
    for heading, cell in record.extra.items():
        if str(heading).lower() == "parity":
            return _PARITIES.get(str(cell).lower())
    return None


def make_level(
    record: LevelRecord,
    configuration: str | None,
    two_j: int | None,
    label: StandardLabel,
    energies: FileEnergies,
    usual_origin: str | None,
) -> ListLevel:
    """Return one level of a record, whose whole configuration and label have been worked out."""
    energy = energies.cells[record.energy]
    unit = energy.unit or record.unit
    uncertainty_cm = in_cm(energy.uncertainty, unit)
    if record.uncertainty:
        own_cell = energies.read_uncertainty(record.uncertainty, record.energy)
        if own_cell:
            uncertainty_cm = in_cm(own_cell.number, own_cell.unit or unit)
    origin = energy.origin or record.origin or usual_origin
    return ListLevel(
        line=record.line,
        configuration=configuration,
        parentage=record.parentage or None,
        term=record.term_text or None,
        two_j=two_j,
        energy=energy.number,
        energy_text=record.energy or None,
        unit=unit if record.energy and unit else None,
        uncertainty_text=record.uncertainty or None,
        standard_parentage=label.parentage,
        standard_term=label.term,
        parity=label.parity,
        energy_cm=in_cm(energy.number, unit),
        uncertainty_cm=uncertainty_cm,
        origin=str(origin) if record.energy and origin else None,
        unknown_offset=energy.unknown_offset,
        doubtful=int(_is_doubtful(record)),
        extra=_other_cells(record),
    )


def in_cm(number: float | None, unit: str) -> float | None:
    """Return an energy in cm⁻¹, or None if its number or its unit is unknown."""
    factor = in_wavenumbers(unit)
    if number is None or factor is None:
        return None
    converted = number * factor + 0.0
    return converted if math.isfinite(converted) else None


def _other_cells(record: LevelRecord) -> str:
    """Write the cells that no column holds as JSON. A J such as `1/2 or 3/2` is one of them."""
    if record.j_text and not record.two_js:
        return _as_json({"J": record.j_text, **record.extra})
    return _as_json(dict(record.extra)) if record.extra else "{}"


def _is_doubtful(record: LevelRecord) -> bool:
    # In a note or a reference, a question mark need not be about the level. One alone is.
    own_cells = [record.parentage, record.term_text, record.j_text, record.energy]
    return "?" in "".join(own_cells) or "?" in record.extra.values()


def _check_storable(record: LevelRecord, file: str) -> None:
    texts = [record.parentage, record.term_text, record.energy, record.uncertainty, record.unit]
    texts.append(record.j_text)
    if record.extra:
        texts += map(str, [*record.extra, *record.extra.values()])
    if not is_valid_text("".join(texts)):
        raise FileFormatError(f"{file}: line {record.line} holds a character that is not text")
    if max(record.two_js, default=0) > _LARGEST_TWO_J:
        raise FileFormatError(f"{file}: line {record.line}: no level has so large a J")


def _report_wrong_electrons(
    levels: list[LevelRecord], n_configured: int, ion: Ion, notes: FileNotes
) -> None:
    """Note the configurations that the ion cannot have. If most are such, refuse the file."""
    electrons = counted(ion.atomic_number - ion.charge, "electron")
    if 2 * len(levels) > n_configured:
        raise FileFormatError(
            f"{notes.name}: most rows cannot have the {electrons} of {ion.name}, such as "
            f"{levels[0].spec} on line {levels[0].line}: give the right ion with {option('ion')}, "
            "or write the outer subshells"
        )
    by_configuration = defaultdict(list)
    for level in levels:
        by_configuration[level.spec].append(level)
    texts = []
    for spec, own in by_configuration.items():
        subject = "The level is" if len(own) == 1 else "The levels are"
        texts.append(
            f"{spec} cannot be a configuration of {ion.name}, which has {electrons}. {subject} "
            f"kept without one ({lines_of(own)})"
        )
    for text in first_few(texts, most=5):
        notes.add(text)
