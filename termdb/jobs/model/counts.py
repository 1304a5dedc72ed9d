"""The read-only mappings in which a model's counts reach a user."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from termdb.common.columns import named
from termdb.common.table import Table
from termdb.engine.counts.results import Tabular, term_cells
from termdb.notation import Term
from termdb.notation.momentum import doubled
from termdb.notation.term import has_parity_mark


class _ByParity(Tabular, Mapping[tuple[str, Any], int]):
    def __init__(self, counts: dict[tuple[str, Any], int]) -> None:
        self._counts = counts

    def _read(self, key: Any) -> Any:
        raise NotImplementedError

    def __getitem__(self, key: tuple[str, Any]) -> int:
        try:
            parity, rest = key
            return self._counts[parity, self._read(rest)]
        except (KeyError, TypeError, ValueError):
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"({p}, {key}): {n}" for (p, key), n in self._counts.items()) + "}"


class Blocks(_ByParity):
    """(parity, J) → levels, for the blocks that occur. J may be a Fraction, 3.5 or "7/2"."""

    def _read(self, key: Any) -> Fraction:
        return Fraction(doubled(key), 2)

    def table(self) -> Table:
        rows = [(parity, float(j), count) for (parity, j), count in self._counts.items()]
        return Table(named("parity j n_levels"), rows)


class ModelTerms(_ByParity):
    """(parity, term) → terms. The term may also be text: `terms["even", "3P"]`."""

    def _read(self, key: Any) -> Any:
        return Term.parse(key) if isinstance(key, str) else key

    def __getitem__(self, key: Any) -> int:
        count = super().__getitem__(key)
        if key[0] != "odd" and isinstance(key[1], str) and has_parity_mark(key[1]):
            raise KeyError(key)
        return count

    def table(self) -> Table:
        rows = [(parity, *term_cells(term), n) for (parity, term), n in self._counts.items()]
        return Table(named("parity term l s multiplicity n_terms"), rows)
