"""Values (subshells, configurations, terms) and the ways people spell them."""

from termdb.notation.configuration import Configuration, Pattern
from termdb.notation.parser import Reading, Spec, as_configuration, as_spec, read
from termdb.notation.relativistic import Subconfiguration
from termdb.notation.subshell import Subshell
from termdb.notation.superconfiguration import Superconfiguration
from termdb.notation.term import Term

__all__ = [
    "Configuration",
    "Pattern",
    "Reading",
    "Spec",
    "Subconfiguration",
    "Subshell",
    "Superconfiguration",
    "Term",
    "as_configuration",
    "as_spec",
    "read",
]
