"""No row of a code's file vanishes, and none is misread, wherever the file is cut."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb.formats.listing import read_file
from termdb.formats.readers import BUILT_IN
from tests.formats import samples
from tests.formats.samples import fac

FAC_TWO_IONS = (
    fac(3, (0, 200, 1, "1*2.2*1", "2s1", "2s+1(1)1"), (1, 201, 3, "1*2.2*1", "2p1", "2p+1(3)3"))
    + fac(2, (0, 200, 2, "1*1.2*1", "1s1.2s1", "1s+1(1)1.2s+1(1)2")).partition("NBlocks\t= 1\n")[2]
).replace("NBlocks\t= 1", "NBlocks\t= 2")
FAC_UTA = fac(
    10,
    (1, 302, 15, "2*7.3*1", "2p5.3d1", "2p+3.3d-1"),
    (1, 302, 23, "2*7.3*1", "2p5.3d1", "2p+3.3d+1"),
)

# Each file has the name of its reader, and a pattern for the first line of each of its levels.
FILES = {
    "CHIANTI": (samples.CHIANTI, "chianti", r" +\d+ +3d"),
    "CHIANTI 7": (samples.CHIANTI_7, "chianti", r" +\d +\d"),
    "Stout": (samples.STOUT, "stout", r"\d\t"),
    "adf04": (samples.ADF04, "adas", r" +\d 1S"),
    "rlevels": (samples.RLEVELS, "grasp-levels", r" +\d +\d"),
    "FAC": (samples.FAC_MIXED, "fac", r" +\d +-1"),
    "FAC, two ions": (FAC_TWO_IONS, "fac", r" +\d +-1"),
    "FAC, UTA": (FAC_UTA, "fac", r" +\d +-1"),
    "lsj.lbl": (samples.COMPOSITION, "grasp-lsj", r" +\d +\d/2"),
    "CSFs": (samples.CSFS, "grasp-csfs", r" +3s \("),
}
# Nothing in these formats says how many levels there are, or where they end.
WITHOUT_END_MARK = ("lsj.lbl", "CSFs")
each_file = pytest.mark.parametrize("name", FILES)


def lines_of_levels(text, pattern):
    return {number for number, line in enumerate(text.split("\n"), 1) if re.match(pattern, line)}


def meaning(entry):
    return entry.spec, entry.counts, entry.energy, entry.unit, entry.parentage, entry.term_text


def test_every_reader_has_a_file_here():
    assert {reader for _, reader, _ in FILES.values()} == {each.short_name for each in BUILT_IN}


@each_file
def test_a_cut_file_is_refused_or_says_what_the_whole_one_says(name, write):
    text, _, pattern = FILES[name]
    whole = {entry.line: meaning(entry) for entry in read_file(write(text)).entries}
    for length in range(1, len(text)):
        start = text[:length]
        try:
            listing = read_file(write(start))
        except termdb.InputError:
            continue
        noted = {row.line for row in listing.skipped}
        noted |= {row.line for row in listing.entries if "cut short" in " ".join(row.notes)}
        used = {entry.line for entry in listing.entries}
        assert lines_of_levels(start, pattern) <= used | noted, start
        # This holds for a refused file too, since the user may skip its invalid rows.
        for entry in listing.entries:
            assert entry.line in noted or meaning(entry) == whole[entry.line], start
            assert entry.energy == whole[entry.line][2], start
        if listing.entries and not listing.problems and name not in WITHOUT_END_MARK:
            assert used | noted >= set(whole), start


@each_file
@settings(max_examples=40)
@given(data=st.data())
def test_a_damaged_row_is_used_or_reported_and_takes_no_other_with_it(name, write, data):
    text, reader, pattern = FILES[name]
    level_lines = lines_of_levels(text, pattern)
    whole = {entry.line: meaning(entry) for entry in read_file(write(text)).entries}
    damaged = data.draw(st.sampled_from(sorted(level_lines)))
    lines = text.split("\n")
    line = lines[damaged - 1]
    start = data.draw(st.integers(0, len(line) - 1))
    filler = data.draw(st.sampled_from(["*", "**", "?", "x", "NaN", "999999"]))
    lines[damaged - 1] = line[:start] + filler + line[start + len(filler) :]

    listing = read_file(write("\n".join(lines)), reader=reader)
    assert level_lines <= {row.line for row in (*listing.entries, *listing.skipped)}
    for entry in listing.entries:
        assert entry.line == damaged or meaning(entry) == whole[entry.line]


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        pytest.param(samples.STOUT, "*****", id="Stout"),
        pytest.param(samples.CHIANTI_7, " -1", id="CHIANTI"),
        pytest.param(samples.ADF04, "   -1", id="adf04"),
    ],
)
def test_levels_after_the_end_mark_are_left_out_with_a_note(text, mark, write):
    lines = text.split("\n")
    second = read_file(write(text)).entries[1].line
    lines.insert(second, mark)
    listing = read_file(write("\n".join(lines)))
    assert len(listing.entries) == 2 and not listing.problems
    (note,) = listing.notes
    assert re.search(rf"a level after the line .*, which ends the list \(lines? {second + 2}", note)


def test_facs_file_may_not_end_between_two_ions(write):
    text = FAC_TWO_IONS[: FAC_TWO_IONS.index("NELE\t= 2")]
    with pytest.raises(termdb.InputError, match="NBlocks is 2, but the file has 1 block"):
        termdb.coverage(write(text))


@pytest.mark.parametrize(
    ("text", "lost"),
    [
        pytest.param(samples.RLEVELS, "S3_5S", id="rlevels"),
        pytest.param(samples.COMPOSITION, "P2_4P", id="lsj.lbl, in a name"),
        pytest.param(samples.COMPOSITION, "00000      99.900%\n         0.99", id="in an energy"),
        pytest.param(samples.CSFS, " ( 1)  3p ( 1)", id="CSFs"),
        pytest.param(samples.FAC_MIXED, ".3s+1(1)2", id="FAC"),
    ],
)
def test_a_file_that_ends_inside_a_row_is_refused(text, lost, write):
    with pytest.raises(termdb.InputError, match="cut short"):
        termdb.coverage(write(text[: text.rindex(lost)]))


def test_a_last_row_that_looks_whole_but_has_no_line_end_gets_a_note(write):
    text = samples.COMPOSITION[: samples.COMPOSITION.rindex(".2p(2)3P2_4P")]
    assert "the file may be cut short (line 6)" in read_file(write(text)).notes[0]
