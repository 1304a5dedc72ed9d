"""The columns of each public view: one description for SQL, the commands and the exports."""

from termdb.common.table import Column, Kind
from termdb.common.wording import option
from termdb.errors import InputError

# The names of the columns of each kind. A name has the same kind in every view and command.
_NAMES_BY_KIND = {
    Kind.CONFIGURATION: "configuration configuration_a configuration_b open_subshells "
    "subconfiguration",
    Kind.TEXT: "parity hund_term term exact ion ground_level multipole formula parentage "
    "from_subshell to_subshell",
    Kind.USER_TEXT: "collection source added_by table problem",
    Kind.INTEGER: "n_electrons ml l multiplicity order order_l order_s atomic_number charge "
    "seniority n_found line",
    Kind.COUNT: "n_states n_terms n_levels n_lines n_multiplets weyl_paldus brute_force recurrence "
    "n_configurations n_even n_odd largest_block n_array_lines",
    Kind.HALF: "ms s j ju jv",
    Kind.FLOAT: "kappa2_j kappa4_j kappa6_j value lande_g energy estimate abs_error rel_error",
    Kind.TIME: "added_at",
}


def _columns_by_name() -> dict[str, Column]:
    columns = {}
    for kind, names in _NAMES_BY_KIND.items():
        for name in names.split():
            columns[name] = Column(name, kind)
    return columns


_COLUMNS = _columns_by_name()


def named(names: str) -> tuple[Column, ...]:
    """Return the columns with these names, which are separated by spaces."""
    return tuple(_COLUMNS[name] for name in names.split())


def from_files(names: str) -> tuple[Column, ...]:
    """Return columns that hold text from a user's file, which the writers must escape."""
    return tuple(Column(name, Kind.USER_TEXT) for name in names.split())


_TOTALS = "n_states n_terms n_levels"
_KAPPAS = "kappa2_j kappa4_j kappa6_j"

# The views of the database, by their names without `termdb_`.
VIEWS = {
    "configurations": named(
        f"configuration open_subshells n_electrons parity {_TOTALS} hund_term {_KAPPAS}"
    ),
    "projections": named("configuration ml ms n_states"),
    "terms": named("configuration term l s multiplicity n_terms"),
    "levels": named("configuration j n_levels"),
    "cumulants": named("configuration order_l order_s value exact"),
    "ions": named("ion atomic_number charge configuration ground_level"),
    "collections": named("collection configuration added_by added_at"),
    "arrays": named("configuration_a configuration_b multipole n_lines n_multiplets estimate"),
    "models": named(f"collection n_electrons n_configurations {_TOTALS} n_lines"),
    "blocks": named("collection n_electrons parity j n_levels"),
    "sources": named("source ion n_levels added_by added_at"),
    "observed": (
        *named("source ion line configuration"),
        *from_files("parentage term"),
        *named("j energy"),
        *from_files("energy_text unit"),
    ),
    "coverage": named("source ion configuration j n_found n_levels"),
    "energies": (
        *named("source ion line configuration parentage term j parity"),
        Column("energy_cm", Kind.FLOAT),
        Column("uncertainty_cm", Kind.FLOAT),
        Column("origin", Kind.TEXT),
        *from_files("unknown_offset"),
        Column("doubtful", Kind.INTEGER),
        *from_files("extra"),
    ),
    "history": (
        *named("source ion"),
        Column("version", Kind.INTEGER),
        Column("action", Kind.TEXT),
        *named("n_levels"),
        *from_files("file sha256 message changed_by"),
        Column("changed_at", Kind.TIME),
    ),
}

# The SQL functions, each with its arguments.
FUNCTIONS = {
    "termdb_canonical": "configuration",
    "termdb_n_states": "configuration",
    "termdb_n_terms": "configuration[, term]",
    "termdb_n_levels": "configuration[, j]",
    "termdb_n_lines": "a, b[, multipole]",
}

# The rows that some commands print, and that no view holds.
MODEL = named(f"n_electrons n_configurations {_TOTALS} n_even n_odd largest_block n_lines")
ARRAY_ROWS = named("configuration_a configuration_b multipole from_subshell to_subshell n_lines")
LABELS = named("configuration parentage term j lande_g")
WRONG_LABELS = (*named("line"), *from_files("parentage term"), *named("j problem"))
SUBSHELLS = named(f"l n_electrons {_TOTALS} {_KAPPAS}")


def view_name(text: str) -> str:
    """Return a view's key in `VIEWS`. The user may write either `terms` or `termdb_terms`."""
    name = text.lower().removeprefix("termdb_")
    if name not in VIEWS:
        raise InputError(f"there is no view {text!r}: choose from {', '.join(VIEWS)}")
    return name


_VIEWS_OF_LISTS = [view for view, columns in VIEWS.items() if columns[0].name == "source"]


def check_has_lists(view: str, source: str | None, ion: object) -> None:
    """Refuse to choose by source or ion in a view that is not about level lists."""
    if view in _VIEWS_OF_LISTS or (source is None and ion is None):
        return
    given = option("ion" if source is None else "source")
    raise InputError(
        f"{given} chooses level lists, but the rows of {view} belong to none: leave it out, or "
        f"export one of {', '.join(_VIEWS_OF_LISTS)}"
    )
