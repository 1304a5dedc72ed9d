"""The name, the label and the ion that a database's or a code's file gives each level."""

import pytest

import termdb
from termdb.formats.listing import read_file
from tests.formats import samples
from tests.formats.samples import KRYPTON, NEON, fac, levels

# FAC cuts a name after these 47 characters.
UP_TO_5S = "1s2.2s2.2p6.3s2.3p6.3d10.4s2.4p6.4d10.4f14.5s2."
UP_TO_N_4 = "1*2.2*8.3*18.4*32"


def only_level(write, text):
    (entry,) = read_file(write(text)).entries
    return entry


@pytest.mark.parametrize(
    ("text", "place", "written"),
    [
        pytest.param(samples.CHIANTI_7, 2, ("3s.3p2", "4P"), id="CHIANTI"),
        pytest.param(samples.STOUT, 2, ("3s.3p2", "4P"), id="Stout"),
        pytest.param(samples.ADF04, 1, ("1S2 2S1 2P1", "3P"), id="adf04"),
        pytest.param(samples.FAC_MIXED, 0, ("2p6", "2p+4(0)0"), id="FAC"),
        pytest.param(samples.RLEVELS, 2, ("2s_2S.2p(3)4S3_5S", "5S"), id="rlevels"),
    ],
)
def test_each_format_keeps_a_levels_name_as_it_is_written(text, place, written, write):
    entry = read_file(write(text)).entries[place]
    assert (entry.parentage, entry.term_text) == written


@pytest.mark.parametrize(
    ("name", "label"),
    [
        pytest.param("2s(2).2p(2)3P2_3P", ("2s2 2p2", "3P"), id="one open subshell"),
        pytest.param("2s_2S.2p(3)4S3_5S", ("2s.(2S).2p3.(4S)", "5S"), id="two own terms"),
        pytest.param("2s(2).2p_2P.3s_3P", ("2s2.2p.(2P).3s", "3P"), id="one outer electron"),
    ],
)
def test_grasps_name_becomes_a_label_with_its_parents(name, label, write):
    text = samples.RLEVELS.replace("2s_2S.2p(3)4S3_5S", name)
    assert read_file(write(text)).entries[2].standard_label == label


def test_only_grasps_first_level_gets_zero_for_a_blank_energy(write):
    header = samples.RLEVELS.partition("  1  1   0")[0]
    rows = "  1  1   0  +     -37.7000000\n  2  1   1  +     -37.6999000\n"
    listing = read_file(write(header + rows + "-" * 70))
    assert [row.level.energy for row in listing.skipped] == ["0", ""]


@pytest.mark.parametrize(
    ("weight", "name", "label"),
    [
        pytest.param(3, "3s3p(3P)", ("3s1 3p1", "3P"), id="a term in brackets is no parent"),
        pytest.param(4, "3d3 2D21.5", ("3d3", "2D2"), id="a term index before a decimal J"),
    ],
)
def test_stouts_free_text_becomes_a_label(weight, name, label, write):
    text = f'17 09 05\n1\t0.000\t{weight}\t"{name}"\n*****\n'
    assert only_level(write, text).standard_label == label


def test_stouts_j_in_angle_brackets_is_no_part_of_a_term_even_if_the_weight_differs(write):
    text = '17 09 05\n1\t0.000\t12\t"3d2.4s 12*<7/2>"\n*****\n'
    assert only_level(write, text).term_text == "12*"


@pytest.mark.parametrize("l", ["10", "A"])
def test_adas_writes_an_l_of_ten_in_digits_or_as_a(l, write):
    text = samples.ADF04.replace("1S2 2P2           (3)1( 1.0)", f"1S2 2S1 11N1 (1){l}(10.0)")
    assert read_file(write(text)).entries[2].term_text == "1N"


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
    entry = only_level(write, fac(10 + electrons + 1, row))
    assert entry.standard_label.parentage == f"1s2.2s2.2p6.{label}.4s1"


def test_a_j_that_is_missing_from_facs_cut_state_is_not_taken_for_closed(write):
    state = "2p-1(1)1.3p-1(1)2.3d-1(3)5.4p-1(1)6.4d-1(3)9.4f-1(5)14.5d-2(4)18.5d+2(4)22"
    row = (0, 502, 22, "2*1.3*2.4*3.5*4", "2p1.3p1.3d1.4p1.4d1.4f1.5d4", state[:55])
    parentage = only_level(write, fac(10, row)).standard_label.parentage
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
