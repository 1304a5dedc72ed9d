"""A model is written as the input of other codes, or is refused with the reason."""

import re
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import termdb
from termdb import Excitation, InputError, TermdbWarning
from tests import oracle, selections
from tests.models.test_totals import model_of

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")


@pytest.fixture
def neodymium():
    """FAC, rcsfgenerate and AUTOSTRUCTURE each found 241 levels in its input."""
    return termdb.model("4f2 (5d,6s,6p)", ions="Nd IV")


def test_facs_input(neodymium):
    lines = neodymium.input_for("fac").splitlines()
    assert lines[:8] == [
        "# Nd IV: 241 levels",
        "SetAtom('Nd')",
        "Closed('1s 2s 2p 3s 3p 3d 4s 4p 4d 5s 5p')",
        "Config('g0', '4f3')",
        "Config('g1', '4f2 5d1')",
        "Config('g1', '4f2 6s1')",
        "Config('g1', '4f2 6p1')",
        "OptimizeRadial(['g0'])",
    ]


def test_grasps_input(neodymium):
    ending = "\n6s,6p,5d,4f\n1,17\n0\n"
    even = "4f(2,i)5d(1,i)\n4f(2,i)6s(1,i)\n"
    odd = "4f(2,i)6p(1,i)\n4f(3,i)\n"
    expected = f"*\n5\n{even}{ending}y\n{odd}{ending}n\n"
    assert neodymium.input_for("GRASP") == expected


def test_autostructures_input_has_a_row_of_occupations_for_each_member(neodymium):
    title, settings_line, orbitals, *rows, last = neodymium.input_for("autostructure").splitlines()
    assert title.startswith("A.S.")
    assert "MXVORB=15 MXCONF=4" in settings_line
    assert last == " &SMINIM NZION=60 &END"
    keys = [(int(n), int(l)) for n, l in re.findall(r"(\d+) (\d+)", orbitals)]
    names = [oracle.name_of(dict(zip(keys, map(int, row.split()), strict=True))) for row in rows]
    assert names == list(map(str, neodymium))


def test_a_range_of_j_reaches_each_code():
    model = termdb.model("2s 2p", ions="Fe XXIII", min_j=1, max_j=5)
    assert "Structure(-1, [2, 4])\n" in model.input_for("fac")
    assert "\n2,4\n" in model.input_for("grasp")
    assert re.search("(?s)NASTJ=2 .*\n2 1\n4 1\n &SMINIM", model.input_for("autostructure"))


@given(selections.cases(), st.sampled_from([None, 2]))
@settings(max_examples=80)
def test_grasps_input_reads_back_as_the_same_model(tmp_path_factory, case, max_j):
    names = case.members()
    assume(0 < len(names) <= 150)
    assume(any(min(selections.levels_of(name)) <= 4 for name in names))
    assume(all(k <= 2 for name in names for l, k in oracle.subshells_of(name) if l > 3))
    model = model_of(case, max_j=max_j)
    path = tmp_path_factory.mktemp("grasp") / "in"
    path.write_text(model.input_for("grasp"))
    read_back = termdb.model(files=path)
    assert sorted(map(str, read_back)) == sorted(names)
    assert read_back.blocks == model.blocks


def test_grasp_does_the_exciting_if_that_gives_the_same_model():
    doubles = Excitation(2, 4)
    same = termdb.model(ions="Fe IX", excite=doubles, parity="same", max_j=2)
    assert same.input_for("grasp") == "*\n2\n3s(2,*)3p(6,*)\n\n4s,4p,4d,4f\n0,4\n2\nn\n"
    both_parities = termdb.model(ions="Fe IX", excite=doubles).input_for("grasp")
    assert both_parities.count(")\n") == 56


def test_no_list_has_more_references_than_rcsfgenerate_reads():
    text = termdb.model(ions="Fe XXV", excite=Excitation(2, 8, 2)).input_for("grasp")
    assert max(part.count(")\n") for part in text.split("\ny\n")) == 99


def test_grasps_input_without_a_core_gets_a_note():
    with pytest.warns(TermdbWarning, match="give ion="):
        termdb.model("4f3").input_for("grasp")


@pytest.mark.parametrize(
    ("code", "specs", "ion", "message"),
    [
        ("fac", "1s2", None, "FAC needs the nuclear charge"),
        ("autostructure", "1s2", None, "needs the nuclear charge"),
        ("fac", "4f3", "Nd IV", "Nd IV has 57 electrons, but the model has 3"),
        ("grasp", "d2", None, "needs principal numbers"),
        ("grasp", "1s0", None, "at least one electron"),
        ("fac", "6h3", "Li I", "beyond g"),
        ("fac", "30[21]", "H I", "letters end"),
        ("grasp", "5g3", None, "leaves out CSFs"),
        ("grasp", "16s", None, "highest n is 15"),
        ("grasp", "12o", None, "highest ℓ is 10"),
        ("grasp", "10m", None, "a reference ends at ℓ = 8"),
        ("grasp", "10d10", None, "two digits"),
        ("grasp", " ".join(f"{n}s {n}p" for n in range(2, 10)), None, "15 subshells"),
        ("grasp", " ".join(f"{n}p2" for n in range(2, 13)), None, "20 relativistic"),
        ("autostructure", "60s", "H I", "n above 59"),
        ("cowan", "1s", None, "choose from fac, grasp, autostructure"),
    ],
)
def test_a_model_that_the_code_cannot_take_is_refused(code, specs, ion, message):
    with pytest.raises(InputError, match=message):
        termdb.model(specs).input_for(code, ion)


def test_the_command_writes_a_file_of_any_ending_and_none_if_it_refuses(run):
    assert run("model", "--ion", "C III", "--input-for", "fac", "-o", "c.sf").status == 0
    assert Path("c.sf").read_text() == termdb.model(ions="C III").input_for("fac")
    assert run("model", "2s2", "--input-for", "fac", "-o", "none.sf").status == 2
    assert run("model", "--ion", "C III", "--input-for", "fac", "-f", "csv").status == 2
    assert run("model", "--ion", "C III", "-o", "rows.sf").status == 2
    assert [path.name for path in Path().iterdir()] == ["c.sf"]


def test_an_ion_only_names_the_element_of_a_collection_or_of_grasps_input(run):
    Path("in").write_text("*\n1\n2s(1,i)2p(1,i)\n\n2s,2p\n0,4\n0\nn\n")
    assert run("add", "1s2 2s 2p", "--collection", "c").status == 0
    for source in (["--file", "in"], ["--collection", "c"]):
        written = run("model", *source, "--ion", "C III", "--input-for", "fac").out
        assert re.findall("Config.*", written) == ["Config('g0', '2s1 2p1')"]
