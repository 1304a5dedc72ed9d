"""Exact counts of the states, terms, levels and lines of atomic configurations."""

from termdb.api import (
    compute,
    connect,
    count_lines,
    coverage,
    excite,
    ion,
    jj_levels,
    lines,
    parse,
    projections,
    seniority,
    series,
    subconfiguration_levels,
)
from termdb.engine.formula import closed_forms as formula
from termdb.engine.moments import cumulants_from_moments, moments_from_cumulants
from termdb.engine.series import Series
from termdb.engine.shell import multiplets as shell
from termdb.engine.statistics import Statistics
from termdb.engine.subshells import generating_function, operation_counts, weyl_paldus
from termdb.engine.subshells import subshell_table as subshells
from termdb.engine.transitions import TransitionArray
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
from termdb.notation import Configuration, Subconfiguration, Subshell, Superconfiguration, Term
from termdb.notation.excitation import Excitation
from termdb.table import Table
from termdb.version import __version__

__all__ = [
    "Configuration", "DatabaseError", "Excitation", "FileFormatError", "InputError", "LimitError",
    "MissingExtraError", "NoSchemaError", "NotStoredError", "NotationError", "SchemaError",
    "Series", "Statistics", "Subconfiguration", "Subshell", "Superconfiguration", "Table", "Term",
    "TermdbError", "TermdbWarning", "TransitionArray", "__version__", "compute", "connect",
    "count_lines", "coverage", "cumulants_from_moments", "excite", "formula",
    "generating_function", "ion", "jj_levels", "lines", "moments_from_cumulants",
    "operation_counts", "parse", "projections", "seniority", "series", "shell",
    "subconfiguration_levels", "subshells", "weyl_paldus",
]  # fmt: skip
