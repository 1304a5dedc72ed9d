"""Find where a file's levels end, and whether the file was cut short before that."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from termdb.formats.entries import Skipped
from termdb.formats.source import Source

MAY_BE_CUT = "the last line has no line end, so the file may be cut short"


class NumberedLine(NamedTuple):
    number: int
    text: str


def unfinished_line(source: Source) -> int | None:
    """Return the number of the file's last line if it has no line end, and otherwise None.

    A program ends every line that it writes, so such a line may have been cut anywhere.
    """
    # In UTF-16 and UTF-32, zero bytes may follow the line end.
    if not source.original or source.original[-4:].rstrip(b"\0").endswith((b"\n", b"\r")):
        return None
    return len(source.lines)


def cut_short(line: int, what_is_missing: str) -> Skipped:
    """Return the error for a file that ends too early."""
    return Skipped(line, f"{what_is_missing} is missing: the file is cut short", invalid=True)


@dataclass(frozen=True)
class EndMark:
    """The line that follows the last level in a format, such as CHIANTI's `-1`.

    Attributes
    ----------
    name : str
        What messages call the line.
    matches : callable
        Says whether a line is this one.
    is_level : callable
        Says whether a line after the mark looks like a level, and so deserves a note.
    """

    name: str
    matches: Callable[[str], object]
    is_level: Callable[[str], object]

    def lines_before(self, source: Source) -> Iterator[NumberedLine | Skipped]:
        """Yield each line with text before the mark, and then a `Skipped` for each level after it.

        If the mark is missing, yield an error. It takes the place of a last line that may be cut.
        """
        unfinished = unfinished_line(source)
        numbered_lines = enumerate(source.lines, 1)
        for number, line in numbered_lines:
            if self.matches(line):
                break
            if line.strip() and number != unfinished:
                yield NumberedLine(number, line)
        else:
            yield cut_short(len(source.lines), self.name)
        reason = f"a level after {self.name}, which ends the list"
        for number, line in numbered_lines:
            if self.is_level(line):
                yield Skipped(number, reason)
