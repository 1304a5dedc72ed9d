"""From lines of text to cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from termdb.errors import FileFormatError
from termdb.formats.cells import is_configuration
from termdb.formats.source import Source

Line = tuple[int, list[str]]  # Its number in the file, and its cells.
Span = tuple[int, int]

_QUOTED = re.compile(r'"((?:[^"]|"")*+)",*')
# A spreadsheet's errors, such as #N/A, are cells. Markdown's fences are as good as comments.
_COMMENT = re.compile(r'[ \t"]*+(?:#(?!N/A\b|[A-Z/0]{3,7}[!?])|```)')
_GROUP = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def uncommented(line: str) -> str:
    """With spaces for the # in front, so that aligned columns stay in place."""
    return re.sub("#+", lambda marks: " " * len(marks[0]), line, count=1)


def unwrap(text: str) -> str:
    """`="3/2"` and `'3/2` are how text is kept from becoming a date in a spreadsheet."""
    text = text.strip()
    if text.startswith(('="', '"')) and text.endswith('"'):
        return text.removeprefix("=")[1:-1].strip()
    return text.strip("'").strip()


def unquote(line: str) -> str:
    """A one-column row as a spreadsheet saves it, or a list's line less its comment."""
    if "#" in line or "`" in line:
        line = "" if is_comment(line) else line.partition("#")[0].strip() or line
    text = line.strip(" \t;").rstrip(",")
    if '"' not in text and "'" not in text:
        return text.strip()
    quoted = _QUOTED.fullmatch(text)
    return unwrap(quoted[1].replace('""', '"') if quoted else text)


def split(source: Source, separator: str, start: int, stop: int | None) -> Iterator[Line]:
    """The cells of each line but comments. With no separator, a line is one cell."""
    lines = ["" if is_comment(line) else line for line in source.lines[start:stop]]
    if separator in ("|", ""):
        for number, line in enumerate(lines, start + 1):
            yield number, list(map(unwrap, line.split("|"))) if separator else [unquote(line)]
        return
    wrapped = re.compile(f'(^|{separator}) *="')
    padded = re.compile(f'" +(?={separator}|$)')
    tidy = (
        (padded.sub('"', wrapped.sub(r'\1"', line)) if '"' in line else line) + "\n"
        for line in lines
    )
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True)
    number = start + 1
    try:
        for cells in reader:
            for swallowed in lines[number - start : reader.line_num]:
                parts = swallowed.partition('"')[0].split(separator)
                if len(parts) >= len(cells) and (not parts[0] or any(map(is_configuration, parts))):
                    raise csv.Error("the quoted cell would swallow the rows below it")
            yield number, list(map(unwrap, cells))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise FileFormatError(
            f"{source.name}: line {number}: a quotation mark is out of place or never closed "
            f"({error})"
        ) from None


def split_aligned(
    source: Source, headings: Sequence[Span], column: int, start: int, stop: int | None
) -> Iterator[Line]:
    """The cells of lines aligned by spaces. `column` is that of the configurations."""
    for number, line in enumerate(source.lines[start:stop], start + 1):
        text = "" if is_comment(line) else line.partition(" #")[0].rstrip()
        yield number, list(map(unwrap, _aligned_cells(text, headings, column)))


def _aligned_cells(text: str, headings: Sequence[Span], column: int) -> list[str]:
    groups = _GROUP.findall(text)
    if not groups or not headings or len(groups) == len(headings):
        return groups
    words = text.split()
    narrow = all(b[0] - a[1] == 1 for a, b in pairwise(headings))
    if narrow and groups == [text]:  # Nothing is aligned, so any words too many are subshells.
        end = column + 1 + max(0, len(words) - len(headings))
        return [*words[:column], " ".join(words[column:end]), *words[end:]]
    cells: list[list[str]] = [[] for _ in headings]
    place, previous_end = 0, -2
    for word in _WORD.finditer(text):
        gaps = [max(start - word.end(), word.start() - end) for start, end in headings]
        if min(gaps) < 0 or word.start() - previous_end > 1:
            place = gaps.index(min(gaps))
        cells[place].append(word[0])
        previous_end = word.end()
    return list(map(" ".join, cells))
