import io
import os
import sys
from datetime import datetime

import openpyxl
import pytest

import termdb
from termdb.formats.listing import read_file
from tests.helpers import finish, raw, start

# Made-up energies for a nitrogen-like ion: (configuration, term, J), with None between groups.
LEVELS = [
    ("2s2.2p3", "4S*", "3/2"), None,
    ("2s2.2p3", "2D*", "5/2"), ("", "", "3/2"), None,
    ("2s2.2p2.(3P).3s", "4P", "1/2"), ("", "", "3/2"), ("", "", "5/2"),
]  # fmt: skip
FOUND = {
    ("2s2 2p3", 1.5): 2,
    ("2s2 2p3", 2.5): 1,
    **{("2s2 2p2 3s1", j): 1 for j in (0.5, 1.5, 2.5)},
}
HEADER = ("Configuration", "Term", "J", "Level (cm-1)")


def rows():
    return [(*row, f"{100 * i}.25") if row else ("",) * 4 for i, row in enumerate(LEVELS)]


def repeated():
    """As NIST's CSV has them: no empty rows, and every label written out."""
    above = None
    for row in filter(any, rows()):
        above = row[:2] if row[0] else above
        yield (*above, *row[2:])


def table(separator, body=None, header=HEADER, wrap="{}"):
    lines = [separator.join(wrap.format(cell) for cell in row) for row in body or rows()]
    return "\n".join([separator.join(header)] * bool(header) + lines) + "\n"


def with_j(spell):
    return [(c, t, spell(eval(j)) if j else "", e) for c, t, j, e in rows()]


RULE = "-" * 40 + "\n"
ASCII = table(" | ", header=())
CHIANTI = "".join(
    f"{i:7}{c:>30}{'a':>5}{t[0]:>5}{t[1]:>5}{eval(j):5.1f}{1.5:15.3f}{-1:15.3f}\n"
    for i, (c, t, j, _) in enumerate(repeated(), 1)
) + " -1\nA comment that mentions 3d11\n-1\n"  # fmt: skip
FORMS = {
    "ascii": ASCII,
    "ascii with header": RULE
    + " | ".join(HEADER)
    + " |\n | | | (eV) |\n---|---|---|---|\n"
    + ASCII
    + RULE,
    "ascii without terms": table("|", [(c, j, e) for c, _, j, e in rows()], header=()),
    "ascii with blank lines": ASCII.replace("\n", "\n\n"),
    "ascii with quotes": table("|", header=(), wrap='"{} "'),
    **{f"no header, with {s!r}": table(s, header=()) for s in "\t;,"},
    "ascii in capitals": ASCII.upper(),
    "ascii in lower case": ASCII.lower(),
    "csv": table(",", list(repeated())),
    "csv with groups": table(","),
    "csv wrapped": table(",", list(repeated()), wrap='="{}"'),
    "csv wrapped and quoted": table(",", list(repeated()), wrap='"=""{}"""'),
    "tabs": table("\t", list(repeated()), wrap='"{}"'),
    "semicolons and a title": 'sep=;\n"Configurations, first run;;;\n\n' + table(";"),
    "other case": table(",", header=[name.upper() for name in HEADER]),
    "non-breaking spaces": table("\u00a0,\u00a0"),
    "decimal J": table(",", with_j(str)),
    "decimal comma": table(";", with_j(lambda j: str(j).replace(".", ","))),
    "mixed fractions": table(",", with_j(lambda j: f"{int(j) or ''} 1/2")),
    "superscripts": table(",").replace("2p3", "2p³").replace("*", "°"),
    "own table": table(",", [(j, c) for c, _, j, _ in repeated()], ("j", "Electron configuration")),
    "own table of 2J": table(",", [(c, j[:-2]) for c, _, j, _ in repeated()], ("config", "2J")),
    "chianti": CHIANTI,
}


def found(path, **options):
    return {(c, j): n for c, j, n, _ in termdb.coverage(path, **options).table() if n}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_gives_the_same_levels(form, write):
    for encoding, ending in (
        ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"),
        ("utf-16-le", "\n"), ("cp1252", "\r"),
    ):  # fmt: skip
        assert found(write(FORMS[form].replace("\n", ending).encode(encoding))) == FOUND, encoding


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_workbooks(write):
    levels = [("My levels",), (), HEADER, *with_j(float)]
    assert found(write(workbook(notes=[("hello", "there")], levels=levels))) == FOUND
    two = write(workbook(a=[HEADER, ("2p1", "2P", 0.5)], b=levels))
    with pytest.raises(termdb.FileFormatError, match="sheet="):
        found(two)
    assert found(two, sheet="B") == FOUND
    bare = read_file(write(workbook(a=[("2p1",), ("3d11",), ("3*2",)])))
    assert [str(entry.spec) for entry in bare.entries] == ["2p1", "3*2"] and len(bare.problems) == 1


@pytest.mark.parametrize(
    "date",
    ["2-Mar", "03-Feb", "3/2/2026", "2026-03-02", "02. Mrz", "Mar-02", "46083", "03.02.2026"],
)
def test_j_turned_into_a_date_is_named(date, write, run):
    for content in (
        table(",").replace("3/2", date),
        f"configuration;J\n2p1;{date}\n",
        workbook(a=[HEADER, ("2p1", "2P", datetime(2026, 3, 2))]),
    ):
        outcome = run("coverage", write(content))
        assert outcome.status == 2 and "into a date" in outcome.err and "line 2" in outcome.err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param(
            "\n<!DOCTYPE html><html><title>Input Error</title>",
            "HTML page ('Input Error')",
            id="HTML page",
        ),
        pytest.param(b"\xd0\xcf\x11\xe0 old", "save it as .xlsx", id="old workbook"),
        pytest.param(b"PK\x03\x04 broken", "not a readable .xlsx", id="broken zip"),
        pytest.param(b"\x00\x00\x00\x00\x01\x02\xff", "is not text", id="binary"),
        pytest.param("# only a comment\n", "has no configurations", id="only a comment"),
        pytest.param(
            "upper config,lower config\n2p1,2s1\n",
            "choose one with --column",
            id="two columns of configurations",
        ),
        pytest.param("ion,shells\nC II,2p1\n", "with --column", id="unknown heading"),
        pytest.param(
            "configuration,note\n3d2,4f3,mine\n",
            "more cells than the header",
            id="more cells than headings",
        ),
        pytest.param(
            "Configurations, iron\n3d2,4f3\n3d2,4p3\n", None, id="title that looks like a header"
        ),
        pytest.param(
            "configuration,note\n3d2,4f3\n",
            "one configuration or two cells",
            id="configuration split by a comma",
        ),
        pytest.param(
            'configuration,note\n2p1,"open\n2p2,x\n', "quotation mark", id="unclosed quote"
        ),
        pytest.param(
            "configuration,note\n2p1,x\n,forgotten\n",
            "line 3: the row has no configuration",
            id="row with no configuration",
        ),
        pytest.param(
            'configuration\tnote\n3d6\t"\n3d7\t\n3d8\t"\n3d9\tok\n',
            "swallow the rows",
            id="quotes that swallow rows",
        ),
        pytest.param(
            "Configuration,Term,J\n2p2,3P,0\n2p7,3P,1\n",
            "line 3: unreadable: 2p7",
            id="overfull subshell",
        ),
        pytest.param(CHIANTI.partition(" -1\n")[0], "cut short", id="CHIANTI cut short"),
    ],
)
def test_a_file_that_cannot_be_trusted_stores_nothing(content, words, write, run):
    outcome = run("add", "--file", write(content))
    assert outcome.status == 2 and (words or "line") in outcome.err
    assert not os.path.exists("termdb.sqlite")


def test_a_column_is_chosen_by_name_or_number(write):
    path = write("upper;lower\n2p1;2s1\n3d1;3p1\n")
    for column in ("Lower", "2"):
        assert [str(entry.spec) for entry in read_file(path, column).entries] == ["2s1", "3p1"]
    assert [str(entry.spec) for entry in read_file(write("a,2p1\nb,3d1\n"), "2").entries] == [
        "2p1",
        "3d1",
    ]
    with pytest.raises(termdb.FileFormatError, match="no column 'middle'"):
        read_file(path, "middle")


def test_one_bad_line_stores_nothing_and_every_bad_line_is_named(db, write, run, monkeypatch):
    path = write("# my configurations, by hand\n3d2,4f3  # first\n3d11\n\n2*1\n2d1\n")
    run("db", "init", "--db", db)
    outcome = run("add", "5g1", "--file", path, "--db", db)
    assert outcome.status == 2 and "line 3: 3d11" in outcome.err and "line 6: 2d1" in outcome.err
    assert raw(db, "SELECT * FROM termdb_configurations") == []
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    outcome = run("add", "--file", "-", "--skip-invalid", "--db", db)
    assert outcome.status == 0 and "line 3: 3d11" in outcome.err
    assert sorted(raw(db, "SELECT configuration FROM termdb_configurations")) == [
        ("2p1",),
        ("2s1",),
        ("3d2 4f3",),
    ]


ODDITIES = """\
3d2      | 3F    | 2,3,4  | 0.0
         |       |        |
3d2?     | a 1D  | 2?     | 1.0
         |       |        |
         | 17    | 1      | 2.0
3d.4f G  | 2[7/2]| 4      | 3.0
         |       | 1 or 2 | 4.0
         |       |        | 5.0
3d.np    | 3P    | 1      | 6.0
7        |       |        | 7.0
3d2+4s2  |       | 0      | 8.0
X II (2D)| Limit | ---    | 9.0
         |       | 3      | 10.0
3d2      | 1G    | 1.2    | 11.0
"""


def test_no_row_of_a_level_table_vanishes(write, run):
    outcome = run("coverage", write(ODDITIES), "-f", "json")
    assert {(r["configuration"], r["j"]): r["n_found"] for r in outcome.rows if r["n_found"]} == {
        ("3d2", 2): 2, ("3d2", 3): 1, ("3d2", 4): 1, ("3d1 4f1", 4): 1,
    }  # fmt: skip
    for words in (
        "2 rows: no configuration (lines 5, 13)", "J is one of several (line 7)", "no J (line 8)",
        "without n or without ℓ (lines 9, 10)", "mixture of configurations (line 11)",
        "ionization limit (line 12)", "'1.2', neither an integer nor a half-integer (line 14)",
    ):  # fmt: skip
        assert words in outcome.err


def test_a_blank_configuration_in_nists_csv_is_unassigned(write):
    assert found(write(table(",", [*repeated(), ("", "", "1/2", "9.5")]))) == FOUND


def test_coverage_names_what_is_missing_and_what_is_impossible(write, run):
    path = write(ASCII)
    assert "2s2 2p3: 3 of 5 levels\n  missing: ²P°(1/2,3/2)\n" in run("coverage", path).out
    missing = run("coverage", path, "--missing", "-f", "csv").out.splitlines()
    assert missing[:3] == ["configuration,j,n_found,n_levels", "2s2 2p3,0.5,0,1", "2s2 2p3,1.5,2,3"]
    outcome = run("coverage", write(ASCII + "2s2.2p3 | | 5/2 | 1.0\n | | 2 | 2.0\n"))
    assert outcome.status == 1
    assert "2s2 2p3 has 1 level of J = 5/2, but the file gives it 2: lines 3, 9" in outcome.err
    assert "has 0 levels of J = 2, but the file gives it 1: line 10" in outcome.err


FAC = """\
FAC 1.1.5
Type\t= 1
NBlocks\t= 2

NELE\t= 10
NLEV\t= 3
  ILEV  IBASE    ENERGY       P   VNL   2J
     0     -1  0.00000000E+00 0   201    0 2*8        2p6        2p+4(0)0
     1     -1  1.00000000E+00 0   300    2 2*7.3*1    2s1.3s1    2s+1(1)1.3s+1(1)2
     2     -1  2.00000000E+00 0   300    0 2*7 3*1    2s1 3s1    2s+1(1)1 3s+1(1)0

NELE\t= 2
NLEV\t= 1
  ILEV  IBASE    ENERGY       P   VNL   2J
     3     -1  3.00000000E+00 0   300    2 2*1.3*1    2s1.3s1    2s+1(1)1.3s+1(1)2
"""


def test_facs_closed_subshells_are_restored(write, run):
    assert found(write(FAC)) == {
        ("1s2 2s2 2p6", 0): 1, ("1s2 2s1 2p6 3s1", 1): 1, ("1s2 2s1 2p6 3s1", 0): 1, ("2s1 3s1", 1): 1,
    }  # fmt: skip
    cut = run("coverage", write(FAC[: FAC.index("     2     -1")]))
    assert cut.status == 2 and "NLEV is 3, but 2 levels follow" in cut.err


def test_another_package_can_add_a_reader(tmp_path, write):
    (tmp_path / "lab_format.py").write_text(
        "from termdb.formats.listing import entry_from\n"
        "class Reader:\n"
        "    name = 'lab format'\n"
        "    def recognises(self, source): return source.lines[:1] == ['LAB']\n"
        "    def read(self, source): return [entry_from(2, source.lines[1][::-1])]\n"
    )
    metadata = tmp_path / "lab_format-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: lab-format\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[termdb.readers]\nlab = lab_format:Reader\n")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    assert finish(start("add", "--file", write("LAB\n5d3\n"), env=environment)).returncode == 0
    assert raw("termdb.sqlite", "SELECT configuration FROM termdb_configurations") == [("3d5",)]
    for name in ("lab", "Lab format"):
        named = start("inspect", write("not recognized\n5d3\n"), "--reader", name, env=environment)
        shown = finish(named).stdout
        assert "reader: lab\n" in shown and "3d5" in shown


@pytest.mark.parametrize(
    ("content", "column"),
    [
        pytest.param(
            "Configuration,Term,J,Configuration,Term,J\n2p2,3P,0,2p.3s,1P*,1\n",
            "4",
            id="tables side by side",
        ),
        pytest.param(
            "J,Configuration,J,Configuration\n0,2p2,1,2p.3s\n", "4", id="side by side with J first"
        ),
        pytest.param(
            "Lower configuration,Lower J,Upper configuration,Upper J\n2p2,0,2p.3s,1\n",
            "upper configuration",
            id="lower and upper",
        ),
        pytest.param("Configuration,j,J\n2p.3s,3/2,1\n", None, id="small j beside J"),
        pytest.param(
            'Configuration,J,note\n2p.3s,1,"two lines,\nof text, with commas, in them"\n',
            None,
            id="note with a line break",
        ),
    ],
)
def test_j_comes_from_the_column_that_goes_with_the_configuration(content, column, write):
    assert found(write(content), column=column) == {("2p1 3s1", 1): 1}


def test_coverage_does_not_merge_ions_or_pass_over_impossible_labels(write, run):
    mixed = run("coverage", write("ion,configuration,J\nC I,2p2,0\n,2p2,1\nN II,2p2,2\n"))
    assert mixed.status == 2 and "both C I and N II (line 4)" in mixed.err
    labelled = run(
        "coverage", write("Configuration,Term,J\n2p2,3P,0\n2p2,3P,0\n2p2,5D,1\n2p2,1D,2\n")
    )
    assert labelled.status == 0 and "2 labels cannot be right (lines 3, 4)" in labelled.err
    assert "column headed J" in run("coverage", write("configuration,E\n2p2,1\n")).err
