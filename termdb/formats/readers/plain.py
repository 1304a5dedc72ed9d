"""The reader of a plain list, which has one configuration or superconfiguration on each line::

    3d6 4s2
    [Ar] 3d7 4s  # A comment.
    2*7 3*1

A line that cannot be read is an error.
"""

import re
from collections.abc import Iterator
from itertools import islice

from termdb.formats import cells
from termdb.formats.entries import FileRow
from termdb.formats.rows import entry_from
from termdb.formats.source import Source
from termdb.formats.tables.splitting import unquote

_LINES_TRIED = 1000
_COLUMN_SEPARATOR = re.compile(r"[;\t|]|,(?! ?[0-9]+[a-z])|  ")


def list_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that is neither blank nor a comment."""
    for number, line in enumerate(source.lines, 1):
        if not line:
            continue
        text = unquote(line)
        if text:
            yield number, text


def is_list(source: Source) -> bool:
    """Return whether the file is a plain list, even one in which every line is mistyped."""
    texts = [text for _, text in islice(list_lines(source), _LINES_TRIED)]
    if any(map(cells.is_configuration, texts)):
        return True
    has_columns = any(map(_COLUMN_SEPARATOR.search, texts))
    return not has_columns and all(map(cells.looks_like_configuration, texts))


def read_list(source: Source) -> Iterator[FileRow]:
    """Yield an `Entry` or an invalid `Skipped` for each line of a plain list."""
    for number, text in list_lines(source):
        yield entry_from(number, text)
