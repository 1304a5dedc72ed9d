"""The readers of databases' and codes' own formats, in the order in which they are tried."""

from typing import Protocol

from termdb.formats.entries import Reader
from termdb.formats.readers.adas import Adf04Reader
from termdb.formats.readers.chianti import ChiantiReader
from termdb.formats.readers.fac import FacReader
from termdb.formats.readers.grasp_csfs import CsfReader
from termdb.formats.readers.grasp_levels import CompositionReader, RlevelsReader
from termdb.formats.readers.stout import StoutReader


class BuiltInReader(Reader, Protocol):
    """A reader of termdb's own. A user chooses it by its `short_name`."""

    short_name: str


BUILT_IN: tuple[BuiltInReader, ...] = (
    FacReader(),
    CsfReader(),
    RlevelsReader(),
    CompositionReader(),
    Adf04Reader(),
    StoutReader(),
    ChiantiReader(),
)
