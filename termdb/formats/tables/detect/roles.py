"""Find the columns that go with one column of configurations: its term, J and energy."""

import re
from collections.abc import Collection
from dataclasses import replace

from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.overrides import J_ROLES, option_with
from termdb.formats.source import Source
from termdb.formats.tables import headings
from termdb.formats.tables.detect.given import GivenColumns
from termdb.formats.tables.detect.header import j_offset
from termdb.formats.tables.layout import J_QUANTITIES, FoundBy, Guess, Layout, LevelColumns
from termdb.formats.tables.splitting import cell
from termdb.formats.units import is_energy_unit, is_same_unit, tidy_unit

_LANDE_G = re.compile(r"-?[0-9]*[.,](?:[1-9]|[0-9]{2,})")
_ROW_NUMBER = re.compile(r"[0-9]{1,6}(\.0)?")
_SPARSEST_NUMBERING = 3  # Two rows in three may have been taken out of a numbered table.
_BOTH_ENERGIES = re.compile(r"ei\b.*\bek\b")
# An ionization energy, an electron affinity or a difference is not a level's energy.
_MAY_BE_ENERGY = re.compile(r"E(?!(?i:[ _(]?(ion|bind|diff)|lectron|a\b))")
_NIST_ENERGY = re.compile(r"e(nergy)? ?nist|nist energy")
_UNIT_HEADING = re.compile(r"((energy|level|e) )?units?")


class RoleFinder:
    """Gives roles to the columns of one level, and keeps the guesses that this takes.

    `sample` has the table's first rows. `given` has the roles that the user gave to this level,
    and `taken` every column that the user gave any role.
    """

    def __init__(
        self,
        source: Source,
        layout: Layout,
        sample: list[list[str]],
        configuration: int,
        side: str,
        given: GivenColumns,
        taken: Collection[int | None],
    ) -> None:
        self.source = source
        self.grid = layout.grid
        self.headings = layout.headings
        self.sample = sample
        self.configuration = configuration
        self.side = side
        self.given = given
        self.taken = taken
        self.guesses: list[Guess] = []
        whole_names = [headings.split_unit(text).name for text in layout.headings]
        own_name = cell(whole_names, configuration)
        # Tables that stand side by side repeat all their headings.
        self.namesakes = [i for i, name in enumerate(whole_names) if name == own_name]
        # `ground level` goes with `ground configuration`, and `J_i` with `lower configuration`.
        qualifiers = set(re.sub(headings.CONFIGURATION, "", own_name).split())
        self.names = [_bare_name(name, side, qualifiers) for name in whole_names]

    def find(self) -> LevelColumns:
        """Return the level's columns: as the user gave them, or else as the table shows them."""
        level = LevelColumns(
            configuration=self.configuration,
            term=self._column("term"),
            parentage=self._parentage(),
            side=self.side,
        )
        symbols = self._columns_of_symbols()
        if level.term is None and symbols and "term" not in self.given:
            level = replace(level, term=symbols[0])
        if self.headings:
            level = self._with_j(level, symbols)
            level = self._with_energy(level, symbols)
        else:
            level = self._by_position(level, symbols)
        level = self._with_second_j(level)
        level = replace(level, uncertainty=self._uncertainty(level), unit=self._unit(level))
        own_unit = headings.split_unit(cell(self.headings, level.uncertainty)).unit
        if is_energy_unit(own_unit) and not is_same_unit(own_unit, level.heading_unit):
            level = replace(level, uncertainty_unit=own_unit)
        return level

    def _guess(self, role: str, choice: str, reason: str, noted: bool = True) -> None:
        override = f"for another column, give {self._option(role)}"
        self.guesses.append(Guess(role, choice, reason, override, noted))

    def _option(self, role: str) -> str:
        """Write the option that gives a role to a column of this level."""
        prefix = f"{self.side}_" if self.side else ""
        return option_with("columns", f"{prefix}{role}=COLUMN")

    # Columns by role

    def _columns(self, role: str) -> list[int]:
        """Return the column that the user gave this role, or else all whose heading has it."""
        if role in self.given:
            column = self.given[role]
            return [] if column is None else [column]
        pattern = headings.ROLE_PATTERNS[role]
        found = [i for i, name in enumerate(self.names) if re.fullmatch(pattern, name)]
        if role == "term":
            found = [column for column in found if self._may_hold_terms(column)]
        # A column headed `J` comes before one headed `j_val`, and `Term` before `LS`.
        if role in ("j", "term", "parentage"):
            found = [column for column in found if self.names[column] == role] or found
        if len(found) == len(self.namesakes) > 1:
            found = [found[self.namesakes.index(self.configuration)]]
        return [column for column in found if column not in self.taken]

    def _may_hold_terms(self, column: int) -> bool:
        """Return False for a column such as `LS` or `SLP` that has numbers, such as purities."""
        if "term" in self.names[column]:
            return True
        return any(cells.read_number(text) is None for text in self._texts(column))

    def _column(self, role: str) -> int | None:
        """Return the one column of a role. Two are an error, unless only names are wanted."""
        found = self._columns(role)
        if len(found) > 1:  # A table in jj coupling has a j beside its J.
            found = [i for i in found if self.headings[i][:1].isupper()] or found
        if len(found) > 1 and not self.source.names_only:
            raise FileFormatError(
                f"{self.source.name}: columns {found[0] + 1} and {found[1] + 1} are both headed "
                f"{self.headings[found[0]]!r}: choose one with {self._option(role)}"
            )
        return found[0] if found else None

    def _texts(self, column: int) -> list[str]:
        texts = [cell(row, column) for row in self.sample]
        return [text for text in texts if text]

    def _parentage(self) -> int | None:
        """Return the column of parentages. Under the heading `parent`, it may hold other things."""
        column = self._column("parentage")
        if column is None or "parentage" in self.given or self.names[column] == "parentage":
            return column
        return column if any(map(cells.is_configuration, self._texts(column))) else None

    def _columns_of_symbols(self) -> list[int]:
        """Return the columns in which most cells are a term with its J, such as `3P0`."""
        if self.given.get("symbol") is not None:
            return self._columns("symbol")
        found = []
        for column in self._columns("term") + self._columns("symbol"):
            texts = self._texts(column)
            if 2 * sum(map(cells.is_symbol, texts)) > len(texts):
                found.append(column)
        return found

    # J

    def _with_given_j(self, level: LevelColumns) -> LevelColumns | None:
        """Return the level with the J that the user gave, or None if that is still open."""
        for role in J_ROLES:
            if self.given.get(role) is not None:
                return replace(level, j=self.given[role], j_role=role)
        if "j" in self.given:
            return level
        return None

    def _with_j(self, level: LevelColumns, symbols: list[int]) -> LevelColumns:
        stated = self._with_given_j(level)
        if stated is not None:
            return stated
        for role in ("j", "2j"):
            column = self._column(role)
            if column is not None:
                return replace(level, j=column, j_role=role)
        for column in self._columns("g"):
            if "2" in self.names[column]:  # The heading says 2J+1.
                return replace(level, j=column, j_role="g")
            if not any(map(_LANDE_G.fullmatch, self._texts(column))):
                reason = "no column is headed J, and this one has no fractions, as Landé's g has"
                self._guess("j", f"{self.headings[column]!r} is read as 2J+1", reason)
                return replace(level, j=column, j_role="g")
        return self._with_j_from_symbols(level, symbols)

    def _with_j_from_symbols(self, level: LevelColumns, symbols: list[int]) -> LevelColumns:
        if not symbols or "symbol" in self.given:
            return level
        reason = f"no column is headed J, and column {symbols[0] + 1} holds symbols such as 3P0"
        self._guess("j", "J is read from the end of each symbol", reason)
        return replace(level, j=symbols[0], j_role="symbol")

    def _with_second_j(self, level: LevelColumns) -> LevelColumns:
        """Add a column that gives J again, such as g beside J. In NIST's tables they agree."""
        if level.j is None or level.j_role != "j" or self.grid.is_nist:
            return level
        for role in ("2j", "g"):
            for column in self._columns(role):
                if self._mostly_agree(level.j, column, role):
                    return replace(level, second_j=column, second_j_role=role)
        for column in self._columns_of_symbols():
            if column != level.term:
                return replace(level, second_j=column, second_j_role="symbol")
        return level

    def _mostly_agree(self, j_column: int, column: int, role: str) -> bool:
        """Return whether a column gives the J of most rows, which Landé's g does not."""
        n_agreeing = 0
        for row in self.sample:
            two_js = cells.read_js(cell(row, column), True, J_QUANTITIES[role])
            if isinstance(two_js, tuple) and two_js == cells.read_js(cell(row, j_column)):
                n_agreeing += 1
        return 2 * n_agreeing > len(self._texts(column))

    # Tables with no header

    def _by_position(self, level: LevelColumns, symbols: list[int]) -> LevelColumns:
        """Fill in the roles that the user left open from NIST's order: term, J and energy."""
        usual_j = self._usual_j_column()
        stated = self._with_given_j(level)
        if stated is not None:
            level = stated
        elif usual_j is not None and usual_j not in self.taken:
            level = replace(level, j=usual_j)
            choice = f"with no header, column {usual_j + 1} is read as J"
            self._guess("j", choice, "it stands where NIST has J", noted=not self.grid.is_nist)
        else:
            level = self._with_j_from_symbols(level, symbols)
        level = replace(level, energy=tuple(self._columns("energy")))
        if usual_j is None or level.j != usual_j:
            return level
        before, after = usual_j - 1, usual_j + 1
        if before != self.configuration and self._is_open("term", before):
            level = replace(level, term=before)
            choice = f"with no header, column {before + 1} is read as the term"
            self._guess("term", choice, "it stands before J", noted=False)
        if self._is_open("energy", after):
            level = replace(level, energy=(after,))
            if self._texts(after):
                choice = f"with no header, column {after + 1} is read as the energy"
                self._guess("energy", choice, "it stands after J", noted=False)
        return level

    def _usual_j_column(self) -> int | None:
        wide_rows = [row for row in self.sample if len(row) > self.configuration + 2]
        offset = j_offset(wide_rows, self.configuration) if wide_rows else None
        has_nist_order = self.grid.separator == "|" and self.grid.found_by is FoundBy.NIST_ORDER
        if offset is None and has_nist_order:
            offset = 2
        return None if offset is None else self.configuration + offset

    def _is_open(self, role: str, column: int) -> bool:
        """Return whether the user gave neither this role nor this column."""
        return role not in self.given and column not in self.taken

    # The energy, its uncertainty and its unit

    def _with_energy(self, level: LevelColumns, symbols: list[int]) -> LevelColumns:
        found = self._columns("energy")
        if "energy" not in self.given:
            for column, text in enumerate(self.headings):
                if self.side and _BOTH_ENERGIES.match(headings.normalized(text)):
                    unit = headings.split_unit(text).unit
                    return replace(
                        level, energy=(column,), energy_is_shared=True, heading_unit=unit
                    )
            found = [i for i in found if i not in symbols and self._holds_energies(i)]
            if found:
                found += self._nist_energies()
            else:
                found = self._energies_by_unit(level)
        if not found:
            return level
        column = min(found, key=lambda i: headings.energy_rank(self.headings[i]))
        heading = self.headings[column]
        if len(found) > 1:
            choice = f"of several columns of energies, {heading!r} is read"
            reason = "measured energies come first, and then the first column"
            self._guess("energy", choice, reason, noted=not self.grid.is_nist)
        energy: tuple[int, ...] = (column,)
        if self.names[max(column - 1, 0) : column + 2 : 2] == ["prefix", "suffix"]:
            energy = (column - 1, column, column + 1)
        return replace(
            level,
            energy=energy,
            heading_unit=headings.energy_unit(heading),
            origin=headings.energy_origin(heading),
        )

    def _nist_energies(self) -> list[int]:
        """Return the columns such as `E_NIST`, which a paper sets beside its own energies."""
        found = [i for i, name in enumerate(self.names) if _NIST_ENERGY.fullmatch(name)]
        return [column for column in found if column not in self.taken]

    def _energies_by_unit(self, level: LevelColumns) -> list[int]:
        """Return the first column with a heading such as `ENIST (cm-1)`, if the rows are levels."""
        if self.side or len(self.namesakes) > 1 or not level.has_levels:
            return []
        for column, heading in enumerate(self.headings):
            if column in self.taken or not _MAY_BE_ENERGY.match(heading):
                continue
            if is_energy_unit(headings.split_unit(heading).unit) and self._holds_energies(column):
                reason = "no column is headed energy, and this one begins with E and has its unit"
                self._guess("energy", f"{heading!r} is read as the energy", reason)
                return [column]
        return []

    def _holds_energies(self, column: int) -> bool:
        """Return whether a column holds energies, and not their uncertainties or row numbers."""
        heading = self.headings[column]
        if headings.is_uncertainty(heading):
            return False
        texts = self._texts(column)
        if headings.normalized(heading) != "level" or not all(map(_ROW_NUMBER.fullmatch, texts)):
            return True
        numbers = [int(text.partition(".")[0]) for text in texts]
        return numbers == [0] or max(numbers, default=0) > _SPARSEST_NUMBERING * len(numbers)

    def _uncertainty(self, level: LevelColumns) -> int | None:
        """Return the column of the energies' uncertainties, if its heading leaves no doubt."""
        if "uncertainty" in self.given:
            return self.given["uncertainty"]
        if not level.energy or level.energy_is_shared:
            return None
        energy_name = cell(self.names, level.energy[len(level.energy) // 2])
        elsewhere = []
        for column, heading in enumerate(self.headings):
            if column in self.taken or not headings.is_uncertainty(heading):
                continue
            unit = headings.split_unit(heading).unit
            is_energy = is_energy_unit(unit) or unit == level.heading_unit
            if unit and not headings.is_uncertainty(unit) and not is_energy:
                continue  # It stays among the other cells, with its own unit in its heading.
            quantity = headings.uncertain_quantity(heading)
            follows_energy = column == level.energy[-1] + 1
            if quantity == energy_name or (follows_energy and quantity in ("", "e", "energy")):
                return column
            if quantity in ("", "e", "energy"):
                elsewhere.append(column)
        # In a line list, a bare `Unc.` belongs to the wavelength.
        if level.side or not elsewhere:
            return None
        return self._uncertainty_elsewhere(elsewhere, level)

    def _uncertainty_elsewhere(self, columns: list[int], level: LevelColumns) -> int | None:
        """Take a lone column of uncertainties, unless a neighbour could be what it belongs to."""
        column = columns[0]
        neighbours = {column - 1, column + 1} & set(range(len(self.headings)))
        if len(columns) == 1 and neighbours <= level.roles.keys():
            return column
        choice = f"{self.headings[column]!r} is not read as the uncertainty of the energies"
        self._guess("uncertainty", choice, "it may belong to another column")
        return None

    def _unit(self, level: LevelColumns) -> int | None:
        """Return the column of the energies' units, if the heading of the energies has none."""
        if "unit" in self.given:
            return self.given["unit"]
        if not level.energy:
            return None
        for column, name in enumerate(self.names):
            if not _UNIT_HEADING.fullmatch(name) or column in self.taken:
                continue
            units = [text for text in map(tidy_unit, self._texts(column)) if is_energy_unit(text)]
            if units and not level.heading_unit:
                return column
            if not all(is_same_unit(unit, level.heading_unit) for unit in units):
                choice = (
                    f"the energies are in {level.heading_unit}, though the column "
                    f"{self.headings[column]!r} has another unit"
                )
                self._guess("unit", choice, "their own heading says so")
        return None


def _bare_name(name: str, side: str, qualifiers: set[str]) -> str:
    """Remove from a heading the words that tie it to this level's column of configurations."""
    parts = headings.split_side(name)
    if side and parts.side == side:
        return parts.name
    return " ".join(word for word in name.split() if word not in qualifiers)
