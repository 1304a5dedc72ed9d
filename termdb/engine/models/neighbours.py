"""Ask a diagram about millions of configurations, each a member with one electron moved.

An edge of the diagram depends on three things in its pool: the number of electrons, their parity,
and whether a subshell holds exactly one. Together they make the pool's *code*, which is
4 × electrons + 2 × parity + 1 if there is a lone electron. A move changes at most two codes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from termdb.engine.models.diagram import Diagram, Layer
from termdb.engine.models.pool import SubshellKey

# An array of indices, of small counts or of truth values.
Indices = NDArray[Any]

_LONE = 1
_ODD = 2
_ELECTRON = 4


class NeighbourTest:
    """A diagram as tables that NumPy can follow for many configurations at once.

    `subshells` gives the meaning of the indices of subshells. It has all those of the diagram, and
    may have others.
    """

    def __init__(self, diagram: Diagram, subshells: Sequence[SubshellKey]) -> None:
        self._layers = diagram.layers
        # The subshells that the diagram lacks make one more pool, which must stay empty.
        self._outside = len(diagram.layers)
        depth_of = {}
        for depth, layer in enumerate(diagram.layers):
            depth_of.update(dict.fromkeys(layer.pool.subshells, depth))
        depths = [depth_of.get(subshell, self._outside) for subshell in subshells]
        self._depths = np.array(depths, dtype=np.int32)
        self._odd_ls = np.array([l % 2 for _, l in subshells], dtype=np.int32)
        self._tables = [_table_of_targets(layer) for layer in diagram.layers]
        self._lone_matters = any(map(_asks_about_lone_electrons, diagram.layers))

    def contains(
        self, occupations: Indices, members: Indices, sources: Indices, targets: Indices
    ) -> Indices:
        """Return whether each configuration is in the diagram.

        Each is the row `member` of `occupations`, with an electron moved from source to target.
        """
        if not self._layers:
            return np.zeros(len(members), dtype=bool)
        # These have the indices [depth, configuration].
        codes = self._codes_without_lone(occupations).take(members, axis=1)
        each = np.arange(len(members))
        places_of_sources = self._depths[sources] * len(members) + each
        places_of_targets = self._depths[targets] * len(members) + each
        flat_codes = codes.reshape(-1)
        parity_flips = _ODD * self._odd_ls
        emptied = flat_codes[places_of_sources] - _ELECTRON
        flat_codes[places_of_sources] = emptied ^ parity_flips[sources]
        filled = flat_codes[places_of_targets] + _ELECTRON
        flat_codes[places_of_targets] = filled ^ parity_flips[targets]

        if self._lone_matters:
            n_lone = self._sum_by_pool(occupations == 1).take(members, axis=1)
            flat_n_lone = n_lone.reshape(-1)
            flat_n_lone[places_of_sources] += _change_of_lone(occupations[members, sources], -1)
            flat_n_lone[places_of_targets] += _change_of_lone(occupations[members, targets], +1)
            codes[n_lone > 0] += _LONE

        nodes = np.ones(len(members), dtype=np.int32)
        for table, layer_codes in zip(self._tables, codes, strict=False):
            n_codes = table.shape[1]
            nodes = table.take(nodes * n_codes + layer_codes.clip(max=n_codes - 1))
        found: Indices = (nodes > 0) & (codes[self._outside] < _ELECTRON)
        return found

    def _codes_without_lone(self, occupations: Indices) -> Indices:
        parities = self._sum_by_pool(occupations * self._odd_ls) % 2
        codes: Indices = _ELECTRON * self._sum_by_pool(occupations) + _ODD * parities
        return codes

    def _sum_by_pool(self, values: Indices) -> Indices:
        """Turn an array with the indices [member, subshell] into one with [depth, member]."""
        sums = [values[:, self._depths == depth].sum(axis=1) for depth in range(self._outside + 1)]
        return np.array(sums, dtype=np.int32)


def _change_of_lone(electrons: Indices, gain: int) -> Indices:
    """Return +1 where a gain leaves a subshell with one electron, and −1 where it had one."""
    change: Indices = (electrons + gain == 1).astype(np.int32) - (electrons == 1)
    return change


def _asks_about_lone_electrons(layer: Layer) -> bool:
    return any(fill.lone is not None for fill in layer.fills)


def _table_of_targets(layer: Layer) -> Indices:
    """Return the next node for each node and code. Nodes count from 1, and 0 is a dead end.

    The last code has no edge, and stands for all the codes with too many electrons.
    """
    most_electrons = max(fill.electrons for fill in layer.fills)
    table = np.zeros((len(layer.nodes) + 1, _ELECTRON * (most_electrons + 1) + 1), dtype=np.int32)
    for node, edges in enumerate(layer.nodes, start=1):
        for fill, target in edges:
            code = _ELECTRON * fill.electrons + _ODD * fill.odd
            if fill.lone is not True:
                table[node, code] = target + 1
            if fill.lone is not False:
                table[node, code + _LONE] = target + 1
    return table
