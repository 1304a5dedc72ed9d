"""The name, the label and the ion that a database's or a code's file gives each level."""

import pytest

from termdb.formats.listing import read_file
from tests.formats import samples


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
        pytest.param(samples.CSFS, 0, ("3s ( 1) 3p-( 1)", ""), id="CSFs"),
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


def test_stouts_weights_tell_that_the_last_word_in_capitals_is_a_symbol(write):
    text = '17 09 05\n1\t0.000\t5\t"3P1 4P1 3D2"\n*****\n'
    assert only_level(write, text).standard_label == ("3p1 4p1", "3D")


@pytest.mark.parametrize(
    "text",
    [
        pytest.param('17 09 05\n1\t0.0\t2\t"2S2.2P2(3P).3S 2P1/2"\n*****\n', id="Stout"),
        pytest.param(
            samples.CHIANTI.replace(f"{'3d3 (1)':>18}", "2S2.2P2(3P).3S".rjust(18)), id="CHIANTI"
        ),
    ],
)
def test_in_a_name_in_capitals_only_the_parents_keep_theirs(text, write):
    assert read_file(write(text)).entries[0].standard_label.parentage == "2s2.2p2(3P).3s"


def test_adas_gives_every_level_the_ion_of_its_first_line(write):
    assert {entry.ion for entry in read_file(write(samples.ADF04)).entries} == {"C III"}


@pytest.mark.parametrize("term", ["(*)1", "(3)*"])
def test_adas_has_no_term_where_a_star_stands_for_a_part_of_it(term, write):
    text = samples.ADF04.replace("(3)1( 1.0)", f"{term}( 0,5)")
    entry = read_file(write(text)).entries[2]
    assert (entry.term_text, entry.two_js) == ("", (1,))


@pytest.mark.parametrize("l", ["10", "A"])
def test_adas_writes_an_l_of_ten_in_digits_or_as_a(l, write):
    text = samples.ADF04.replace("1S2 2P2           (3)1( 1.0)", f"1S2 2S1 11N1 (1){l}(10.0)")
    assert read_file(write(text)).entries[2].term_text == "1N"
