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


class _CountsByParity(Tabular, Mapping[tuple[str, Any], int]):
    """A mapping whose keys are a parity and a label, which a user may give in several forms."""

    def __init__(self, counts: dict[tuple[str, Any], int]) -> None:
        self._counts = counts

    def _stored_label(self, parity: str, label: Any) -> Any:
        """Convert a user's J or term to the form that the keys have."""
        raise NotImplementedError

    def __getitem__(self, key: tuple[str, Any]) -> int:
        try:
            parity, label = key
            return self._counts[parity, self._stored_label(parity, label)]
        except (KeyError, TypeError, ValueError):
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        items = [f"({parity}, {label}): {count}" for (parity, label), count in self._counts.items()]
        return "{" + ", ".join(items) + "}"


class Blocks(_CountsByParity):
    """A read-only mapping from (parity, J) to the number of levels in a model.

    `Model.blocks` is one. Each number is the size of a block of the Hamiltonian, which is also its
    number of CSFs. The parity is ``"even"`` or ``"odd"``. J may be given as a `Fraction`, as 3.5 or
    as ``"7/2"``. A block with no levels is not a key, so use ``get(key, 0)`` for one that may be
    empty.

    Examples
    --------
    >>> import termdb
    >>> blocks = termdb.model("2p3").blocks
    >>> blocks["odd", "3/2"], blocks.get(("even", 1.5), 0)
    (3, 0)
    """

    def _stored_label(self, parity: str, label: Any) -> Fraction:
        return Fraction(doubled(label), 2)

    def table(self) -> Table:
        """Give the blocks as a table.

        Returns
        -------
        Table
            A row for each block, with the columns ``parity``, ``j`` and ``n_levels``.

        Examples
        --------
        >>> import termdb
        >>> termdb.model("2p1").blocks.table().rows
        [('odd', 0.5, 1), ('odd', 1.5, 1)]
        """
        rows = [(parity, float(j), count) for (parity, j), count in self._counts.items()]
        return Table(named("parity j n_levels"), rows)


class ModelTerms(_CountsByParity):
    """A read-only mapping from (parity, term) to the number of such LS terms in a model.

    `Model.terms` is one. The parity is ``"even"`` or ``"odd"``. The term may be given as a `Term`
    or as text. A term that does not occur is not a key.

    Examples
    --------
    >>> import termdb
    >>> terms = termdb.model(["2p2", "2p 3p", "2p 3s"]).terms
    >>> terms["even", "3P"], terms["odd", "3P"]
    (2, 1)
    """

    def _stored_label(self, parity: str, label: Any) -> Any:
        if not isinstance(label, str):
            return label
        if parity != "odd" and has_parity_mark(label):
            raise KeyError(label)
        return Term.parse(label)

    def table(self) -> Table:
        """Give the terms as a table.

        Returns
        -------
        Table
            A row for each parity and term, with the columns ``parity``, ``term``, ``l``, ``s``,
            ``multiplicity`` and ``n_terms``.

        Examples
        --------
        >>> import termdb
        >>> termdb.model("2p1").terms.table().rows
        [('odd', '2P', 1, 0.5, 2, 1)]
        """
        rows = [
            (parity, *term_cells(term), count) for (parity, term), count in self._counts.items()
        ]
        return Table(named("parity term l s multiplicity n_terms"), rows)
