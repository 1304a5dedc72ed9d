"""The result of reading a text, and the notes that tell the user what was not used."""

import re
from dataclasses import dataclass

from termdb.common.wording import advice
from termdb.notation.configuration import Configuration
from termdb.notation.momentum import LETTERS
from termdb.notation.relativistic import Subconfiguration
from termdb.notation.superconfiguration import Superconfiguration

Spec = Configuration | Superconfiguration

# A word such as 5D1, which in capitals may be a level or a subshell.
LEVEL_OR_SUBSHELL = re.compile(
    r"(?P<term>[0-9]{1,2}[A-Z])"  # the term, or n and ℓ
    r"\*?"  # odd parity
    r"(?P<j>[0-9]{1,3}(?:/2|\.5)?)?"  # J, or the occupation
)
_FIRST_CHARACTERS_OF_L = LETTERS.upper() + "["


@dataclass(frozen=True, slots=True)
class Reading:
    """What the text of a configuration says.

    Attributes
    ----------
    spec : Configuration or Superconfiguration
        What the text names. For a relativistic sub-configuration, this is its parent.
    subconfiguration : Subconfiguration or None
        The relativistic sub-configuration, if the text names one.
    remarks : tuple of str
        A sentence for each choice between two readings, except the choice about `label`.
    label : str
        The term that ends the text, or "" if there is none.
    dropped_parents : bool
        Whether the text has parent terms, which `spec` does not keep.
    """

    spec: Spec
    subconfiguration: Subconfiguration | None = None
    remarks: tuple[str, ...] = ()
    label: str = ""
    dropped_parents: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes that every user needs, whatever is done with the reading."""
        if not self.label:
            return self.remarks
        # The G that ends `2p.(2P*).4f G` is the L of LK coupling, and so one of the parents.
        if self.dropped_parents and self.label[0] in _FIRST_CHARACTERS_OF_L:
            return self.remarks
        note = f"{self.label} is read as a term label, and dropped"
        if LEVEL_OR_SUBSHELL.fullmatch(self.label):
            note += ": if it is a subshell, write it in lower case"
        return (*self.remarks, note)

    @property
    def notes_using_parent(self) -> tuple[str, ...]:
        """The notes for a user whose request is answered for `spec`."""
        notes = self._notes_using(self.spec)
        if self.subconfiguration is None:
            return notes
        return (*notes, f"{self.subconfiguration} is relativistic: using its parent, {self.spec}")

    @property
    def notes_using_subconfiguration(self) -> tuple[str, ...]:
        """The notes for a user whose request is answered for the sub-configuration, if any."""
        return self._notes_using(self.subconfiguration or self.spec) + self.notes_on_bare_subshells

    @property
    def notes_on_bare_subshells(self) -> tuple[str, ...]:
        """A note for each subshell with no sign that GRASP would read in another way."""
        if self.subconfiguration is None:
            return ()
        notes = []
        subshells = self.subconfiguration.parent.subshells
        for subshell, lower in zip(subshells, self.subconfiguration.lower, strict=True):
            fits_in_upper_j = subshell.occupation <= 2 * subshell.l + 2
            if lower is None and fits_in_upper_j:
                notes.append(
                    f"{subshell} is read as the whole subshell. In GRASP, a subshell with no sign "
                    f"has j = ℓ + 1/2: for that, write {subshell.name}+{subshell.occupation}"
                )
        return tuple(notes)

    def _notes_using(self, used: Spec | Subconfiguration) -> tuple[str, ...]:
        if not self.dropped_parents:
            return self.notes
        labels = advice(command_line="`termdb labels`", python="termdb.labels()")
        note = f"parent terms are dropped: using all of {used} ({labels} honours them)"
        return (*self.notes, note)
