"""Find the pairs of configurations that a one-electron transition joins, without trying all pairs.

A configuration's *partners* are those that it reaches when one electron moves to a higher subshell.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from termdb.notation import Configuration, Subshell
from termdb.notation.subshell import capacity, from_canonical
from termdb.notation.transitions import Multipole, take_one_electron

# One transition array: the id of configuration a, the multipole, and the id of configuration b.
# There are millions of these, so they are plain tuples.
ArrayIds = tuple[int, Multipole, int]


class PartnerIndex:
    """An index of configurations that all have the same number of electrons.

    `names` has the canonical spelling of each configuration by its id. A *word* is one subshell
    of such a spelling, such as `3d4`.

    A configuration with principal quantum numbers is packed into one integer, which has a field of
    bits for the occupation of each subshell. Moving an electron is then one addition, and finding
    the partner is one look-up in a dictionary.

    Without principal quantum numbers, a subshell has no fixed field. Such configurations are
    indexed by the subshells that remain when one electron is taken away, which partners share.
    """

    def __init__(self, names: Mapping[int, str], multipoles: Sequence[Multipole]) -> None:
        self._names = names
        self._multipoles = multipoles

        words = set()
        for name in names.values():
            if name[0].isdigit():
                words.update(name.split())
        subshells = {word: from_canonical(word) for word in words}
        units = _field_units({_n_and_l(subshell) for subshell in subshells.values()})
        self._packed_words = {
            word: units[_n_and_l(subshell)] * subshell.occupation
            for word, subshell in subshells.items()
        }
        self._moves = {
            multipole.name: _upward_moves(subshells, units, multipole) for multipole in multipoles
        }

        self._id_by_packed: dict[int, int] = {}
        self._by_remainder: dict[tuple[Subshell, ...], list[tuple[Subshell, int]]]
        self._by_remainder = defaultdict(list)
        for number, name in names.items():
            if name[0].isdigit():
                self._id_by_packed[self._pack(name.split())] = number
            else:
                for remainder, subshell in take_one_electron(Configuration.from_canonical(name)):
                    self._by_remainder[remainder].append((subshell, number))

    def _pack(self, words: list[str]) -> int:
        return sum(map(self._packed_words.__getitem__, words))

    def partners(self, a: int) -> Iterator[tuple[Multipole, list[int]]]:
        """Yield each multipole with the ids of the partners of configuration `a`.

        The ids include `a` itself if the multipole allows lines within that configuration.
        """
        name = self._names[a]
        words = name.split()
        for multipole in self._multipoles:
            if name[0].isdigit():
                found = self._packed_partners(words, multipole)
            else:
                found = self._partners_by_remainder(name, multipole)
            if not multipole.changes_parity and multipole.acts_within(map(from_canonical, words)):
                found.append(a)
            yield multipole, found

    def pairs(self, ids: Iterable[int]) -> list[ArrayIds]:
        """Return every array that starts from one of these configurations."""
        found: list[ArrayIds] = []
        for a in ids:
            for multipole, partners in self.partners(a):
                for b in partners:
                    found.append((a, multipole, b))
        return found

    def _packed_partners(self, words: list[str], multipole: Multipole) -> list[int]:
        packed = self._pack(words)
        moves, id_by_packed = self._moves[multipole.name], self._id_by_packed
        found = []
        for word in words:
            for move in moves[word]:
                partner = packed + move
                if partner in id_by_packed:
                    found.append(id_by_packed[partner])
        return found

    def _partners_by_remainder(self, name: str, multipole: Multipole) -> list[int]:
        found = set()
        for remainder, start in take_one_electron(Configuration.from_canonical(name)):
            for end, partner in self._by_remainder[remainder]:
                if start.sort_key < end.sort_key and multipole.drives(start.l, end.l):
                    found.add(partner)
        return sorted(found)


def _n_and_l(subshell: Subshell) -> tuple[int, int]:
    return subshell.n or 0, subshell.l


def _field_units(subshells: set[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """Return what one electron in each subshell (n, ℓ) adds to a packed configuration."""
    units = {}
    shift = 0
    for n, l in sorted(subshells):
        units[n, l] = 1 << shift
        # The field has room for one electron too many, so that overfilling it finds no partner.
        shift += (capacity(l) + 1).bit_length()
    return units


def _upward_moves(
    subshells: Mapping[str, Subshell], units: Mapping[tuple[int, int], int], multipole: Multipole
) -> dict[str, list[int]]:
    """Return, for each word, the numbers to add that move one of its electrons upwards."""
    moves_from: dict[tuple[int, int], list[int]] = {}
    for (n, l), start_unit in units.items():
        moves_from[n, l] = [
            end_unit - start_unit
            for (end_n, end_l), end_unit in units.items()
            if (end_n, end_l) > (n, l) and multipole.drives(l, end_l)
        ]
    return {
        word: moves_from[_n_and_l(subshell)] if subshell.occupation else []
        for word, subshell in subshells.items()
    }
