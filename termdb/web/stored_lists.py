"""What the pages of a list and of a comparison share: finding lists, their unit, and a filter."""

from collections.abc import Collection

from termdb.db.backends import Transaction
from termdb.db.lists.level_lists import has_source
from termdb.db.lists.names import find_lists
from termdb.db.lists.records import ListVersion
from termdb.errors import InputError
from termdb.formats.options import ReadOptions
from termdb.formats.overrides import parse_overrides
from termdb.jobs.load.stored import named_versions
from termdb.notation import as_configuration
from termdb.notation.cores import without_shared_core
from termdb.web.context import optional_parameter, require_lists, served_database


def find_versions(tx: Transaction, name: str) -> list[ListVersion]:
    """Describe the lists that `lab` or `lab@2` means, for the ion in the address or for all ions.

    No level is read, so their number can be checked first.
    """
    require_lists(tx, served_database())
    ion = optional_parameter("ion")
    return named_versions(tx, find_lists(tx, name, [ion] if ion else []))


def name_version(tx: Transaction, version: ListVersion) -> str:
    """Return a name that means this version: `lab@2`, or `lab@02` if a source is called `lab@2`."""
    number = str(version.version)
    while has_source(tx, f"{version.source}@{number}"):
        number = f"0{number}"
    return f"{version.source}@{number}"


def requested_unit() -> str:
    """Return the unit that the address gives to energies that were stored without one, or ""."""
    return parse_overrides(ReadOptions(unit=optional_parameter("unit"))).unit


def requested_configuration(present: Collection[str | None], owner: str) -> str | None:
    """Return the one configuration to which the address restricts a page, if it names one.

    It may be written as the page shows it, without the closed core that all those present share.
    """
    text = optional_parameter("configuration")
    if text is None:
        return None
    name = str(as_configuration(text))
    if name in present:
        return name
    short_names = without_shared_core([each for each in present if each])
    for full_name, short_name in short_names.items():
        if short_name == name:
            return full_name
    raise InputError(f"{owner} has no level of {name}: write it as the page of all levels does")
