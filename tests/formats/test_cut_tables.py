"""Wherever a table or a list is cut, each row of data is used, noted or refused."""

import random

import pytest

import termdb
from termdb.formats.listing import read_file
from termdb.formats.options import ReadOptions
from termdb.selection.files import read_file_configurations

LEVELS = [
    ("3d6.4s2", "a 5D", "4"),
    ("3d7.(4F).4s", "a 5F", "5"),
    ("3d6.(5D).4s.4p.(3P*)", "z 7D*", "3,4"),
    ("3d8", "3F", "2"),
    ("3d6.4s.nd", "", "1"),
    ("3d11", "3P", "0"),
    ("", "", "1"),
    ("", "", ""),
    ("Fe II (3d6.4s)", "Limit", "---"),
]
MRT_HEADER = """\
Title: Levels
=====================================
Byte-by-byte Description of file: t.dat
-------------------------------------
 Bytes Format Units Label Explanations
-------------------------------------
 1-22  A22    ---   Conf  Configuration
23-29  A7     ---   Term  Term
30-34  A5     ---   J     Total J
35-44  F10.2  cm-1  E     Energy
-------------------------------------
"""
# The lines above the rows, and the form of a row.
FORMS = {
    "list": ("# Iron\n", "{0}"),
    "CSV": ("Iron\nConfiguration,Term,J,E\n", '{0},{1},"{2}",{3}'),
    "numbered": ("No;E;J;Term;Configuration\n", "7;{3};{2};{1};{0}"),
    "with no header": ("", "{0}\t{1}\t{2}\t{3}"),
    "aligned": ("Configuration         Term   J         E\n", "{0:22}{1:7}{2:5}{3:>10}"),
    "Markdown": ("| Configuration | Term | J | E |\n|--|--|--|--|\n", "| {0} | {1} | {2} | {3} |"),
    "NIST's tabs": ("Configuration\tTerm\tJ\tg\tLevel (cm-1)\n", '"{0}"\t"{1}"\t"{2}"\t9\t"{3}"\t'),
    "NIST's ASCII": (f"{'':22}|{'':7}|{'':5}|{'':10}|\n", "{0:22}|{1:7}|{2:5}|{3:>10}|"),
    "lines": ("wl;conf_i;J_i;conf_k;term_k;J_k;Ek\n", "500.1;3d6.4s2;4;{0};{1};{2};{3}"),
    "astroquery": ("Ritz;Lower level;Upper level\n", "{3};3d8 | 3F | 4;{0} | {1} | {2}"),
    "MRT": (MRT_HEADER, "{0:22}{1:7}{2:5}{3:>10}"),
}


def sample(form, levels):
    header, row = FORMS[form]
    rows = [row.format(*level, f"{1000 * i}.25") + "\n" for i, level in enumerate(levels, 1)]
    return header + "".join(rows)


@pytest.mark.parametrize("form", FORMS)
def test_each_row_is_used_noted_or_refused_wherever_the_file_is_cut(form, write):
    chance = random.Random(form)
    n_header_lines = FORMS[form][0].count("\n")
    n_read = 0
    for _ in range(3):
        text = sample(form, [*LEVELS[:2], *chance.sample(LEVELS, 3)])
        for end in range(len(FORMS[form][0]), len(text) + 1, chance.choice([1, 2, 3])):
            lines = text[:end].split("\n")
            try:
                listing = read_file(write(text[:end]))
            except termdb.InputError:
                continue
            n_read += 1
            expected = {
                number
                for number, line in enumerate(lines, 1)
                if number > n_header_lines and any(map(str.isalnum, line))
            }
            assert expected <= {row.line for row in (*listing.entries, *listing.skipped)}, lines
    assert n_read > 10


@pytest.mark.parametrize("form", ["list", "CSV", "aligned", "NIST's tabs"])
def test_add_finds_or_reports_the_last_row_wherever_it_is_cut(form, write):
    text = sample(form, LEVELS[:2] + LEVELS[3:4])
    last_line = text.count("\n")
    for end in range(text.rindex("3d8") + 1, len(text) + 1):
        try:
            found = read_file_configurations(write(text[:end]), ReadOptions())
        except termdb.InputError:
            continue
        said = " ".join([*found.notes, *found.problems])
        assert len(set(found.names)) == 3 or f"line {last_line}" in said, text[:end]


@pytest.mark.parametrize("form", ["CSV", "aligned", "MRT"])
def test_a_short_last_row_with_no_line_end_is_noted(form, write):
    text = sample(form, LEVELS[:2] + LEVELS[3:4])
    cut = text[: text.rindex("3F") + 2]
    assert "check that the file is whole" in str(read_file(write(text[:-9])).notes)
    for whole in (text, text.rstrip("\n"), cut + "\n"):
        assert "is whole" not in str(read_file(write(whole)).notes)


@pytest.mark.parametrize("form", ["NIST's tabs", "NIST's ASCII"])
def test_nists_table_is_refused_if_it_ends_inside_a_row(form, write):
    text = sample(form, LEVELS[:2] + LEVELS[3:4])
    (problem,) = read_file(write(text[:-2])).problems
    assert "line 4: the file is cut short" in problem


def test_with_no_header_every_line_above_the_rows_is_noted(write):
    path = write("a,b,c\nTitle\n1,2p4,2\n")
    listing = read_file(path, column="2", reader="header=none")
    assert [row.line for row in listing.skipped] == [1, 2]
