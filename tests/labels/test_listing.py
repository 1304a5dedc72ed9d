"""The labels that termdb lists, against plain loops and against NIST's spellings."""

import re
from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb import Label
from termdb.engine.labels.schemes import scheme_names
from termdb.engine.labels.schemes.core_and_outer import CoreAndOuterScheme
from tests import naming, oracle
from tests.helpers import NINE

each_coupling = pytest.mark.parametrize("coupling", naming.COUPLINGS)
few = settings(max_examples=20)


def open_subshells(coupling, most_states=1500):
    one = st.integers(0, 3).flatmap(lambda l: st.tuples(st.just(l), st.integers(1, 4 * l + 1)))
    lists = st.lists(one, min_size=1 if coupling in ("ls", "jj") else 2, max_size=4)
    return lists.filter(lambda subshells: oracle.n_states(subshells) <= most_states)


def triples(labels):
    return [(label.parentage, label.term, label.two_j) for label in labels]


def names(*arguments, **options):
    return [str(label) for label in termdb.labels(*arguments, **options)]


def test_every_scheme_has_an_independent_listing_to_be_tested_against():
    assert scheme_names() == list(naming.COUPLINGS)


@each_coupling
@few
@given(data=st.data())
def test_labels_are_distinct_number_q_of_j_and_obey_the_g_sum_rule(coupling, data):
    subshells = data.draw(open_subshells(coupling))
    found = termdb.labels(oracle.spell(subshells), coupling)
    labels = list(found)
    assert sorted(triples(labels)) == sorted(naming.COUPLINGS[coupling](subshells))
    assert len(set(labels)) == len(labels) == found.count()
    assert Counter(label.two_j for label in labels) == oracle.levels(subshells)
    sums = Counter()
    for label in labels:
        assert (label.lande_g is None) == (label.j == 0)
        sums.update({label.two_j: label.lande_g} if label.j else {})
    assert dict(sums) == naming.g_sums(subshells)


@each_coupling
@few
@given(data=st.data())
def test_labels_read_back_and_pass_the_check(coupling, data):
    text = oracle.spell(data.draw(open_subshells(coupling)))
    labels = list(termdb.labels(text, coupling))
    for label in labels[:: len(labels) // 25 + 1]:
        assert Label.parse(str(label)) == Label.parse(label.pretty()) == label
        assert str(label.configuration) == text
        assert termdb.check_label(label) is None
        (again,) = termdb.labels(str(label), coupling)
        assert (again, again.lande_g) == (label, label.lande_g)


@each_coupling
@few
@given(data=st.data())
def test_a_term_a_j_or_a_parentage_gives_its_part_of_the_list(coupling, data):
    subshells = data.draw(open_subshells(coupling))
    text, every = oracle.spell(subshells), list(naming.COUPLINGS[coupling](subshells))
    parentage, term, two_j = data.draw(st.sampled_from(every))
    for found, expected in (
        (termdb.labels(text, coupling, term), [x for x in every if x[1] == term]),
        (termdb.labels(text, coupling, j=two_j / 2), [x for x in every if x[2] == two_j]),
        (
            termdb.labels(text, coupling, term, two_j / 2),
            [x for x in every if x[1:] == (term, two_j)],
        ),
        (termdb.labels(parentage, coupling), [x for x in every if x[0] == parentage]),
    ):
        assert sorted(triples(found)) == sorted(expected) and len(found) == len(expected)


def changes(parentage, term, two_j):
    """The label with one spin, letter, number, J, K or seniority changed, or a star put in."""
    text = f"{parentage}|{term}"
    halves = [naming.half(twice) for twice in range(10)]
    for pattern, values in (
        (r"(?<=[(|])\d+(?=[A-Z\[])", "12345"),
        (r"[A-Z]", "SPDFGH"),
        (r"(?<=[A-Z])\d", "123"),
        (r"(?<=v=)\d", "01234"),
        (r"(?:(?<=[A-Z*)]<)|(?<=[A-Z]\d<)|(?<=\[))[\d/]+", halves),
        (r"(?<=\|\()[\d/]+|(?<=,)[\d/]+(?=\))", halves),
        (r"(?<=[A-Z])(?=[)<]|$)|(?<=[\])])$", "*"),
    ):
        for match in re.finditer(pattern, text):
            for value in values:
                yield *f"{text[: match.start()]}{value}{text[match.end() :]}".split("|"), two_j
    yield from ((parentage, term, other) for other in range(12))


def spellings(parentage, term, two_j):
    """A number or a seniority may be left out, and the only one of its kind is the first."""
    options = [""]
    for piece in re.split(r"((?<=\d[A-Z])\d*|,v=\d)", f"{parentage}|{term}"):
        either = {piece, ""} if re.fullmatch(r"\d+|,v=\d", piece) else {piece}
        options = [text + choice for text in options for choice in (either if piece else {"", "1"})]
    return {(*text.split("|"), two_j) for text in options}


def may_show_seniority(label):
    """Whether a subshell's term has a digit v, and l^v has that term more often than l^(v-2)."""
    pattern = r"([a-z])(\d+)(?:\.\(| )(\d+)([A-Z])(\d)"
    for letter, electrons, multiplicity, total_l, digit in re.findall(pattern, label):
        l, v = oracle.LETTERS.index(letter), int(digit)
        key = oracle.LETTERS.index(total_l.lower()), int(multiplicity) - 1
        if v in range(int(electrons), 1, -2) and v <= 2 * l + 1:
            below = oracle.terms([(l, v - 2)]).get(key, 0)
            if oracle.terms([(l, v)]).get(key, 0) > below:
                return True
    return False


@each_coupling
@settings(max_examples=30)
@given(data=st.data())
def test_a_changed_label_is_wrong_exactly_when_it_is_not_in_the_list(coupling, data):
    every = list(naming.COUPLINGS[coupling](data.draw(open_subshells(coupling, 1100))))
    listed = set().union(*(spellings(*label) for label in every))
    written_terms = {term for _, term, _ in every}
    for label in data.draw(st.lists(st.sampled_from(every), min_size=3, max_size=3)):
        for parentage, term, two_j in changes(*label):
            if ",v=" in parentage and not re.search(r"<[24],v=", parentage):
                continue  # A seniority that is not needed may be right, and is not in the list.
            if re.search(r"\)\.\d+([a-z])\.\(2\1", parentage, re.IGNORECASE):
                continue  # One electron's own term is true, and leaves a parent out.
            if term.rstrip("*")[-1] == str(two_j / 2)[:-2]:
                continue  # The 2 of 3D2 may be its J.
            if re.search(r"\((\d+[A-Z])\d*\*?\) \1", f"{parentage} {term}"):
                continue  # Some files repeat the level's own term as the last bracket.
            if re.fullmatch(r"\d*[13579][A-Z]1\*?", term) and term not in written_terms:
                continue  # A term that needs no index has J = 1 there, if it can.
            if may_show_seniority(f"{parentage} {term}") and (parentage, term, two_j) not in listed:
                continue  # NIST also calls the second ²D of d³ 2D3, after its seniority.
            problem = termdb.check_label(Label(parentage, term, two_j))
            assert (problem is None) == ((parentage, term, two_j) in listed), (
                parentage,
                term,
                two_j,
            )


@pytest.mark.parametrize(
    ("text", "coupling", "parentage", "term"),
    [
        ("2p2", "ls", "2p2", "3P"),
        ("3d6 4s", "ls", "3d6.(5D).4s", "6D"),
        ("3d3 4p", "ls", "3d3.(2D2).4p", "3F*"),
        ("4f3 5d2 6s", "ls", "4f3.(4I*).5d2.(3F).(6L*).6s", "7L*"),
        ("3d6 (4s 4p)", "ls", "3d6.(5D).4s.4p.(3P*)", "7D*"),
        ("2s2 2p5 3s", "jk", "2s2.2p5.(2P*<3/2>).3s", "2[3/2]*"),
        ("5p5 4f", "jk", "5p5.(2P*<3/2>).4f", "2[9/2]"),
        ("2p 4f", "lk", "2p.(2P*).4f G", "2[7/2]"),
        ("4f7 6p", "j1j2", "4f7.(8S*<7/2>).6p<1/2>", "(7/2,1/2)"),
        ("2s 2p", "jj", "2s<1/2>.2p<3/2>", "(1/2,3/2)*"),
        ("3d4", "jj", "3d4<3/2>", "(0,0)"),
        ("2p6", "ls", "2p6", "1S"),
    ],
)
def test_labels_are_spelled_as_in_nists_tables(text, coupling, parentage, term):
    assert (parentage, term) in {(x.parentage, x.term) for x in termdb.labels(text, coupling)}


def test_terms_have_nielson_and_kosters_index_and_in_jj_seniority():
    assert names("3d3", term="2D", j="3/2") == ["3d3 2D1<3/2>", "3d3 2D2<3/2>"]
    assert {x.term for x in termdb.labels("4f7", term="2F")} == {f"2F{k}*" for k in range(1, 11)}
    assert names("4f+4", "jj", j=2) == [f"(4f4<7/2>)<2,v={v}> (0,2)<2>" for v in (2, 4)]
    # (9/2)^4 has three levels of J = 4, two of them of seniority 4.
    marks = [x.parentage.partition(")")[2] for x in termdb.labels("5g+4", "jj", j=4)]
    assert marks == ["<4,v=2>", "<4,v=4,a=1>", "<4,v=4,a=2>"]


@pytest.mark.parametrize(
    ("label", "coupling", "g"),
    [
        ("3d6.(5D).4s 6D<9/2>", "ls", Fraction(14, 9)),
        ("3d6.(5D).4s 4D<1/2>", "ls", 0),
        ("2p5.(2P*<3/2>).3s 2[3/2]*<1>", "jk", Fraction(7, 6)),
        ("2p5.(2P*<1/2>).3s 2[1/2]*<1>", "jk", Fraction(4, 3)),
        ("2p.(2P*).4f G 2[9/2]<5>", "lk", Fraction(6, 5)),
        ("4f7.(8S*<7/2>).6p<1/2> (7/2,1/2)<3>", "j1j2", Fraction(13, 6)),
        ("6p<1/2>.6p<3/2> (1/2,3/2)<2>", "jj", Fraction(7, 6)),
    ],
)
def test_lande_factors(label, coupling, g):
    assert [x.lande_g for x in termdb.labels(label, coupling)] == [g]


@each_coupling
def test_the_first_of_countless_labels_come_and_a_rare_one_is_found(coupling):
    """Neither could finish if labels were listed first, or filtered afterwards."""
    every = termdb.labels(NINE, coupling)
    assert every.count() == termdb.compute(NINE).n_levels > 10**30
    assert len(set(islice(every, 50))) == 50
    top, count = list(termdb.compute(NINE).levels.items())[-1]
    found = list(termdb.labels(NINE, coupling, j=top))
    assert len(found) == count and {x.j for x in found} == {top}
    assert found[0] in list(termdb.labels(NINE, coupling, found[0].term, top))
    assert next(iter(termdb.labels(NINE, coupling, found[0].term))).term == found[0].term
    with pytest.raises(termdb.LimitError, match="10,000,000"):
        every.table()


def test_written_parents_are_honoured():
    assert len(names("3d6(5D)4s")) == 9
    assert names("3d⁶(⁵D)4s a ⁶D₉/₂") == names("3D6(5D)4S", term="6D", j=4.5)
    assert sum(2 * x.j + 1 for x in termdb.labels("3d6(5D)4s4p(3P*)")) == 25 * 9
    with pytest.warns(termdb.TermdbWarning, match="as in GRASP"):
        assert names("3d- 3d", "jj") == names("3d-1 3d+1", "jj")
    with pytest.warns(termdb.TermdbWarning, match="digit is taken for J"):
        for j in (1, 2):
            assert names(f"2p4(3P{j})3s", "jk") == names(f"2p4.(3P<{j}>).3s", "jk")
    with pytest.warns(termdb.TermdbWarning, match="J = 2"):
        assert names("2p2 3P2") == ["2p2 3P<2>"]
    with pytest.warns(termdb.TermdbWarning, match="another reading"):
        assert sum(2 * x.j + 1 for x in termdb.labels("3d2.4s.4p.(3P*).5s")) == 45 * 9 * 2
    assert sum(2 * x.j + 1 for x in termdb.labels("(3d2.4s.4p)(5G*).5s")) == 90


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["3d6", "jk"], "only one open subshell. Choose the coupling ls or jj"),
        (["2p6", "lk"], "no open subshell"),
        (["3d6(5F)4s"], "3d6 has no ⁵F"),
        (["3d3(2D3)4s"], "only 2 ²D"),
        (["2p5.(2P*<3/2>).3s"], "Choose the coupling jk or j1j2"),
        (["3d6(5D)4s", "jj"], "3d6 has no term such as ⁵D there"),
        (["2p-1 2p+1", "ls"], "relativistic subshell. Choose the coupling jj"),
        (["2p.(2P*).4f G", "jk"], "Choose the coupling lk"),
        (["2p 3s", "ls", "2[3/2]"], "Choose the coupling jk or lk"),
        (["2p2 3P", "ls", "1D"], "cannot be both"),
        (["3d2 4s2 4p2", "ls", "3F1"], "ends with a term index"),
        (["2p(2P*)2p"], "equivalent electrons"),
        (["2*2"], "superconfiguration"),
        (["2p2", "sl"], "no coupling 'sl'"),
        (["2p2", "ls", "triplet"], "not a term"),
        (["2p2", "ls", None, -1], "negative"),
        (["2p2", "ls", None, 0.3], "half-integer"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_cause(arguments, words):
    with pytest.raises(termdb.InputError, match=re.escape(words)):
        termdb.labels(*arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["2p2", "ls", "3D"], "2p2 has no ³D"),
        (["2p2", "ls", "3P*"], "2p2 is even"),
        (["2p2", "ls", None, 3], "2p2 has no J = 3, only 0, 1 or 2"),
        (["2p2", "ls", "1D", 1], "has no J = 1, only 2"),
        (["2p5 3s", "jk", "2[5/2]"], "cannot couple to K = 5/2"),
        (["2p2", "jj", "(2,2)"], "no (2,2) in jj"),
        (["2p6", "jj", "(1,1)"], "no (1,1) in jj"),
        (["2p.(2P*).4f S", "lk"], "no L = 0"),
    ],
)
def test_an_empty_list_comes_with_its_reason(arguments, words):
    with pytest.warns(termdb.TermdbWarning, match=re.escape(words)):
        assert names(*arguments) == []


@pytest.mark.parametrize(
    ("text", "coupling", "expected"),
    [
        ("2p-1 2p+1", "jj", [f"2p<1/2>.2p<3/2> (1/2,3/2)<{j}>" for j in (1, 2)]),
        ("2p(2P*)3s P 2[3/2]", "lk", [f"2p.(2P*).3s P 2[3/2]*<{j}>" for j in (1, 2)]),
    ],
)
def test_text_that_fits_only_one_coupling_is_listed_in_it(text, coupling, expected):
    with pytest.warns(termdb.TermdbWarning, match="the only one that fits"):
        found = termdb.labels(text)
    assert found.coupling == coupling
    assert [str(label) for label in found] == expected


def test_the_limit_advises_an_argument_in_python():
    with pytest.raises(termdb.LimitError, match="force=True"):
        termdb.labels(NINE).table()


def test_momenta_past_the_letters_read_back():
    for coupling in naming.COUPLINGS:
        labels = list(termdb.labels("30[25] 31[27]", coupling))
        assert len(labels) == termdb.compute("30[25] 31[27]").n_levels
        for label in labels[::7]:
            assert Label.parse(str(label)) == label and termdb.check_label(label) is None
            assert list(termdb.labels(str(label), coupling)) == [label]


def test_a_scheme_cannot_leave_out_how_its_terms_are_counted():
    class Incomplete(CoreAndOuterScheme):
        def last_steps(self, search, core, outer):
            return ()

    with pytest.raises(TypeError, match="whole_group"):
        Incomplete()
