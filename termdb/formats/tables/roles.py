"""Give each column of a grid its role."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from termdb.errors import FileFormatError
from termdb.formats import cells
from termdb.formats.tables import headings
from termdb.formats.tables.grid import Grid, cell, is_rule, j_offset
from termdb.formats.tables.headings import ROLES, heading, split_side, split_unit
from termdb.notation.ion import format_ion

SYMBOL = "symbol"

_ROWS_SAMPLED = 500
_OF_A_LINE = re.compile(r"\bwl\b|wavelength|lambda|λ|^aki\b|^log ?gf")
_ION = re.compile(
    r"ion|species|spectrum|sp\.? name|element|sp num|(ion )?charge|z|(ion(i[sz]ation)? )?stage"
)
_PART_OF_ION = {"element": "element", "z": "Z", "charge": "charge", "ion charge": "charge"}
_LANDE_G = re.compile(r"-?[0-9]*[.,](?:[1-9]|[0-9]{2,})")
_INDEX = re.compile(r"[0-9]{1,6}(\.0)?")
_SPARSEST = 3  # Rows may have been taken out of a numbered table.
_BOTH_ENERGIES = re.compile(r"ei\b.*\bek\b")


@dataclass(frozen=True)
class Level:
    """The columns of one level. A row of a line list has two."""

    configuration: int
    term: int | None = None
    j: int | None = None
    j_kind: str = "J"  # What that column holds: J, 2J, 2J+1, or a symbol that ends in J.
    parentage: int | None = None
    energy: tuple[int, ...] = ()  # NIST's CSV has a prefix and a suffix beside the number.
    half: int | None = None  # Where one cell has `Ei - Ek`.
    unit: str = ""
    guess: str = ""  # What to tell the user, if the headings did not decide this.

    def energy_in(self, row: list[str]) -> str:
        text = "".join([cell(row, i) for i in self.energy])
        return text if self.half is None else f" {text} ".partition(" - ")[2 * self.half].strip()


@dataclass(frozen=True)
class Roles:
    levels: list[Level]
    ion: dict[str, int]  # By heading.
    of_lines: bool
    width: int

    def ion_in(self, row: list[str]) -> str:
        """An ion's name, or what little is said of it, such as `element Fe` or `Z 8, charge 2`."""
        said = {name: cell(row, i) for name, i in self.ion.items()}
        stage = said.get("sp num") or said.get("charge") or said.get("ion charge") or ""
        names = [text for text in said.values() if text[:1].isalpha()]
        if (
            len(names) == 1
            and names[0].isalpha()
            and re.fullmatch(r"\+?[0-9]{1,3}(\.0|\+)?", stage)
        ):
            return format_ion(names[0], int(float(stage.strip("+"))) - bool(said.get("sp num")))
        if whole := [text for text in names if not text.isalpha()]:
            return whole[0]
        said = {name: text for name, text in said.items() if text}
        if said.keys() <= _PART_OF_ION.keys() and all(len(text) < 3 for text in names):
            return ", ".join(f"{_PART_OF_ION[name]} {text}" for name, text in said.items())
        return " ".join(text for name, text in said.items() if name != "z")


def find_roles(grid: Grid, names_only: bool) -> Roles:
    first = [row for _, row in islice(grid.rows(), _ROWS_SAMPLED)]
    sample = [row for row in first if not is_rule(row)]
    if not grid.header:
        width = max(map(len, sample), default=0) if grid.chosen else _commonest_width(sample)
        return Roles([_unheaded(grid, sample)], {}, False, width)
    header = _whole_header(grid, first[0] if first else [])
    names = [split_unit(text)[0] for text in header]
    ion = {name: i for i, name in enumerate(names) if _ION.fullmatch(name)}
    sides = _sides(grid, names)
    levels = [
        _Finder(grid, header, column, sides.get(column, ""), sample, names_only).level()
        for column in grid.columns
    ]
    both = sorted(sides.get(column, "") for column in grid.columns) == ["lower", "upper"]
    has_lines = any(map(_OF_A_LINE.search, names))
    if len(levels) > 1 and not (both and (has_lines or all(x.j is not None for x in levels))):
        choices = ", ".join(f"{header[i]!r} (number {i + 1})" for i in grid.columns)
        raise FileFormatError(
            f"{grid.name} has several columns of configurations, {choices}: choose one with "
            "--column"
        )
    return Roles(levels, ion, bool(sides) or has_lines, len(header))


def _commonest_width(rows: list[list[str]]) -> int:
    widths = [len(row) for row in rows if len(row) > 2]
    return max(set(widths), key=widths.count, default=0)


def _unheaded(grid: Grid, sample: list[list[str]]) -> Level:
    column = grid.columns[0]
    ruled = [row for row in sample if len(row) > column + 2]
    offset = j_offset(ruled, column) if ruled else None
    if grid.separator == "|" and not grid.chosen:
        offset = offset or 2
    if not offset:
        return Level(column)
    j = column + offset
    guess = f"with no header, column {j + 1} is read as J: for another, head the columns"
    term = column + 1 if offset == 2 else None
    return Level(column, term, j, energy=(j + 1,), guess="" if grid.published else guess)


def _whole_header(grid: Grid, below: list[str]) -> list[str]:
    """With the units under it, and the headings that NIST's line lists have above it."""
    header = list(grid.header)
    if is_rule(below):
        header = [
            f"{text} {cell(below, i).strip('-+=: ')}".strip() for i, text in enumerate(header)
        ]
    for i in range(min(grid.columns) if grid.separator == "|" else 0):
        stacked = [cell(row, i) for _, row in grid.above if len(row) > 1]
        header[i] = " ".join([*stacked, header[i]]).strip()
    return header


def _sides(grid: Grid, names: list[str]) -> dict[int, str]:
    """For each column of configurations in a line list, whether it is the lower or the upper."""
    columns = [i for i, name in enumerate(names) if headings.mentions_configurations(name)]
    above = heading(" ".join(text for _, row in grid.above for text in row))
    if len(columns) == 2 and "lower" in above and "upper" in above:
        order = sorted(["lower", "upper"], key=above.index)
        return dict(zip(columns, order, strict=True))
    return {i: side for i in columns if (side := split_side(names[i])[1])}


class _Finder:
    """The columns that go with one column of configurations."""

    def __init__(
        self,
        grid: Grid,
        header: list[str],
        column: int,
        side: str,
        sample: list[list[str]],
        lenient: bool,
    ) -> None:
        self.grid, self.header, self.column, self.side = grid, header, column, side
        self.sample, self.lenient = sample, lenient
        names = [split_unit(text)[0] for text in header]
        self.twins = [i for i, name in enumerate(names) if name == names[column]]
        # `ground level` goes with `ground configuration`, and `J_i` with `lower configuration`.
        qualifier = set(re.sub(headings.CONFIGURATION, "", names[column]).split())
        self.names = [
            rest
            if side and its_side == side
            else " ".join(w for w in name.split() if w not in qualifier)
            for name in names
            for rest, its_side in [split_side(name)]
        ]

    def _all(self, role: str) -> list[int]:
        found = [i for i, name in enumerate(self.names) if re.fullmatch(ROLES[role], name)]
        if len(found) == len(self.twins) > 1:  # Tables side by side.
            return [found[self.twins.index(self.column)]]
        return found

    def _one(self, role: str) -> int | None:
        found = self._all(role)
        if len(found) > 1:  # A jj table has a j beside its J.
            found = [i for i in found if self.header[i][:1].isupper()] or found
        if len(found) > 1 and not self.lenient:
            raise FileFormatError(
                f"{self.grid.name}: columns {found[0] + 1} and {found[1] + 1} are both headed "
                f"{self.header[found[0]]!r}: rename the one that is not the level's"
            )
        return found[0] if found else None

    def _texts(self, column: int) -> list[str]:
        return [text for row in self.sample if (text := cell(row, column))]

    def _has_symbols(self, column: int) -> bool:
        texts = self._texts(column)
        return 2 * sum(map(cells.is_symbol, texts)) > len(texts)

    def level(self) -> Level:
        level = Level(self.column, self._one("term"), parentage=self._one("parentage"))
        symbols = [i for i in (*self._all("term"), *self._all(SYMBOL)) if self._has_symbols(i)]
        return self._with_energy(self._with_j(level, symbols), symbols)

    def _with_j(self, level: Level, symbols: list[int]) -> Level:
        if level.term is None and symbols:
            level = replace(level, term=symbols[0])
        for kind in ("J", "2J"):
            if (j := self._one(kind)) is not None:
                return replace(level, j=j, j_kind=kind)
        for j in self._all("2J+1"):
            if "2" in self.names[j]:
                return replace(level, j=j, j_kind="2J+1")
            if not any(map(_LANDE_G.fullmatch, self._texts(j))):
                guess = f"{self.header[j]!r} is read as 2J+1: if it is not, add a column headed J"
                return replace(level, j=j, j_kind="2J+1", guess=guess)  # Not Landé's g.
        if symbols:
            guess = "J is read from the end of each symbol: for another, add a column headed J"
            return replace(level, j=symbols[0], j_kind=SYMBOL, guess=guess)
        return level

    def _with_energy(self, level: Level, symbols: list[int]) -> Level:
        for i, text in enumerate(self.header):
            if self.side and _BOTH_ENERGIES.match(heading(text)):
                half = int(self.side == "upper")
                return replace(level, energy=(i,), half=half, unit=split_unit(text)[1])
        found = [i for i in self._all("energy") if i not in symbols and self._has_energies(i)]
        if not found:
            return level
        i = min(found, key=lambda i: headings.energy_rank(self.header[i]))
        between = self.names[max(i - 1, 0) : i + 2 : 2] == ["prefix", "suffix"]
        energy = (i - 1, i, i + 1) if between else (i,)
        level = replace(level, energy=energy, unit=headings.energy_unit(self.header[i]))
        if len(found) == 1 or self.grid.published:
            return level
        guess = f"of several columns of energies, {self.header[i]!r} is read: rename it for another"
        return replace(level, guess="; ".join(filter(None, [level.guess, guess])))

    def _has_energies(self, column: int) -> bool:
        """Not so their uncertainties, or a column headed just `Level` that numbers the rows."""
        if headings.is_uncertainty(self.header[column]):
            return False
        texts = self._texts(column)
        if heading(self.header[column]) != "level" or not all(map(_INDEX.fullmatch, texts)):
            return True
        numbers = [int(text.partition(".")[0]) for text in texts]
        return numbers == [0] or max(numbers, default=0) > _SPARSEST * len(numbers)
