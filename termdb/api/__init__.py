"""The names that `import termdb` offers."""

from termdb.api.counting import (
    compute,
    compute_many,
    ion,
    jj_levels,
    parse,
    projections,
    seniority,
    series,
    subconfiguration_levels,
)
from termdb.api.databases import connect
from termdb.api.files import coverage
from termdb.api.modelling import excite, model
from termdb.api.naming import check_label, labels
from termdb.api.transitions import count_lines, lines, lines_many
from termdb.common.table import Table
from termdb.engine.counts.moments import cumulants_from_moments, moments_from_cumulants
from termdb.engine.counts.statistics import Statistics
from termdb.engine.counts.two_momenta import shell
from termdb.engine.lines.lookup_table import subshells
from termdb.engine.lines.one_array import TransitionArray
from termdb.engine.paper.closed_forms import generating_function, operation_counts, weyl_paldus
from termdb.engine.paper.formula import formula
from termdb.engine.paper.series import Series
from termdb.errors import (
    DatabaseError,
    FileFormatError,
    InputError,
    LimitError,
    MissingExtraError,
    NoSchemaError,
    NotationError,
    NotStoredError,
    SchemaError,
    TermdbError,
    TermdbWarning,
)
from termdb.notation import (
    Configuration,
    Subconfiguration,
    Subshell,
    Superconfiguration,
    Term,
)
from termdb.notation.labels.label import Label
from termdb.selection.excitation import Excitation

__all__ = [
    "Configuration", "DatabaseError", "Excitation", "FileFormatError", "InputError", "Label",
    "LimitError", "MissingExtraError", "NoSchemaError", "NotStoredError", "NotationError",
    "SchemaError", "Series", "Statistics", "Subconfiguration", "Subshell", "Superconfiguration",
    "Table", "Term", "TermdbError", "TermdbWarning", "TransitionArray", "check_label", "compute",
    "compute_many", "connect", "count_lines", "coverage", "cumulants_from_moments", "excite",
    "formula", "generating_function", "ion", "jj_levels", "labels", "lines", "lines_many", "model",
    "moments_from_cumulants", "operation_counts", "parse", "projections", "seniority", "series",
    "shell", "subconfiguration_levels", "subshells", "weyl_paldus",
]  # fmt: skip
