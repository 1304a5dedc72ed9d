"""The levels of a row that is an average over a configuration or a jj sub-configuration."""

from functools import lru_cache

from termdb.engine.counts.levels import jj_levels
from termdb.formats.entries import ManyLevels
from termdb.notation import Subconfiguration


@lru_cache(maxsize=4096)
def levels_of(part: Subconfiguration) -> ManyLevels:
    """Return every level of a sub-configuration, which may be the whole configuration."""
    return ManyLevels({int(2 * j): count for j, count in jj_levels(part).items()})
