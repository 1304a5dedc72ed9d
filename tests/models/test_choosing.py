"""The ways to say what a model is, through the commands."""

import os
from pathlib import Path

import pytest

import termdb
from termdb.plots import plot_blocks
from tests import oracle
from tests.helpers import contents, python, raw

TYPED = "*\n1\n2s(2,i)2p(2,1)\n\n3s,3p\n0,2\n1\nn\n"
LOGGED = (
    " * ! Orbital order\n           1  ! Selected core\n2s(2,i)2p(2,1)\n*\n3s,3p\n"
    "           0           2  ! Lower and higher 2*J\n           1  ! Number of excitations \nn\n"
)


def members(run, *arguments):
    rows = run("model", *arguments, "--members", "-f", "json").rows
    return sorted(row["configuration"] for row in rows)


def grasp(text):
    Path("in.txt").write_text(text)
    return "--file", "in.txt"


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(TYPED, id="typed"),
        pytest.param(LOGGED, id="log with comments"),
        pytest.param(TYPED.replace("\n", "\r\n"), id="Windows line ends"),
        pytest.param(f"rcsfgenerate <<EOF\n{TYPED}EOF\n", id="shell script"),
    ],
)
def test_rcsfgenerates_input_and_log_are_the_whole_model(text, run):
    assert members(run, *grasp(text)) == ["1s2 2s2 2p1 3p1", "1s2 2s2 2p2"]
    p2, pp = oracle.levels([(1, 2)]), oracle.levels([(1, 1), (1, 1)])
    assert run("model", *grasp(text), "--blocks", "-f", "json").rows == [
        {"parity": "even", "j": j, "n_levels": p2[2 * j] + pp[2 * j]} for j in (0, 1)
    ]
    assert "added 2 configurations" in run("add", *grasp(text)).err


def test_negative_excitations_leave_no_correlation_orbital_with_one_electron(run):
    assert members(run, *grasp("*\n0\n1s(2,*)2s(1,*)\n\n3s,2p\n1,1\n-2\nn\n")) == [
        "1s1 2p2", "1s1 2s2", "1s1 3s2", "1s2 2s1", "2s1 2p2", "2s1 3s2",
    ]  # fmt: skip


def test_correlation_orbitals_in_pairs_count_as_the_listed_members_do(run):
    """The second list has no such rule, and shares some of the first's subshells."""
    file = grasp(
        "*\n0\n1s(2,*)2s(2,*)\n\n4s,4p,4d\n0,40\n-4\ny\n1s(2,*)2s(2,*)\n\n3s,3p\n0,40\n3\nn\n"
    )
    names = members(run, *file)
    assert {"3d2 4p2", "3d4", "1s1 2p2 3s1"} <= set(names) and "1s2 3d1 4d1" not in names
    for output in ((), ("--blocks",), ("--terms",)):
        assert run("model", *file, *output).out == run("model", *names, *output).out


def test_overlapping_lists_with_different_ranges_of_j_give_their_union_and_a_note(run):
    file = grasp("*\n0\n2p(2,i)\n\n2p\n4,4\n0\ny\n2p(2,1)\n\n3p\n0,0\n1\nn\n")
    outcome = run("model", *file, "--blocks", "-f", "csv")
    assert outcome.out == "parity,j,n_levels\neven,0.0,4\neven,2.0,2\n" and "union" in outcome.err
    # 2p2 has J = 0, 0, 2, 2, and 2p 3p two of J = 0: E2 joins 0 with 2, and 2 with 2.
    assert run("model", *file, "--lines", "--multipole", "E2", "-f", "csv").out.endswith("E2,9,9\n")


@pytest.mark.parametrize("kept", range(1, 8))
def test_rcsfgenerates_input_that_ends_early_is_refused(kept, run):
    outcome = run("add", *grasp("\n".join(TYPED.split("\n")[:kept])))
    assert outcome.status == 2 and "ends here, before" in outcome.err
    assert os.listdir() == ["in.txt"]


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        pytest.param("2p(2,1)", "2p(2,d)", "line 3: 2p(2,d) has the flag d", id="unknown flag"),
        pytest.param("2p(2,1)", "2p(2,c)", "is not full", id="open subshell marked closed"),
        pytest.param(
            "2p(2,1)", "2p(2,3)", "more electrons than it has", id="minimum above the occupation"
        ),
        pytest.param("2p(2,1)", "2p(7,*)", "holds 6", id="overfull subshell"),
        pytest.param("2p(2,1)", "2p(2)", "not a reference", id="no flag"),
        pytest.param(
            "2p(2,1)",
            "2p(2,1)\n2p(2,*)",
            "line 4: 1s2 2p2 has 4 electrons",
            id="references of two ions",
        ),
        pytest.param("2s(2,i)", "1s(2,i)", "1s appears twice", id="subshell inside the core"),
        pytest.param("*\n1", "*\n7", "the core", id="unknown core"),
        pytest.param("3s,3p", "3s,2s", "both 2s and 3s", id="one l twice in the active set"),
        pytest.param("0,2", "2,0", "no range", id="reversed range of J"),
        pytest.param("0,2", "1,1", "J is an integer", id="impossible J"),
        pytest.param("n\n", f"n\n{TYPED}", "one run at a time", id="two runs"),
    ],
)
def test_what_is_wrong_in_rcsfgenerates_input_is_named(right, wrong, words, run):
    outcome = run("model", *grasp(TYPED.replace(right, wrong)))
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err


def test_facs_conditions_and_choices_of_l(run):
    expected = ["3s1 3p6 3d3", "3s2 3p6 3d2"]
    assert (
        members(run, "3*10;3s>0;3p>5")
        == members(run, "3*10", "--where", "3s>0", "--where", "3p=6")
        == expected
    )
    assert members(run, "2*7;2s2 3[s,p]1") == ["2s2 2p5 3p1", "2s2 2p5 3s1"]
    Path("list.txt").write_text("3*10;3s>0;3p>5\n3[s,p]8 4s2\n")
    assert members(run, "--file", "list.txt") == sorted([*expected, "3s2 3p6 4s2"])


@pytest.mark.parametrize("command", ["model", "add"])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        pytest.param("3*2 --where 3d", "not a condition", id="no comparison"),
        pytest.param("3*2 --where 3d=>1", "not a condition", id="unknown comparison"),
        pytest.param(
            "3*2 --where 3f>0", "3f does not exist", id="condition on an impossible subshell"
        ),
        pytest.param("3*2 --where 3d>10", "holds 0 to 10", id="condition past the capacity"),
        pytest.param(
            "3*2 --where 3d>2", "none of them has 3d>2", id="condition that no member meets"
        ),
        pytest.param("3d2 --parity odd", "odd parity", id="parity that no member has"),
        pytest.param("3d2 --parity up", "even, odd or same", id="unknown parity"),
        pytest.param("d2 --where 3d>0", "no principal numbers", id="condition without n"),
        pytest.param(
            "3*2;3d>2 3*2", "leave no configuration", id="FAC condition that no member meets"
        ),
        pytest.param("3*2;x", "not a condition", id="unreadable FAC condition"),
        pytest.param("3[s,p]9", "holds 8", id="overfull choice of l"),
        pytest.param("3[s,p]2.3p1", "appears twice", id="choice of l overlaps a subshell"),
        pytest.param("3d2 --active 4s", "go with --excite", id="active set without excitation"),
        pytest.param(
            "3d2 --excite 1 --active 4s --max-n 5", "not both", id="active set and highest n"
        ),
        pytest.param(
            "3d2 --excite 1 --active 4s,3f",
            "3f does not exist",
            id="impossible subshell in the active set",
        ),
    ],
)
def test_a_bad_choice_gets_one_message_and_changes_nothing(command, arguments, words, run):
    run("add", "2p1")
    before = contents("termdb.sqlite")
    outcome = run(command, *arguments.split())
    assert (outcome.status, outcome.out) == (2, "") and outcome.err.count("error:") == 1
    assert words in outcome.err and contents("termdb.sqlite") == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        pytest.param("", "say what the model is", id="nothing given"),
        pytest.param(
            "3p6 3s2.3p5.3d",
            "3p6 has 6 electrons and 3s2 3p5 3d1 has 8",
            id="core in only one configuration",
        ),
        pytest.param("3*2 --blocks --terms", "only one", id="two outputs"),
        pytest.param(
            "3*2 --multipole M1", "--lines, --top or --arrays", id="multipole without lines"
        ),
        pytest.param("3*2 --top 0", "at least one", id="no arrays asked for"),
        pytest.param("3*2 --min-j 9", "no level has J ≥ 9", id="no level in the range of J"),
        pytest.param("3*2 --min-j 2 --max-j 1", "above the highest", id="reversed range of J"),
        pytest.param("3*2 --max-j 1/3", "1/3", id="J of one third"),
        pytest.param("3*2 --electrons 2", "--collection", id="electrons without a collection"),
        pytest.param("3*2 --plot x.bmp", ".png", id="unknown picture format"),
        pytest.param("8*20.9*20 --members", "5,000,000", id="too many members"),
    ],
)
def test_a_bad_request_for_a_model_is_named(arguments, words, run):
    outcome = run("model", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err


def test_a_collection_that_mixes_ions_is_said_to(db, run):
    run("add", "3p6", "3s2 3p5 3d", "--collection", "argon", "--db", db)
    assert (
        "mixes configurations of 6, 8 electrons"
        in run("arrays", "--collection", "argon", "--db", db).err
    )
    asked = ("model", "--collection", "argon", "--db", db, "-f", "json")
    assert (outcome := run(*asked)).status == 2 and "--electrons" in outcome.err
    assert "none has 7" in run(*asked, "--electrons", 7).err
    assert run(*asked, "--electrons", 8).rows[0]["n_levels"] == 12


def test_an_ion_whose_ground_is_left_out_does_not_bring_it_back(run):
    outcome = run("add", "--ion", "Na", "--excite", 1, "--max-n", 3, "--parity", "odd")
    assert "Na I: not stored as an ion" in outcome.err
    assert raw("termdb.sqlite", "SELECT open_subshells FROM termdb_configurations") == [("3p1",)]


def test_arguments_that_look_like_one_configuration_get_a_note(run):
    outcome = run("add", "[Ar]", "3d6", "4s2")
    assert 'quotes: "[Ar] 3d6 4s2"' in outcome.err and "added 3 conf" in outcome.err
    for separate in (["3s", "3p", "3d"], ["3d5", "3d6"], ["3d6 4s2", "4p2"]):
        assert "quotes" not in run("add", *separate).err


def test_the_summary_gives_the_memory_of_the_largest_block(run):
    assert "2  32 bytes as a dense matrix" in run("model", "2p2").out


def test_the_picture_has_a_bar_for_each_block(run):
    ax = plot_blocks(termdb.model(["2p2", "2s 2p"]))
    assert [[bar.get_height() for bar in bars] for bars in ax.containers] == [[2, 1, 2], [1, 2, 1]]
    assert run("model", "2p2", "--plot", "blocks.svg").status == 0
    assert "<svg" in Path("blocks.svg").read_text()


def test_a_model_loads_no_database_library():
    code = "import sys; from termdb.cli import run; run(['model', '3*2', '--lines']); assert 'sqlalchemy' not in sys.modules"
    assert (outcome := python(code)).returncode == 0 and "E1" in outcome.stdout


def test_a_range_of_j_is_said_to_be_left_behind(run):
    Path("c.in").write_text(TYPED)
    assert "range of J is not stored" in run("add", "--file", "c.in").err
    assert "range of J" not in run("add", "2*2").err + run("model", "2*2", "--members").err
    assert "all its levels" in run("model", "2*2", "--max-j", "1", "--members").err
    with pytest.warns(termdb.TermdbWarning, match="range of J is not stored"):
        termdb.connect().add(termdb.model("2*2", max_j=1))


def test_a_subshell_of_the_active_set_that_is_taken_as_closed_is_named(run):
    options = "--excite", "2", "--active", "6s,6p,5d"
    assert "no electron enters 5d" in run("model", "6s2", *options).err
    assert "note" not in run("model", "[Xe] 6s2", *options).err


def test_a_model_knows_its_members_in_any_spelling():
    huge = termdb.model("[Ne]", termdb.Excitation(4, 30))
    assert "1s2.2p4.30s2.29p2" in huge and termdb.parse("[Ne]") in huge
    assert "1s2 2p3 29p3 30s2" not in huge and "3d4.4s" in termdb.model(["3d5", "3d4 4s"])


def test_advice_names_the_options_of_the_interface_that_was_used(run):
    assert "give --min-n" in run("model", "2p2", "--excite", 1, "--max-n", 3).err
    with pytest.warns(termdb.TermdbWarning, match="give min_n="):
        termdb.model("2p2", termdb.Excitation(1, 3))

    assert "no --excite" in run("model", *grasp(TYPED), "2p2").err
    with pytest.raises(termdb.InputError, match="no excite="):
        termdb.model("2p2", files="in.txt")


def test_a_model_reads_the_column_that_the_caller_gives_the_role():
    Path("pairs.csv").write_text("lower,upper\n2p2,2p 3s\n")
    model = termdb.model(files="pairs.csv", columns={"configuration": "upper"})
    assert list(map(str, model)) == ["2p1 3s1"]
