"""Find in a table the columns to which the user gave roles."""

from termdb.common.wording import option
from termdb.errors import FileFormatError, first_few
from termdb.formats.overrides import NO_COLUMN, column_index
from termdb.formats.source import Source
from termdb.formats.tables.headings import columns_headed
from termdb.formats.tables.layout import Layout

# The index of the column for each role that the user gave, or None for a role that no column has.
GivenColumns = dict[str, int | None]

_ROLES_OF_A_WHOLE_ROW = ("ion", "unit")


def given_columns(source: Source, layout: Layout) -> GivenColumns:
    """Return the column of each role that the user gave. A column that is absent is an error."""
    given: GivenColumns = {}
    for role, column in source.overrides.columns.items():
        if role in ("configuration", "lower_configuration"):
            given[role] = layout.grid.configuration_columns[0]
        elif column == NO_COLUMN:
            given[role] = None
        else:
            given[role] = _locate(source, layout, role, column)
    _refuse_shared_columns(source, layout, given)
    return given


def given_for_side(
    source: Source, given: GivenColumns, side: str, is_one_of_two: bool
) -> GivenColumns:
    """Return the given roles of one level of a row, without `lower_` or `upper_` in front."""
    own: GivenColumns = {}
    for role, column in given.items():
        its_side, _, bare_role = role.rpartition("_")
        if its_side and not side:
            raise FileFormatError(
                f"{source.name} is not read as a list of lines, so it has no {role}: add "
                f"lower_configuration and upper_configuration to {option('columns')}"
            )
        is_unclear = not its_side and role not in (*_ROLES_OF_A_WHOLE_ROW, "configuration")
        if is_one_of_two and is_unclear and column is not None:
            raise FileFormatError(
                f"{source.name} has two columns of configurations, so {role} could belong to "
                f"either: write lower_{role} or upper_{role} in {option('columns')}, or choose "
                "one with the role configuration"
            )
        if its_side in ("", side):
            own[bare_role] = column
    return own


def _locate(source: Source, layout: Layout, role: str, column: str) -> int:
    """Return the index of a column that is given by its heading or its number."""
    index = column_index(column)
    if index is not None and index < layout.width:
        return index
    matches = columns_headed(layout.headings, column)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise FileFormatError(
            f"{source.name}: columns {matches[0] + 1} and {matches[1] + 1} are both headed "
            f"{column!r}: give {role} a number in {option('columns')}"
        )
    if layout.headings:
        listed = first_few([f"{i} {text!r}" for i, text in enumerate(layout.headings, 1)])
        existing = f"Its columns are {', '.join(listed)}"
    else:
        existing = f"It has no header, so give a number from 1 to {layout.width}"
    raise FileFormatError(
        f"{source.name} has no column {column!r}, which {option('columns')} gives for {role}. "
        f"{existing}"
    )


def _refuse_shared_columns(source: Source, layout: Layout, given: GivenColumns) -> None:
    roles = dict.fromkeys(layout.grid.configuration_columns, "configuration")
    for role, column in given.items():
        if column is None or role in ("configuration", "lower_configuration"):
            continue
        if role == "upper_configuration" and column != given["lower_configuration"]:
            roles.pop(column, None)  # It has the same heading as the lower one.
        if column in roles:
            raise FileFormatError(
                f"{source.name}: column {column + 1} cannot be both {roles[column]} and {role}: "
                f"correct {option('columns')}. A column of terms that end in J has the role symbol"
            )
        roles[column] = role
