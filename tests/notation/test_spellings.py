import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import termdb
from termdb import Configuration, InputError, LimitError, NotationError, Subshell, Term
from termdb.notation import read
from termdb.notation.cores import abbreviate
from termdb.notation.ordinary import ordinary_name
from tests import oracle

ARGON = "1s2 2s2 2p6 3s2 3p6"

SPELLINGS = {
    "4d3 5f2": [
        "5f2.4d3", "4d3,5f2", "4D3 5F2", "4d^3 5f^{2}", "4d³ 5f²", "4d(3)5f(2)", "4d35f2",
        r"$4d^{3}\,5f^{2}$", r"\mathrm{4d}^3~\mathrm{5f}^2", "4d^35f^2", " 4d3\u00a0 5f2 ", "4d³5f²",
        "4d3.(4F).5f2.(3H)", "4d3(a 2D2)5f2?", r"4d^3({}^4F_{3/2})5f^2", "4D3.(4F).5F2", "4d3 5f2 6s0",
        "(4d3).(5f2)", "4d3.(4F<9/2>) 5f2 (9/2,4)*<1/2>", "4d³(⁴F°)5f²",
    ],
    "4d10 5s1": ["4d105s1", "4d105s"],
    "3p6 10s1": ["3p610s"],
    "2s1 3s1": ["2s3s", ".2s.3s"],
    "4d1 5s2": ["4d15s2"],
    "4f14 5d1": ["4f145d", "4f¹⁴5d"],
    "23s1": ["23s"],
    f"{ARGON} 3d2 4s2": ["[Ar] 4s2 3d2", "[ar]3d24s2"],
    f"{ARGON} 3d10 4s2 4p6 4d10 5s2 5p1": ["[Cd].5p"],
    "3p3": ["3p-1 3p+2", "3p<1/2>.3p2<3/2>", "3p_{1/2}^2 3p_{3/2}", "3p− 3p+2"],
    "4d9 5s1": ["4d9<3/2>.5s<1/2>"],
    "3p2": ["3p2 1D", "3p² ³P₂", "3p2 a 3P", "3p2 a3P"],
    "5g1": ["5g H", "5G H"],
    "s2 d1 f7": ["f7ds2"],
    "p4 p2": ["p2 p4"],
    "d3 k1": ["d3k", "d3 k"],
    "d2 f3": ["D2 F3"],
    "1s2 2p6": ["(1s)2(2p)6", "(1s)²(2p)⁶", "1s( 2)2p( 6)"],
    "40[22]3": ["40[22]3"],
    "[22]1": ["[22]"],
    "1s2 2*7 3*1": ["3*1.2*7 1s2", "[He] 2*7 3*1 4*0"],
    "1s0": ["3d0"],
    "3d5 4p1": [
        "3d5.(2<3>D).4p", "3d5.(4P<3/2>).4p.(III)", "3d5 (2) 4p", "3d5(b)4p", "3d5 4p (predicted)",
        "3d5.4p 2[5/2]*", "3d5.4p D 2[5/2]", "3d5.4p 2[3]", "3d5.4p 7P*2.0", "3d5.4p (5/2,1/2)*3",
        "3d(5)4G5.4p_5F", "3d(5)2D3_2D.4p_1P", "3d+5(5)5.4p-1(1)4", "3D5.4P 7P2", "3D5.4P 5G",
        "3d ( 5)  4p-( 1)", "3d4.(5D).3d.4p", "(3d4).3d.4p", "3d-3 3d2 4p", "3d2<3/2>.3d<3/2>.3d2.4p",
    ],
    "7i6 8k1": ["7i6.(3[25]12*).8k", "7i6.(3[25]<24>).8k", "7i6.(3[25]).8k [27]"],
    "5g4 6s1": ["(5g4<9/2>)<4,v=4,a=2>.6s<1/2>", "((5g2<7/2>)<2>.5g2<9/2>)<2,v=2>.6s"],
    "p1 p1": ["p.(2P*).p", "p<1/2>.p0<3/2>.p0<1/2>.p<3/2>"],
    "2s1 2p4": ["2s.2p4 4P2.5", "2S.2P4 4P5/2"],
    "2s2 2p6 3s1": ["2S2.2P6 3S1"],  # Closed subshells have no ³S.
    "2s2 2p1 3p1": ["2S2.2P 3P1"],  # Nor has an odd number of electrons a ³P.
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "name"), [(t, n) for n, texts in SPELLINGS.items() for t in texts]
)
def test_each_spelling_reads_as_its_canonical_form(text, name):
    assert str(read(text).spec) == name


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param("5s16p", "5s1 6p or 5s 16p", id="two ways to split the digits"),
        pytest.param(
            "4f15", "4f15 has too many electrons: an f subshell holds 14", id="overfull subshell"
        ),
        pytest.param("3f1", "3f does not exist", id="l not below n"),
        pytest.param("0s1", "n starts at 1", id="n of zero"),
        pytest.param("3p1 3p2", "3p appears twice", id="subshell twice"),
        pytest.param("3p2 3p+1", "3p appears twice", id="whole subshell beside its upper j"),
        pytest.param("3p-1 3p-1", "3p- appears twice", id="one j twice"),
        pytest.param("3p4.(3P).3p3", "3p7 has too many electrons", id="overfull after adding up"),
        pytest.param("3p<1/2>.3p2<1/2>", "3p- holds 2", id="overfull lower j after adding up"),
        pytest.param("3p-1 3p5", "3p+ holds 4", id="overfull upper j as in GRASP"),
        pytest.param("3d9.5 4s0.5", "occupations are whole", id="fractional occupation"),
        pytest.param("3d6 4s (2)", "is not a subshell", id="term index without an occupation"),
        pytest.param("4e1", "e is not a letter", id="unknown letter"),
        pytest.param("2*9", "holds 8", id="overfull shell"),
        pytest.param("4p1 4*2", "4p1 lies inside 4*2", id="subshell inside a shell"),
        pytest.param("4p1 4*0", "4p1 lies inside 4*0", id="subshell inside an empty shell"),
        pytest.param("3*1 3*2", "both fill the same shell", id="shell twice"),
        pytest.param("2s2 2P6 3s", "2P6 has a capital", id="capital among lower case"),
        pytest.param("2p2P", "put a space", id="label run into a subshell"),
        pytest.param("[Fe] 4s", "[Fe] is not a core", id="unknown core"),
        pytest.param("4s2.np", "np names a series", id="series at the end"),
        pytest.param("ns2", "ns2 names a series", id="series alone"),
        pytest.param("4f.5d+4f.6s", "mixture", id="mixture"),
        pytest.param("4p3.((2D*).5d+(2P*).6d)", "mixture", id="mixture in brackets"),
        pytest.param("d+f", "mixture", id="mixture without n"),
        pytest.param("Fe II", 'termdb.ion("Fe II")', id="ion"),
        pytest.param("2p3/2", "2p<3/2>", id="j without brackets"),
        pytest.param("3d-4p", "transition", id="transition"),
        pytest.param("3p-3", "3p- holds 2", id="overfull lower j"),
        pytest.param("3d<1/2>", "j is 3/2 or 5/2", id="impossible j"),
        pytest.param("3d2 f3", "f3 has no principal number", id="n on only one subshell"),
        pytest.param("3d 6", "6 has no letter", id="occupation set apart"),
        pytest.param("(3d2", "never closed", id="unclosed bracket"),
        pytest.param("3d2)", "never opened", id="unopened bracket"),
        pytest.param(
            "3D7.(4F<5/2>).4P", "parent term or a subshell", id="term or jj subshell in capitals"
        ),
        pytest.param("", "no configuration", id="empty text"),
        pytest.param("3d٣", "not a subshell", id="Arabic digit"),
        *(
            (word, "is not a subshell")
            for word in ("iron", "list", "O II", "N V", "Fe", "S", "K2 L8 M1")
        ),
    ],
)
def test_what_has_no_single_reading_is_refused_with_its_cause(text, words):
    with pytest.raises(NotationError) as error:
        read(text)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param("1s1 " + " " * 10_000, "10,000", id="long text"),
        pytest.param("1001s1", "1,000", id="n of a subshell"),
        pytest.param("1001*1", "1,000", id="n of a shell"),
        pytest.param("[1000]1", "1,000", id="l without n"),
        pytest.param("1000[999]2000", "10^150", id="states of a subshell"),
        pytest.param("1000*1000000", "10^150", id="states of a shell"),
        pytest.param("1000[999]30", "cells", id="cells of P"),
        pytest.param("1000*2000000", "characters", id="long names of members"),
    ],
)
def test_limits_are_named(text, words):
    with pytest.raises(LimitError) as error:
        read(text)
    assert words in str(error.value)


def test_the_limit_on_states_is_exact():
    assert termdb.parse("s1 " * 498).n_states == 2**498 < 10**150
    with pytest.raises(LimitError):
        termdb.parse("s1 " * 499)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param("3p2 1D", "1D", id="final term"),
        pytest.param("3p-1 3p+2", "parent, 3p3", id="sub-configuration"),
        pytest.param("2p73s", "2p 73s", id="two-digit n"),
        pytest.param("3d6.(5d).4s", "(5d)", id="lower case in brackets"),
        pytest.param(
            "3d6(5D)4s", "parent terms are dropped: using all of 3d6 4s1", id="parent term"
        ),
        pytest.param("3p-1 3p2", "as 3p+2", id="no sign as in GRASP"),
        pytest.param("3S.3P 3P1", "3P1 is read as a term", id="capitals ending in a term"),
        pytest.param("2P2 3P", "3P is read as a subshell", id="capitals ending in a subshell"),
        pytest.param("7s2 (predicted)", "remark", id="final remark"),
    ],
)
def test_a_reading_that_may_surprise_comes_with_a_warning(text, words):
    with pytest.warns(termdb.TermdbWarning) as seen:
        termdb.compute(text)
    assert words in str(seen[0].message)


def test_a_subshell_with_no_sign_beside_a_signed_one_is_whole_and_says_so():
    (note,) = read("3p-1 4d2").notes_using_subconfiguration
    assert "GRASP" in note and "4d+2" in note
    assert not read("3p-1 4d9 5s").notes_using_subconfiguration  # Neither has another reading.
    assert len(read("3p-1 4d2").notes_using_parent) == 1


WORDS = st.builds(
    "{}{}{}".format,
    st.sampled_from([1, 2, 3, 4, 10, 25, 1000, 1001, "02", ""]),
    st.sampled_from("spdfgnjzP"),
    st.sampled_from(["", 0, 1, 2, 6, 10, 15, 41, "01"]),
)


@given(st.lists(WORDS, max_size=3) | st.lists(st.integers(21, 99).map("{}z41".format), max_size=9))
def test_the_short_way_through_ordinary_text_agrees_with_the_scanner(words):
    def canonical(text):
        try:
            return str(read(text).spec)
        except InputError:
            return None

    for text in (" ".join(words), ".".join(words)):
        expected = canonical(f",{text}")  # A comma is not ordinary.
        assert canonical(text) == expected
        assert ordinary_name(text) in (None, expected)


@st.composite
def configurations(draw):
    ls = draw(st.lists(st.integers(0, 24), min_size=1, max_size=5))
    numbered = draw(st.booleans())
    ns = draw(st.lists(st.integers(25, 1000), min_size=5, max_size=5, unique=True))
    return Configuration(
        tuple(
            Subshell(n if numbered else None, l, draw(st.integers(0, min(4 * l + 2, 12))))
            for n, l in zip(ns, ls, strict=False)
        )
    )


@given(configurations())
def test_value_to_text_to_value_round_trips(configuration):
    text = str(configuration)
    for spelling in (text, text.replace(" ", "."), " ".join(reversed(text.split()))):
        assert termdb.parse(spelling) == configuration
    assert Configuration.from_canonical(text) == configuration


@given(st.text("0123456789spdfSPn[]()<>/*+-^{}_., ?\\²", max_size=14))
def test_any_text_is_either_refused_cleanly_or_round_trips(text):
    try:
        spec = read(text).spec
    except InputError as error:
        assert str(error)
    else:
        assert read(str(spec)).spec == spec


@given(oracle.subshell_lists(), st.booleans())
def test_subconfigurations_round_trip(subshells, numbered):
    text = (
        oracle.spell(subshells)
        if numbered
        else " ".join(f"{oracle.LETTERS[l]}{n}" for l, n in subshells)
    )
    for spelling in termdb.jj_levels(text):
        reading = read(spelling)
        assert (reading.spec, str(reading.subconfiguration)) == (termdb.parse(text), spelling)


def test_a_pattern_forgets_n_closed_subshells_and_which_of_holes_and_electrons():
    assert {termdb.parse(text).pattern for text in ("[Ar] 3d6 4s2", "4d4", "5d6")} == {((2, 4),)}
    assert termdb.parse("3d6 4s2") != termdb.parse("[Ar] 3d6 4s2")


def test_an_abbreviated_core_reads_back():
    name = str(termdb.parse("[Hg] 6p2"))
    assert abbreviate(name) == "[Xe] 4f14 5d10 6s2 6p2"
    assert str(termdb.parse(abbreviate(name))) == name


def test_terms_read_and_print():
    assert Term.parse("⁴F°") == Term.parse("4f") == Term(3, 3)
    assert (str(Term(25, 1)), Term(7, 0).pretty("odd")) == ("2[25]", "¹K°")
    for text in ("0S", "F", "4J", "4F3/2"):
        with pytest.raises(NotationError):
            Term.parse(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Fe", "Fe I"), ("Fe+", "Fe II"), ("fe ii", "Fe II"), ("Fe++", "Fe III"), ("FeIII", "Fe III"),
        ("Fe16+", "Fe XVII"), ("Fe+16", "Fe XVII"), ("Fe¹⁶⁺", "Fe XVII"), ("Si", "Si I"),
        ("S I", "S I"), ("[O Ⅲ]", "O III"), ("SiIV", "Si IV"), ("U XCII", "U XCII"), ("I I", "I I"),
    ],
)  # fmt: skip
def test_names_of_ions(text, name):
    assert termdb.ion(text).name == name


@pytest.mark.parametrize(
    ("text", "words"),
    [("SII", "S II or Si I"), ("Fe 2", "not an ion"), ("Xx", "not an ion"), ("H+", "no electrons"),
     ("Fe-", "not an ion"), ("Og", "no ground configuration")],
)  # fmt: skip
def test_unclear_or_unknown_ions_are_refused(text, words):
    with pytest.raises(InputError, match=words):
        termdb.ion(text)


def test_every_configuration_in_mendeleevs_table_reads():
    from mendeleev.fetch import fetch_table

    table = fetch_table("ionizationenergies")
    assert len(table) == 5847
    with warnings.catch_warnings(action="ignore"):
        for row in table.itertuples():
            assert termdb.parse(row.ground_shells).n_electrons == row.atomic_number - row.ion_charge
            assert termdb.parse(row.ground_configuration).n_electrons > 0


@pytest.mark.parametrize("command", [["levels"], ["labels", "--coupling", "jj"]])
def test_commands_that_use_a_subconfiguration_say_how_grasp_would_differ(command, run):
    assert "write 4d+2" in run(*command, "3p-1 4d2").err


def test_hints_name_commands_only_on_the_command_line(run):
    assert '--ion "Fe II"' in run("terms", "Fe II").err
    assert "`termdb labels`" in run("terms", "3d6(5D)4s").err
    with pytest.warns(termdb.TermdbWarning, match=r"termdb\.labels\(\)"):
        termdb.compute("3d6(5D)4s")
