"""A plain list: one configuration or superconfiguration a line. Here a bad line is an error."""

import re
from collections.abc import Iterator
from itertools import islice

from termdb.formats import cells
from termdb.formats.entries import FileRow
from termdb.formats.rows import entry_from
from termdb.formats.source import Source
from termdb.formats.tables.splitting import unquote

_LINES_TRIED = 1000
_COLUMNS = re.compile(r"[;\t|]|,(?! ?[0-9]+[a-z])|  ")


def list_lines(source: Source) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(source.lines, 1):
        if line and (text := unquote(line)):
            yield number, text


def is_list(source: Source) -> bool:
    """Whether it is a list, even if each line is mistyped, rather than some other kind of file."""
    texts = [text for _, text in islice(list_lines(source), _LINES_TRIED)]
    return any(map(cells.is_configuration, texts)) or all(
        cells.looks_like_configuration(text) and not _COLUMNS.search(text) for text in texts
    )


def read_list(source: Source) -> Iterator[FileRow]:
    return (entry_from(number, text) for number, text in list_lines(source))
