"""Subshells, configurations and terms as values, and the parser that reads them from text."""

from termdb.notation.configuration import Configuration, Pattern
from termdb.notation.parser import as_configuration, as_spec, read, read_each
from termdb.notation.reading import Reading, Spec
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
    "read_each",
]
