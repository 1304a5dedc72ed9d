"""termdb's own readers, in the order in which they are tried."""

from termdb.formats.listing import Reader
from termdb.formats.readers.chianti import ChiantiReader
from termdb.formats.readers.fac import FacReader
from termdb.formats.readers.nist import NistReader
from termdb.formats.readers.own import ListReader, TableReader

BUILT_IN: tuple[Reader, ...] = (
    FacReader(),
    ChiantiReader(),
    NistReader(),
    TableReader(),
    ListReader(),
)
