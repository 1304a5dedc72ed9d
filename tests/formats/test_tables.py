"""The rules for tables: a guess is said aloud, and a heading never lowers the guard."""

import io

import pandas as pd
import pytest

import termdb
from tests.formats.samples import levels
from tests.helpers import raw

TWO = {"2p2": "0 1"}


def notes(path, **options):
    return "\n".join(termdb.coverage(path, **options).notes)


@pytest.fixture
def added(run, write):
    def add(content, *options):
        outcome = run("add", "--file", write(content), *options)
        assert outcome.status == 0, outcome.err
        rows = raw("termdb.sqlite", "SELECT configuration FROM termdb_configurations")
        return {name for (name,) in rows}

    return add


@pytest.mark.parametrize(
    ("content", "expected", "said"),
    [
        pytest.param(
            "Configuration  Term  J  E\n2p2            3P    0  0.0\n2p2            3P    1  9.5\n",
            TWO,
            "",
            id="aligned columns",
        ),
        pytest.param(
            "Configuration Term J\n2s 2p 3P* 0\n2s 2p 1P* 1\n",
            {"2s1 2p1": "0 1"},
            "",
            id="single spaces",
        ),
        pytest.param(
            "  Configuration Term  J\n0           2p2   3P  0\n1           2p2   3P  1\n",
            TWO,
            "",
            id="printed by pandas",
        ),
        pytest.param("# configuration J\n2p2 0\n2p2 1\n", TWO, "", id="header in a comment"),
        pytest.param(
            "```\n| Configuration | J |\n|---|--:|\n| 2p2 | 0 |\n| 2p2 | 1 |\n```\n",
            TWO,
            "",
            id="Markdown",
        ),
        pytest.param("Configuration,2J+1\n2p2,1\n2p2,3\n", TWO, "", id="heading 2J+1"),
        pytest.param("Configuration,g\n2p2,1\n2p2,3\n", TWO, "'g' is read as 2J+1", id="heading g"),
        pytest.param(
            "Configuration,Term,g\n2p2,3P,9\n",
            {"2p2": "0 1 2"},
            "'g' is read as 2J+1",
            id="weight of a whole term",
        ),
        pytest.param("Configuration,J,g\n2p2,0,\n2p2,1,1.501\n", TWO, "", id="Lande g beside J"),
        pytest.param("Configuration,Jpi\n2p2,0+\n2p2,1+\n", TWO, "", id="Jpi"),
        pytest.param(
            "Configuration,Jπ\n2p,1/2-\n2p,(3/2−)\n",
            {"2p1": "1/2 3/2"},
            "",
            id="Jpi in Greek with brackets",
        ),
        pytest.param(
            "Configuration,Level\n2p2,3P0\n2p2,³P₁\n",
            TWO,
            "J is read from the end of each symbol",
            id="symbols under Level",
        ),
        pytest.param(
            "Configuration,Term\n2p,2P*1/2\n2p,2P*<3/2>\n",
            {"2p1": "1/2 3/2"},
            "end of each symbol",
            id="symbols under Term",
        ),
        pytest.param(
            "2p2 3P0\n2p2 3P1\n", TWO, "the last word is read as a term", id="list of symbols"
        ),
        pytest.param(
            "Configuration,J\n2p,5E-01\n2p,1.5e+00\n",
            {"2p1": "1/2 3/2"},
            "",
            id="J with an exponent",
        ),
        pytest.param(
            "Configuration,J\n2p2 (predicted),0\n2p2,1\n",
            TWO,
            "(predicted) is read as a remark",
            id="remark in brackets",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n2p2,1\n2p2,NA\nnan,2\n", TWO, "no J (line 4)", id="NA and nan"
        ),
        pytest.param(
            "Configuration,J\n2p2,0\nConfiguration,J\n2p2,1\n",
            TWO,
            "the header again (line 3)",
            id="repeated header",
        ),
        pytest.param(
            "Configuration;J\n3d3;4,5\n",
            {"3d3": "9/2"},
            "4,5 is read as 9/2",
            id="comma in J with odd electrons",
        ),
        pytest.param(
            "Configuration;J\n3d4;4,5\n",
            {"3d4": "4 5"},
            "4,5 is read as two levels",
            id="comma in J with even electrons",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n,1\n",
            TWO,
            "a blank configuration is read as the one above",
            id="blank configuration",
        ),
        pytest.param(
            "Configuration,Term,J\n2p2,3P,0\n,,1\n",
            TWO,
            "is read as the one above",
            id="blank configuration and term",
        ),
        pytest.param(
            "Configuration,Term,E\n2p2,3P0,0\n,3P1,16\n",
            TWO,
            "is read as the one above",
            id="blank configuration beside a symbol",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n2p2,1\n,2\n",
            TWO,
            "a blank is not read as the one above",
            id="blank where repeats are written out",
        ),
        pytest.param(
            "Configuration,Term,J\n2p2,3P,0\n,,1\n,,3\n",
            TWO,
            "cannot continue the 3P above",
            id="blank with a J that the term lacks",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n[He] 2s2 2p2,1\n2s2.2p2,2\n",
            {"1s2 2s2 2p2": "0 1 2"},
            "closed subshells",
            id="closed subshells left out",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n2p2,1\n2p3,3/2\n",
            {**TWO, "2p3": "3/2"},
            "3 electrons are written",
            id="another number of electrons",
        ),
        pytest.param("Configuration,J (x2)\n2p2,0\n2p2,2\n", TWO, "", id="J (x2)"),
        pytest.param("Configuration,J×2\n2p2,0\n2p2,2\n", TWO, "", id="J times 2"),
        pytest.param("Configuration,g (2J+1)\n2p2,1\n2p2,3\n", TWO, "", id="g (2J+1)"),
        pytest.param(
            "Configuration,J [2]\n2p2,0\n2p2,1\n", TWO, "", id="citation after J"
        ),  # A citation.
        pytest.param(
            "#Configuration,Term,2J\n2p2,3P,0\n2p2,3P,2\n", TWO, "", id="hash before the header"
        ),
        pytest.param(
            "No,Configuration,J\n1,2p2,0\n#2,2p2,2\n3,2p2,1\n",
            TWO,
            "makes it a comment: if it is a row of the table, take that away (line 3)",
            id="hash before a row number",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n# to be checked\n2p2,1\n", TWO, "", id="comment between rows"
        ),
        pytest.param(
            "Configuration,J\n5s2,0\n5s20s,0\n5s24d,2\n,3\n",
            {"5s2": "0", "5s1 20s1": "0", "5s1 24d1": "2 3"},
            "read as 5s 24d",
            id="Rydberg names",
        ),
        pytest.param(
            "Configuration,J\n4d2.5s,1/2\n5s24d,3/2\n",
            {"4d2 5s1": "1/2", "4d1 5s2": "3/2"},
            "",
            id="run-together name whose J decides",
        ),
        pytest.param(
            "Configuration,J\n3s23p,1/2\n3s24s,1/2\n",
            {"3s2 3p1": "1/2", "3s2 4s1": "1/2"},
            "",
            id="run-together names with no sure row",
        ),
        pytest.param(
            "conf_i,term_i,J_i,Ei,conf_k,term_k,J_k,Ek\n3s,2S,1/2,0,3p,2P*,3/2,16973.37\n3p,2P*,3/2,16973.366,3d,2D,5/2,29172.8\n",
            {"3s1": "1/2", "3p1": "3/2", "3d1": "5/2"},
            "counts once",
            id="line list with a rounded energy",
        ),
        pytest.param(
            "Configuration,Term,J,E\n3d3,2D,3/2,2\n3d3,2D,3/2,2.3\n",
            {"3d3": "3/2 3/2"},
            "",
            id="short energies are not rounded",
        ),
        pytest.param(
            "Configuration,Term,J,E\n3d3,2D,3/2,100.30\n3d3,2D,3/2,100.34\n",
            {"3d3": "3/2 3/2"},
            "",
            id="close energies with equal decimals",
        ),
        pytest.param(
            "Configuration,J\n# ground configuration 2p2\n2p2,0\n# 3s levels, from Moore\n2p2,1\n",
            TWO,
            "",
            id="comments that mention configurations",
        ),
        pytest.param(
            "Configuration  J\n2p2            0\n# 3s levels follow\n2p2            1\n",
            TWO,
            "",
            id="comment in an aligned table",
        ),
        pytest.param(
            "Configuration  J\n2p2            0\n#2p2           2\n2p2            1\n",
            TWO,
            "makes it a comment",
            id="commented row in an aligned table",
        ),
        pytest.param(
            "Configuration,J\n2p2,0\n,1\n#2p.3s,0\n,2\n",
            TWO,
            "no configuration (line 5)",
            id="blank below a commented row",
        ),
        pytest.param(
            "Levels of O III\n#Configuration,Term,2J\n2p2,3P,0\n2p2,3P,2\n",
            TWO,
            "text above the header",
            id="title above a commented header",
        ),
        pytest.param(
            "## Configuration,Term,2J,Ref #\n# checked\n2p2,3P,0,a\n2p2,3P,2,b\n",
            TWO,
            "",
            id="two hashes and a second comment",
        ),
        pytest.param(
            "# configuration term J\n2p2,3P,0\n2p2,3P,1\n",
            TWO,
            "with no header",
            id="comment with another separator",
        ),
        pytest.param(
            "# Configuration, term and J of O III, from Moore\n2p2,3P,0\n2p2,3P,1\n",
            TWO,
            "with no header",
            id="sentence about the columns",
        ),
        pytest.param(
            "# O III configurations, with term, J, energy\n2p2,3P,0,0\n2p2,3D,1,113\n",
            TWO,
            "1 label cannot be right",
            id="sentence with commas above a wrong label",
        ),
        pytest.param(
            "Configuration,Term,J\n1s22s,2S,1/2\n1s22p,2P*,1/2\n1s2,Limit,\n",
            {"1s2 2s1": "1/2", "1s2 2p1": "1/2"},
            "limit",
            id="limit is no evidence for a Rydberg name",
        ),
        pytest.param(
            "Ion,Configuration,J\nMg I,3s2,0\nAl I,3s23p,1/2\n",
            {"3s2": "0", "3s2 3p1": "1/2"},
            "",
            id="two ions are no evidence for a Rydberg name",
        ),
        pytest.param(
            "conf_i;J_i;Ei;conf_k;J_k;Ek\n3s;1/2;0;3p;3/2;16 973,37\n3p;3/2;16 973,366;3d;5/2;29 172,8\n",
            {"3s1": "1/2", "3p1": "3/2", "3d1": "5/2"},
            "counts once",
            id="line list with decimal commas",
        ),
        pytest.param(
            "wl,conf_i,J_i,conf_k,J_k\n5.1,2s,1/2,2p,1/2\n5.0,2s,1/2,2p,3/2\n",
            {"2s1": "1/2", "2p1": "1/2 3/2"},
            "counts once",
            id="line list with no energies",
        ),
        pytest.param(
            "wl,conf_i,J_i,Ei,conf_k,J_k,Ek\n5,2s2,0,0,2s.2p,1,10\n3,2s2,0,0.0,2s.2p,1,20\n",
            {"2s2": "0", "2s1 2p1": "1 1"},
            "counts once",
            id="line list with 0 and 0.0",
        ),
    ],
)
def test_a_table_gives_its_levels_and_each_guess_is_said(content, expected, said, write):
    assert levels(write(content)) == expected
    if said:
        assert said in notes(write(content))
    else:
        assert not notes(write(content))


@pytest.mark.parametrize("last", ["Level", "Level (cm-1)", "Energy"])
@pytest.mark.parametrize("separator", [",", "\t", " | "])
def test_no_heading_turns_a_mistake_into_a_note(last, separator, write, run):
    text = f"Configuration,Term,J,{last}\n2p2,3P,0,0\n2p9,3P,1,5\n2p2,1D,x,9\n2p2,#N/A,#REF!,9\n"
    outcome = run("coverage", write(text.replace(",", separator)))
    assert outcome.status == 2
    assert all(f"line {n}: " in outcome.err for n in (3, 4, 5))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param(
            "Configuration,Term,g\n2p2,3P,1.501\n2p2,1D,1.002\n", "gives no J", id="only Lande g"
        ),
        pytest.param(
            "Configuration,Term\n3d3,2D1\n3d3,2D2\n", "gives no J", id="term indices are no J"
        ),
        pytest.param(
            "Configuration,J,J\n2p2,0,1\n",
            "columns 2 and 3 are both headed 'J'",
            id="two columns headed J",
        ),
        pytest.param("Configuration,2J+1\n2p2,0\n", "which no J gives", id="weight of zero"),
        pytest.param("Configuration,J\n2p2 2p3,1/2\n", "2p appears twice", id="subshell twice"),
        pytest.param(
            "Configuration,Term,g (Landé)\n2s.3s,3S,2\n", "gives no J", id="heading says Lande"
        ),
        pytest.param(
            "Configuration Term J Energy\n3d6 5D 4 0\n3d6 5D 0 1 027.3\n",
            "line 3: the row has more or fewer words",
            id="space in an energy",
        ),
        pytest.param(
            "Configuration Term J Energy Ref\n2p2 3P 0 0 a\n2p2 3P 1 113 this work\n",
            "line 3: the row has more or fewer",
            id="space in a reference",
        ),
        pytest.param(
            "Configuration Term J Energy\n3d6 5D 4 0\n3d6 2 738\n",
            "line 3: the row has more or fewer",
            id="term left out",
        ),
        pytest.param(
            "Configuration J Energy\n3d6 5D 4 0\n3d6 5D 0 1 027.3\n",
            "line 3: ",
            id="term with no heading",
        ),
        pytest.param(
            "Configuration J Energy\n3d6 4 0\n3d6 0 1 027.3\n",
            "line 3: ",
            id="space in an energy with no term",
        ),
        pytest.param(
            "Configuration,J\n1s2,0\n1s12s,1\n",
            "could be 1s1 2s or 1s 12s",
            id="ambiguous run-together name",
        ),
        pytest.param("", "it is empty", id="empty file"),
    ],
)
def test_where_the_evidence_does_not_decide_the_table_is_refused(content, words, write):
    with pytest.raises(termdb.InputError, match=words):
        levels(write(content))


@pytest.mark.parametrize("heading", ["Configuration", "Shells"])
def test_a_header_that_begins_with_a_hash_is_kept_when_a_column_is_chosen(heading, write):
    path = write(f"#,{heading},Term,2J\n1,2p2,3P,0\n2,2p2,3P,2\n")
    assert levels(path, column="2") == TWO and not notes(path, column="2")


def test_a_dataframes_row_that_begins_with_a_hash_is_counted():
    frame = pd.DataFrame({"no": ["1", "#2"], "configuration": "2p2", "J": [0, 1]})
    assert "makes it a comment" in notes(frame) and "line 3" in notes(frame)


def test_a_cell_that_holds_the_columns_number_is_no_heading(write):
    assert levels(write("Configuration,Term,J\n2p2,3P,0\n2p2,3P,1\n"), column="1") == TWO


IONIZATION = """\
At. num\tSp. Name\tGround Shells (a)\tGround Config.\tGround Level\tIonization Energy (eV)\t
"3"\t"Li I"\t"[He].2s"\t"1s2.2s"\t"2S<1/2>"\t"5.4"\t
Notes:
(a) Designations used in the ground shell lists:
     [He] = 1s2
"""


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        pytest.param(
            "1,3s2\n2,3s.3p\n3,3p2\n",
            ["--column", 2],
            {"3s2", "3s1 3p1", "3p2"},
            id="second column with no header",
        ),
        pytest.param(
            "Mine\n1,0,3p2\n2,1,3p.4s\n",
            ["--column", 3],
            {"3p2", "3p1 4s1"},
            id="third column under a title",
        ),
        pytest.param(
            "ion,configuration,again\nLi,2s1,2s1\n",
            [],
            {"2s1"},
            id="configuration repeated in the next cell",
        ),
        pytest.param(
            "Configuration,J\n3p2,\n3p.4s,1 or 2\n3p.3d,x\n3p.4p,2-Mar\n",
            [],
            {"3p2", "3p1 4s1", "3p1 3d1", "3p1 4p1"},
            id="unreadable J",
        ),
        pytest.param(IONIZATION, [], {"1s2 2s1"}, id="NIST ionization energies"),
    ],
)
def test_add_takes_every_configuration_and_has_no_use_for_j(content, options, expected, added):
    assert added(content, *options) == expected


def test_a_file_of_another_kind_gets_one_message_that_lists_the_formats(write, run):
    for command in (["coverage"], ["add", "--file"]):
        outcome = run(*command, write("Dear colleague,\n" * 100))
        assert outcome.status == 2 and len(outcome.err.splitlines()) == 1
        assert all(name in outcome.err for name in ("NIST", "CHIANTI", "Stout", "FAC", "GRASP"))


def test_no_list_of_errors_is_longer_than_twenty_lines_and_a_count(write, run):
    outcome = run("add", "--file", write("2p1\n" + "".join(f"{n}p9\n" for n in range(2, 102))))
    lines = outcome.err.splitlines()
    assert len(lines) == 22 and lines[-1].strip() == "and 80 more"


def test_unquoted_subshells_are_stored_apart_with_a_note(run):
    outcome = run("add", "3d6", "4s2")
    assert "added 2 configurations" in outcome.err and '"3d6 4s2"' in outcome.err
    assert "quotes" not in run("add", "3d6", "3d7").err


FRAME = "Configuration,Term,J,Energy\n2p2,3P,0,0\n,,1,16.4\n2p2,1D,,10192\n"


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda frame: frame, id="as read"),
        pytest.param(lambda frame: frame.convert_dtypes(), id="nullable types"),
        pytest.param(lambda frame: frame.astype(str), id="all text"),
        pytest.param(
            lambda frame: frame.astype({"Term": "category", "J": "float32"}),
            id="categories and float32",
        ),
        pytest.param(lambda frame: frame.set_index("Configuration"), id="configuration as index"),
        pytest.param(
            lambda frame: frame.set_index(["Configuration", "Term"]), id="two-level index"
        ),
        pytest.param(lambda frame: frame.set_index(["Configuration", "Term"])["J"], id="Series"),
        pytest.param(lambda frame: frame.set_axis([7, 3, 5]), id="shuffled index"),
        pytest.param(lambda frame: frame.set_axis(range(4), axis=1), id="no headings"),
    ],
)
def test_coverage_takes_a_dataframe(change):
    frame = change(pd.read_csv(io.StringIO(FRAME)))
    before = frame.copy()
    assert levels(frame) == TWO
    assert frame.equals(before)


def test_a_dataframes_column_may_be_chosen_and_its_mistakes_are_named():
    frame = pd.DataFrame({"shells": ["2p", "2p", "2p9"], "J": [0.5, 1.5, 0.5]})
    assert levels(frame[:2], column="shells") == {"2p1": "1/2 3/2"}
    with pytest.raises(termdb.InputError, match=r"the DataFrame: line 4: .*2p9"):
        levels(frame, column="shells")
    with pytest.raises(termdb.InputError, match="DataFrame"):
        levels(frame[:0])
    with pytest.raises(termdb.InputError, match="not as a dict"):
        levels({"configuration": ["2p"]})


def test_every_unclassified_line_is_counted_as_left_out(write):
    path = write("wl,conf_i,J_i,conf_k,J_k\n5,2s,1/2,2p,1/2\n6,,,,\n7,,,,\n")
    assert "left out 2 rows: no configuration (lines 3, 4)" in notes(path)
