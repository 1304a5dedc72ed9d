"""The released argument `written` of `Entry` and `Skipped`, which holds some of a level's cells.

termdb itself uses only the fields of `LevelRecord`. This is kept for readers in other packages.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Written:
    """A level's cells as the file has them."""

    parentage: str = ""
    term: str = ""
    energy: str = ""
    unit: str = ""
    calculated: bool = False
    decimal_comma: bool = False

    @property
    def names_a_level(self) -> bool:
        """Return whether there is a label or an energy."""
        return bool(self.parentage or self.term or self.energy)

    def as_fields(self) -> dict[str, Any]:
        """Return the same cells under the names that `LevelRecord` has for them."""
        return {
            "parentage": self.parentage,
            "term_text": self.term,
            "energy": self.energy,
            "unit": self.unit,
            "origin": "calculated" if self.calculated else None,
            "decimal_comma": self.decimal_comma,
        }


NOTHING_WRITTEN = Written()
