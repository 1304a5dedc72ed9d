"""FAC's settings, its jj states, and the names that it cuts short."""

import pytest

import termdb
from termdb.formats.listing import read_file
from tests.formats import samples
from tests.formats.samples import KRYPTON, NEON, fac, levels

# FAC cuts a name after these 47 characters.
UP_TO_5S = "1s2.2s2.2p6.3s2.3p6.3d10.4s2.4p6.4d10.4f14.5s2."
UP_TO_N_4 = "1*2.2*8.3*18.4*32"


@pytest.mark.parametrize(
    ("setting", "ion"),
    [
        pytest.param("Fe Z\t=  26.0", "Fe XVII", id="an ion"),
        pytest.param("Ne Z\t=  10.0", "Ne I", id="a neutral atom"),
    ],
)
def test_facs_element_and_electrons_give_the_ion(setting, ion, write):
    text = samples.FAC_MIXED.replace("NBlocks", f"{setting}\nNBlocks")
    assert {entry.ion for entry in read_file(write(text)).entries} == {ion}


def test_facs_table_may_lack_the_column_ibase(write):
    text = samples.FAC_CUT.replace("IBASE", "").replace(" -1 ", " ")
    entry = read_file(write(text)).entries[1]
    assert (entry.energy, entry.two_js) == ("1.00000000E+00", (3,))
    assert "IBASE" not in entry.extra


@pytest.mark.parametrize(
    ("subshell", "state", "two_j", "label"),
    [
        pytest.param("3p5", "3p-1(1)1.4s+1(1)2", 2, "3p1<1/2>.3p4<3/2>", id="a hole in p-"),
        pytest.param("3p5", "3p+3(3)3.4s+1(1)2", 2, "3p2<1/2>.3p3<3/2>", id="a hole in p+"),
        pytest.param("3p2", "4s+1(1)1", 1, "3p2<1/2>", id="p- is closed"),
        pytest.param("3p4", "4s+1(1)1", 1, "3p4<3/2>", id="p+ is closed"),
        pytest.param("3d4", "4s+1(1)1", 1, "3d4<3/2>", id="d- is closed"),
        pytest.param("3d6", "4s+1(1)1", 1, "3d6<5/2>", id="d+ is closed"),
    ],
)
def test_facs_state_leaves_out_each_j_that_is_closed_or_empty(subshell, state, two_j, label, write):
    electrons = int(subshell[2:])
    parity = electrons % 2 if "p" in subshell else 0
    row = (parity, 400, two_j, f"3*{electrons}.4*1", f"{subshell}.4s1", state)
    (entry,) = read_file(write(fac(10 + electrons + 1, row))).entries
    assert entry.standard_label.parentage == f"1s2.2s2.2p6.{label}.4s1"


def test_a_j_that_is_missing_from_facs_cut_state_is_not_taken_for_closed(write):
    state = "2p-1(1)1.3p-1(1)2.3d-1(3)5.4p-1(1)6.4d-1(3)9.4f-1(5)14.5d-2(4)18.5d+2(4)22"
    row = (0, 502, 22, "2*1.3*2.4*3.5*4", "2p1.3p1.3d1.4p1.4d1.4f1.5d4", state[:55])
    (entry,) = read_file(write(fac(10, row))).entries
    parentage = entry.standard_label.parentage
    assert parentage.startswith("2p1<1/2>.3p1<1/2>.3d1<3/2>.4p1<1/2>.4d1<3/2>.")
    assert parentage.endswith(".5d4")


@pytest.mark.parametrize("lost", ["5p1 5f1", "5f2"])
def test_the_first_characters_of_a_subshell_settle_facs_cut_name(lost, write):
    configuration = f"{KRYPTON} 4d9 4f9 5s2 {lost}"
    name = configuration.replace(" ", ".")
    text = fac(58, (1, 503, 4, "1*2.2*8.3*18.4*26.5*4", name, "4d-3(3)3.4f-1(5)4"))
    assert levels(write(text)) == {configuration: "2"}


def test_a_subshell_that_facs_cut_name_has_passed_over_is_not_open(write):
    """The name goes from 4d to 5s, so 4f is closed, and only 5d is left to find."""
    name = "1s2.2s2.2p6.3s2.3p6.3d10.4s2.4p6.4d9.5s1.5p1.5d1"
    text = fac(62, (1, 502, 2, "1*2.2*8.3*18.4*31.5*3", name, "4d-3(3)3.5s+1(1)2"))
    assert levels(write(text)) == {f"{KRYPTON} 4d9 4f14 5s1 5p1 5d1": "1"}


def test_the_total_weight_of_its_levels_settles_facs_cut_name(write):
    """The levels of 5p2 5f1 have 15 × 14 states, which those of 5d2 5f1 and 5f3 have not."""
    rows = []
    for two_j_of_p2 in (0, 0, 2, 4, 4):
        for two_j_of_f in (5, 7):
            for two_j in range(two_j_of_f - two_j_of_p2, two_j_of_f + two_j_of_p2 + 1, 2):
                rows.append((1, 503, two_j, f"{UP_TO_N_4}.5*5", UP_TO_5S, "1s+2(0)0"))
    assert list(levels(write(fac(65, *rows)))) == [f"{KRYPTON} 4d10 4f14 5s2 5p2 5f1"]


def test_a_cut_name_that_stays_open_is_refused_even_beside_sound_rows(write):
    sound = (1, 501, 1, f"{UP_TO_N_4}.5*5", "5p3", "5p+1(3)3")
    unsettled = (1, 503, 5, f"{UP_TO_N_4}.5*5", UP_TO_5S, "1s+2(0)0")
    with pytest.raises(termdb.InputError, match="FAC has cut the name"):
        levels(write(fac(65, sound, unsettled)))


@pytest.mark.parametrize(
    ("shells", "name", "electrons", "inner"),
    [
        pytest.param("4*29", "3d10 4s1 4p5 4d10 4f13", 58, "4d10 4f13", id="after a space"),
        pytest.param("4*16", "3d10 4s1 4p5 4d9 4f1 5p", 45, "4d9 4f1", id="within a subshell"),
    ],
)
def test_an_older_fac_cuts_a_name_at_23_characters(shells, name, electrons, inner, write):
    text = fac(electrons, (1, 501, 2, f"3*18 {shells} 5*1", name, "5p-1(1)2"))
    assert levels(write(text)) == {f"{NEON} 3s2 3p6 3d10 4s1 4p5 {inner} 5p1": "1"}


def test_a_shell_that_is_cut_from_facs_complex_need_not_be_the_next_one(write):
    row = (0, 900, 2, f"{UP_TO_N_4}.5*18.6*8.7*1.9*1", "7s1.9s1", "7s+1(1)1.9s+1(1)2")
    (configuration,) = levels(write(fac(88, row)))
    assert configuration.endswith("6s2 6p6 7s1 9s1")


def test_facs_last_row_in_uta_mode_needs_no_line_end(write):
    row = (1, 300, 15, "2*2.3*1", "2s1.2p1.3s1", "2s+1.2p+1.3s+1")
    assert levels(write(fac(5, row).rstrip("\n"))) == {"1s2 2s1 2p1 3s1": "1/2 3/2 3/2 5/2"}


def test_facs_verbose_table_is_in_ev(write):
    text = samples.FAC_CUT.replace("NBlocks", "Verbose\t= 1\nNBlocks")
    assert {entry.unit for entry in read_file(write(text)).entries} == {"eV"}


def test_facs_table_of_transitions_is_refused(write):
    (problem,) = read_file(write(samples.FAC_CUT.replace("Type\t= 1", "Type\t= 2"))).problems
    assert "FAC's table of type 2 holds no levels" in problem


def test_a_lost_block_is_noticed_in_the_second_of_two_joined_fac_files(write):
    second = samples.FAC_CUT.partition("NELE")[0]
    (problem,) = read_file(write(samples.FAC_MIXED + second)).problems
    assert "NBlocks is 2, but the file has 1 block" in problem
