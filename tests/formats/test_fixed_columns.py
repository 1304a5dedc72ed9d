"""Lines in fixed columns, read from a declaration of those columns."""

import pytest

from termdb.formats.readers.fixed_columns import FixedColumn, LineFormat

LINE = LineFormat(
    FixedColumn("index", "I3"),
    FixedColumn("name", "1X,A8"),
    FixedColumn("energy", "F8.2", "cm-1"),
    FixedColumn("error", "F6.2", "cm-1", optional=True),
)


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        pytest.param("  7 2s 2p      12.50  0.25", "7|2s 2p|12.50|0.25", id="apart"),
        pytest.param("999 2s2.2p1212345.67100.25", "999|2s2.2p12|12345.67|100.25", id="touching"),
        pytest.param("*** 2s      ********  0.25", "***|2s|********|0.25", id="overflowed"),
        pytest.param("  7 2s         12.50", "7|2s|12.50|", id="without the optional column"),
        pytest.param("  7            12.50  0.25", "7||12.50|0.25", id="without text"),
        pytest.param("  7 2s         12.50  0.25 ref", "7|2s|12.50|0.25", id="with a remark"),
        pytest.param("7\t2s 2p\t12.50\t0.25", "7|2s 2p|12.50|0.25", id="saved with tabs"),
        pytest.param("  7 2s         12.50   0.25", "7|2s|12.50|0.25", id="last column shifted"),
        pytest.param("   7 2s         12.50  0.25", "7|2s|12.50|0.25", id="shifted right"),
        pytest.param(" 7 2s         12.50  0.25 ", "7|2s|12.50|0.25", id="shifted left"),
    ],
)
def test_a_line_gives_each_cell_whole(line, cells):
    assert LINE.read(line) == dict(
        zip(("index", "name", "energy", "error"), cells.split("|"), strict=True)
    )


@pytest.mark.parametrize(
    "line",
    [
        pytest.param("", id="empty"),
        pytest.param(" No name      energy error", id="a header"),
        pytest.param("  7 2s", id="cut short"),
        pytest.param(" 999 2s      12345.67100.25", id="touching and shifted"),
    ],
)
def test_a_line_that_does_not_fit_gives_nothing(line):
    assert LINE.read(line) is None


def test_the_other_cells_are_headed_with_their_units():
    cells = LINE.read("  7            12.50  0.25")
    assert LINE.other_cells(cells, used=["energy"]) == {"index": "7", "error (cm-1)": "0.25"}


def test_a_format_that_is_not_fortrans_is_refused():
    with pytest.raises(ValueError, match="'Q5' is not a format"):
        LineFormat(FixedColumn("index", "Q5"))
