"""The meaning of the options `columns`, `reader` and `unit`, checked before a file is opened."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from termdb.common.wording import advice, option
from termdb.errors import InputError
from termdb.formats.options import ReadOptions
from termdb.formats.units import is_energy_unit

ROLES = (
    "configuration", "parentage", "term", "j", "2j", "g", "symbol", "energy", "uncertainty", "unit",
    "ion",
)  # fmt: skip
J_ROLES = ("j", "2j", "g", "symbol")  # J is read from one of these.
SIDES = ("lower", "upper")  # In a line list, `lower_j` is the role `j` of the lower level.
NO_COLUMN = "none"  # `energy=none` says that no column has that role.

# The settings that `reader` takes besides `header`, `encoding` and `isotope`, with their values.
SETTINGS = {
    "separator": ("comma", "semicolon", "tab", "bar", "spaces", "none"),
    "comma": ("decimal", "list"),
    "blank": ("above", "unassigned"),
    "capitals": ("lost", "kept"),
    "digit": ("j", "index"),
    "rydberg": ("yes", "no"),
    "range": ("all", "one"),
    "repeats": ("close", "equal", "kept"),
}

_NUMBER_FROM_ONE = re.compile("0*[1-9][0-9]{0,8}")
# A heading may hold a comma, so only a comma before the next `name=` ends an item.
_BETWEEN_ROLES = re.compile(r",(?=\s*\w+\s*=)")


@dataclass(frozen=True)
class Overrides:
    """What the user has said about a file, in the form that the readers use.

    Attributes
    ----------
    columns : mapping
        The heading or number that was given for each role, or `NO_COLUMN`.
    reader : str or None
        The name of the reader that was asked for.
    settings : mapping
        The value of each setting that was given with the reader, such as ``header``.
    unit : str
        The unit for energies that have none, or an empty string.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    reader: str | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""

    @property
    def configuration_column(self) -> str | None:
        """The heading or number of the configurations; in a line list, of the lower ones."""
        return self.columns.get("configuration") or self.columns.get("lower_configuration")

    @property
    def other_columns(self) -> list[str]:
        """The headings and numbers that were given for all the other roles."""
        return [
            column
            for role, column in self.columns.items()
            if role not in ("configuration", "lower_configuration") and column != NO_COLUMN
        ]

    @property
    def headings(self) -> list[str]:
        """The headings that were given for those other roles."""
        return [column for column in self.other_columns if column_index(column) is None]

    @property
    def describe_a_table(self) -> bool:
        """Whether something was said that only makes sense for a table."""
        roles = self.columns.keys() - {"configuration"}
        settings = self.settings.keys() - {"encoding"}
        return bool(roles or settings) or self.reader_is("table", "nist")

    @property
    def leave_format_open(self) -> bool:
        """Whether nothing that was said bears on the file's format."""
        return not (self.columns or self.reader is not None or self.describe_a_table)

    def reader_is(self, *names: str) -> bool:
        """Return whether the user asked for one of these readers, in any letter case."""
        return self.reader is not None and self.reader.casefold() in names


def parse_overrides(options: ReadOptions) -> Overrides:
    """Check the user's options, and return what they say."""
    reader, settings = _parse_reader(options.reader)
    return Overrides(_parse_columns(options), reader, settings, _parse_unit(options.unit))


def column_index(column: str) -> int | None:
    """Return the index, from 0, of a column that is given by its number, or None for a heading."""
    if _NUMBER_FROM_ONE.fullmatch(column):
        return int(column) - 1
    return None


def option_with(name: str, value: str) -> str:
    """Write an option with its value: `--reader table`, or in Python `reader="table"`."""
    return advice(command_line=f"{option(name)} {value}", python=f'{name}="{value}"')


def _parse_columns(options: ReadOptions) -> dict[str, str]:
    columns: dict[str, str] = {}
    for name, column in _role_pairs(options.columns):
        role = _check_role(name)
        if role in columns:
            raise InputError(f"{option('columns')} gives the role {role} twice: keep one")
        if not column:
            raise InputError(
                f"{option('columns')} gives no column for {role}: write a heading, a number, or "
                f"{NO_COLUMN}"
            )
        columns[role] = NO_COLUMN if column.lower() == NO_COLUMN else column
    _check_combination(columns)
    if options.column is not None:
        if any(role.endswith("configuration") for role in columns):
            raise InputError(
                f"{option('column')} and {option('columns')} both name the column of "
                "configurations: keep one"
            )
        columns["configuration"] = str(options.column)
    return columns


def _role_pairs(given: object) -> list[tuple[str, str]]:
    """Return each role with its column, from text or from a mapping."""
    if given is None:
        return []
    if isinstance(given, Mapping):
        return [(str(role), str(column).strip()) for role, column in given.items()]
    if not isinstance(given, str) or "=" not in given.partition(",")[0]:
        raise InputError(
            f"{option('columns')} takes roles with their columns, as in "
            f"{option_with('columns', 'j=j_val,energy=3')}, not {given!r}"
        )
    pairs = []
    for item in _BETWEEN_ROLES.split(given.rstrip(", ")):
        role, _, column = item.partition("=")
        pairs.append((role, column.strip()))
    return pairs


def _check_role(name: str) -> str:
    role = name.strip().lower()
    side, _, rest = role.partition("_")
    if role in ROLES or (side in SIDES and rest in ROLES and rest != "ion"):
        return role
    raise InputError(
        f"{option('columns')} has no role {name.strip()!r}. The roles are {', '.join(ROLES)}. "
        "For a line list, put lower_ or upper_ in front"
    )


def _check_combination(columns: Mapping[str, str]) -> None:
    """Refuse roles that contradict each other."""
    for prefix in ("", "lower_", "upper_"):
        if columns.get(f"{prefix}configuration") == NO_COLUMN:
            raise InputError(f"{option('columns')}: a table needs a column of configurations")
        roles = [prefix + role for role in J_ROLES]
        given = [role for role in roles if columns.get(role, NO_COLUMN) != NO_COLUMN]
        if len(given) > 1:
            raise InputError(
                f"{option('columns')} gives both {given[0]} and {given[1]}, but J is read from "
                "one column: keep one"
            )
    lower, upper = "lower_configuration" in columns, "upper_configuration" in columns
    if lower != upper or (lower and "configuration" in columns):
        raise InputError(
            f"{option('columns')} takes either configuration, or both lower_configuration and "
            "upper_configuration"
        )


def _parse_reader(text: str | None) -> tuple[str | None, dict[str, str]]:
    """Split text such as `table,header=3` into the reader's name and its settings."""
    if text is None:
        return None, {}
    names = []
    settings = {}
    for item in str(text).split(","):
        key, equals, value = item.partition("=")
        if equals:
            key, value = key.strip().lower(), value.strip().lower()
            _check_setting(key, value)
            settings[key] = value
        else:
            names.append(item)
    if not names:
        return None, settings
    return ",".join(names).strip(), settings


def _check_setting(key: str, value: str) -> None:
    if key == "header":
        valid = value == "none" or column_index(value) is not None
        expected = "the number of a line, or none"
    elif key == "encoding":
        valid = _is_text_encoding(value)
        expected = "an encoding such as utf-8, cp1251 or shift_jis"
    elif key == "isotope":
        valid = column_index(value) is not None
        expected = "a mass number, such as 198"
    elif key in SETTINGS:
        valid = value in SETTINGS[key]
        expected = " or ".join(SETTINGS[key])
    else:
        known = ", ".join(["encoding", "header", "isotope", *SETTINGS])
        raise InputError(f"{option('reader')} has no setting {key!r}. The settings are {known}")
    if not valid:
        raise InputError(f"{option('reader')}: {key} must be {expected}, not {value!r}")


def _is_text_encoding(name: str) -> bool:
    try:
        codecs.lookup(name)
        "a".encode(name)  # This fails for codecs that are not for text, such as base64.
    except (LookupError, ValueError):
        return False
    return True


def _parse_unit(text: str | None) -> str:
    if text is None:
        return ""
    unit = str(text).strip()
    if not is_energy_unit(unit):
        raise InputError(
            f"{option('unit')} takes a unit of energy, such as cm-1, eV, Ry or hartree, "
            f"not {text!r}"
        )
    return unit
