"""Each example in the tables of docs/notation.md is read as the page says."""

import re

import pytest

from termdb import NotationError
from termdb.notation import read
from tests.helpers import ROOT


def examples():
    """Return (text, result) for each example in a table that is headed "you write"."""
    found = []
    for paragraph in (ROOT / "docs" / "notation.md").read_text(encoding="utf-8").split("\n\n"):
        if not paragraph.startswith("| you write | termdb reads |"):
            continue
        for row in paragraph.splitlines()[2:]:
            _, written, result, *_ = row.split("|")
            found += [(text, result.strip(" `")) for text in re.findall("`(.*?)`", written)]
    assert found, "the page's tables have other headings now"
    return found


@pytest.mark.parametrize(("text", "result"), examples())
def test_the_example_is_read_as_the_manual_says(text, result):
    if result == "refused":
        with pytest.raises(NotationError):
            read(text)
        return
    reading = read(text)
    # The page shows a sub-configuration with its signs, and otherwise the configuration.
    is_relativistic = "-" in result or "+" in result
    assert str(reading.subconfiguration if is_relativistic else reading.spec) == result
