"""Read an export of `observed` or `energies` into the level lists that it was made from."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter

from termdb.common.limits import MAX_LEVELS
from termdb.common.text import is_valid_text
from termdb.common.wording import counted, option
from termdb.db.counts.writer import check_name
from termdb.db.ground_states import find_ion
from termdb.db.lists.digests import COLUMNS_OF_VERSION_1
from termdb.db.lists.level import ListLevel
from termdb.db.lists.records import ListKey
from termdb.errors import FileFormatError, InputError, LimitError, first_few
from termdb.formats import cells
from termdb.formats.cells import CellProblem
from termdb.formats.choice import choose_reader
from termdb.formats.entries import Skipped
from termdb.formats.export_files import Export
from termdb.formats.readers.exports import ExportedLevel, ExportReader, find_export, read_export
from termdb.formats.source import Source
from termdb.jobs.load.cores import with_core
from termdb.jobs.load.energies import numbers_by_decimal_mark
from termdb.jobs.load.notes import FileNotes
from termdb.jobs.load.old_lists import completed
from termdb.jobs.load.standard_labels import standard_label
from termdb.notation import Configuration
from termdb.notation.ion import Ion

# The fields of a level that each view shows.
_FIELDS_OF_VIEW = {
    "observed": COLUMNS_OF_VERSION_1,
    "energies": (
        *("line", "configuration", "standard_parentage", "standard_term", "two_j", "parity"),
        *("energy_cm", "uncertainty_cm", "origin", "unknown_offset", "doubtful", "extra"),
    ),
}
# A spreadsheet may round a number to about ten digits when it saves it as CSV.
_SPREADSHEET_ROUNDING = 1e-9
_PROBLEMS_SHOWN = 20


@dataclass
class ExportedLists:
    """The lists in an export. `problems` has a message for each invalid row, which is in none.

    `fields` are those fields of a level that the export gives. The others are worked out from them.
    """

    fields: tuple[str, ...]
    by_key: dict[ListKey, list[ListLevel]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def export_to_load(source: Source) -> Export | None:
    """Return the export in a file, unless it has none or the user wants it read in another way."""
    export = find_export(source)
    if export is None or not isinstance(choose_reader(source).reader, ExportReader):
        return None
    return export


def exported_lists(
    source: Source,
    export: Export,
    *,
    name: str | None = None,
    ion: Ion | None = None,
    origin: str | None = None,
    n_before: int = 0,
) -> ExportedLists:
    """Return an export's lists. `name`, `ion` and `origin` are those that the user gave.

    `n_before` counts the levels that the same command has read before.
    """
    result = ExportedLists(_FIELDS_OF_VIEW[export.view])
    notes = FileNotes(source.name)
    by_key: dict[ListKey, list[ListLevel]] = defaultdict(list)
    for n_levels, row in enumerate(read_export(export), start=n_before + 1):
        if n_levels > MAX_LEVELS:
            raise LimitError(
                f"{source.name} brings the levels past the limit of {MAX_LEVELS:,} for one command"
            )
        if isinstance(row, Skipped):
            result.problems.append(f"{source.name}: line {row.line}: {row.reason}")
            continue
        try:
            key = _key_of(row.source, row.ion)
            level = _as_list_level(row, export.view, source.overrides.unit)
        except InputError as error:
            result.problems.append(f"{source.name}: line {row.export_line}: {error}")
            continue
        by_key[key].append(level)
        if export.view == "observed" and row.extra and "extra" not in result.fields:
            result.fields += ("extra",)
    if not by_key:
        causes = result.problems[:_PROBLEMS_SHOWN]
        raise FileFormatError("\n  ".join([f"{source.name} is an export with no levels", *causes]))
    if source.lines and not source.has_last_line_end and not source.lines[-1].endswith("]"):
        notes.add("its last line has no line end: check that the file is not cut short")

    for key, new_key in _choose_lists(list(by_key), name, ion, notes).items():
        levels = by_key[key]
        if export.view == "observed":
            levels = _with_later_columns(levels)
        if origin:
            levels = [_with_origin(level, origin) for level in levels]
        result.by_key[new_key] = levels
    if origin:
        result.fields += ("origin",)
    result.notes = notes.texts
    return result


def agree_in_fields(
    fields: Sequence[str], first: Sequence[ListLevel], second: Sequence[ListLevel]
) -> bool:
    """Return whether two lists have the same levels, as far as these fields show them."""
    cells_of = attrgetter(*fields)
    return Counter(map(cells_of, first)) == Counter(map(cells_of, second))


def refuse_two_sources(file_name: str, keys: Iterable[tuple[str, str]], remedy: str = "") -> None:
    """Refuse an export that has two lists of one ion, where they would be taken for one."""
    first_sources: dict[str, str] = {}
    for source, ion in keys:
        first_source = first_sources.setdefault(ion, source)
        if first_source != source:
            remedy = remedy or f"export one of them alone, with {option('source')}"
            raise InputError(
                f"{file_name} has {ion} from both {first_source!r} and {source!r}: {remedy}"
            )


@lru_cache(maxsize=1024)
def _key_of(source: str, ion: str) -> ListKey:
    check_name(source, "source")
    return ListKey(source, find_ion(ion).name)


def _choose_lists(
    keys: list[ListKey], name: str | None, ion: Ion | None, notes: FileNotes
) -> dict[ListKey, ListKey]:
    """Map each list that is to be loaded to the key that it gets.

    A name that is one of the export's sources chooses that source. Any other renames the lists.
    """
    chosen = keys
    if any(key.source == name for key in keys):
        chosen = [key for key in keys if key.source == name]
    if ion is not None:
        ions = first_few(list(dict.fromkeys(key.ion for key in chosen)))
        chosen = [key for key in chosen if key.ion == ion.name]
        if not chosen:
            raise FileFormatError(
                f"{notes.name} says that it holds {', '.join(ions)}, not {ion.name}"
            )
    if len(chosen) < len(keys):
        notes.add(f"left out {counted(len(keys) - len(chosen), 'list')} of other sources or ions")
    if name is None:
        return {key: key for key in chosen}

    remedy = f"leave out {option('source')}, or give it one of those names"
    refuse_two_sources(notes.name, chosen, f"they cannot both become {name!r}, so {remedy}")
    n_sources = len({key.source for key in chosen})
    if n_sources > 1:
        notes.add(f"the lists of its {n_sources:,} sources all get the source {name!r}")
    return {key: ListKey(name, key.ion) for key in chosen}


@lru_cache(maxsize=1 << 14)
def _whole_configuration(text: str, ion_name: str) -> Configuration | None:
    if not text:
        return None
    reading = cells.read_configuration(text)
    if isinstance(reading, CellProblem):
        raise InputError(f"{text!r} under configuration: {reading.reason}")
    ion = find_ion(ion_name)
    whole = with_core(reading.spec, ion) if isinstance(reading.spec, Configuration) else None
    if whole is None:
        raise InputError(f"{text!r} cannot be a configuration of {ion.name}")
    return Configuration.from_canonical(whole)


def _as_list_level(row: ExportedLevel, view: str, default_unit: str | None) -> ListLevel:
    """Return a level with the fields that its view shows."""
    extra = json.dumps(row.extra, ensure_ascii=False)
    if not is_valid_text(row.parentage + row.term + row.energy_text + row.unit + extra):
        raise InputError("it holds a character that is not text")
    configuration = _whole_configuration(row.configuration, row.ion)
    unit = row.unit or default_unit or None
    level = ListLevel(
        line=row.line,
        configuration=str(configuration) if configuration else None,
        parentage=row.parentage or None,
        term=row.term or None,
        two_j=row.two_j,
        energy=_energy_of(row) if view == "observed" else row.energy,
        energy_text=row.energy_text or None,
        unit=unit if row.energy_text else None,
        extra=extra,
    )
    if view == "observed":
        return level
    # The label is read again, because writers typeset these columns and trust what is in them.
    parity = configuration.parity if configuration else row.parity or None
    label = standard_label(row.parentage, row.term, parity)
    return level._replace(
        uncertainty_text=None if row.uncertainty is None else repr(row.uncertainty),
        standard_parentage=label.parentage,
        standard_term=label.term,
        parity=label.parity,
        energy_cm=row.energy,
        uncertainty_cm=row.uncertainty,
        origin=str(row.origin) if row.origin else None,
        unknown_offset=row.unknown_offset or None,
        doubtful=int(row.doubtful),
    )


def _energy_of(row: ExportedLevel) -> float | None:
    """Return the number in a level's energy. Refuse a row in which only one of the two was edited.

    The column `energy` tells which of two numbers a text such as `1,234` means.
    """
    numbers = set(numbers_by_decimal_mark(row.energy_text).values())
    if row.energy is None:
        return numbers.pop() if len(numbers) == 1 else None
    for number in numbers:
        if math.isclose(number, row.energy, rel_tol=_SPREADSHEET_ROUNDING):
            return number
    raise InputError(
        f"energy is {row.energy!r}, but energy_text is {row.energy_text!r}: correct one of them, "
        "or leave it empty"
    )


def _with_later_columns(levels: list[ListLevel]) -> list[ListLevel]:
    """Fill in all that follows from the text of levels, and keep their other cells."""
    pairs = zip(levels, completed(levels), strict=True)
    return [full._replace(extra=level.extra) for level, full in pairs]


def _with_origin(level: ListLevel, origin: str) -> ListLevel:
    if level.origin or not level.energy_text:
        return level
    return level._replace(origin=str(origin))
