"""A model's numbers are the sums over its members, and what other codes find."""

import uuid
from collections import Counter
from itertools import combinations_with_replacement, islice, product
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb import Excitation, InputError, LimitError
from tests import oracle, selections
from tests.helpers import raw

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

ND_II = ["4f4 6s", "4f4 5d", "4f4 6p", "4f3 5d2", "4f3 5d 6s", "4f3 5d 6p", "4f3 6s 6p"]
MAGNESIUM = [f"2s2 2p6 {pair}" for pair in ("3s2", "3s 3d", "3p2", "3d2", "3s 3p", "3p 3d")]


def subshell_names(orbitals):
    return [f"{n}{oracle.LETTERS[l]}" for n, l in orbitals]


def arguments(case):
    active = subshell_names((n, l) for l, n in enumerate(case.highest) if n)
    sources = subshell_names(case.sources) if isinstance(case.sources, list) else case.sources
    excite = case.moves and Excitation(case.moves, None, None, sources, case.min_n, active)
    where = list(map(str, case.where))
    return {"excite": excite or None, "where": where, "parity": case.parity}


def model_of(case, **more):
    return termdb.model(list(map(str, case.specs)), **arguments(case), **more)


def blocks_of(names):
    blocks = Counter()
    for name in names:
        parity = selections.parity_of(oracle.occupations(name))
        blocks.update({(parity, j / 2): n for j, n in selections.levels_of(name).items()})
    return blocks


def lines_among(blocks, multipole):
    k = int(multipole[1:])
    changes = k % 2 == (multipole[0] == "E")
    return selections.pairs(
        blocks,
        None,
        lambda x, y: (x[0] != y[0]) == changes and abs(x[1] - y[1]) <= k <= x[1] + y[1],
    )


@given(selections.cases())
@settings(max_examples=150)
def test_each_total_is_the_sum_over_the_members(case):
    if not (names := case.members()):
        with pytest.raises(InputError, match="no configuration is left"):
            model_of(case)
        return
    m, blocks, terms = model_of(case), blocks_of(names), Counter()
    for name in names:
        found = selections.terms_of(tuple(sorted(oracle.subshells_of(name))))
        parity = selections.parity_of(oracle.occupations(name))
        terms.update({(parity, *term): count for term, count in found.items()})
    assert sorted(map(str, m)) == sorted(names)
    assert dict(m.blocks) == blocks
    assert {(parity, t.l, t.two_s): count for (parity, t), count in m.terms.items()} == terms
    even = sum(count for (parity, _), count in blocks.items() if parity == "even")
    assert m.table()[0][1:] == (
        len(names), sum(oracle.n_states(oracle.subshells_of(name)) for name in names),
        terms.total(), blocks.total(), even, blocks.total() - even, max(blocks.values()),
        lines_among(blocks, "E1"),
    )  # fmt: skip
    for multipole in ("M1", "E2", "M2", "E3", "M4"):
        assert m.count_lines(multipole) == lines_among(blocks, multipole)


@given(selections.cases(), st.sampled_from([(None, None), (1, None), (0.5, 2)]))
@settings(max_examples=40)
def test_array_lines_are_summed_array_by_array_within_the_range_of_j(case, js):
    low, high = js[0] or 0, js[1] or 99
    names = case.members()
    blocks = Counter({key: n for key, n in blocks_of(names).items() if low <= key[1] <= high})
    if not blocks or len(names) > 80:
        return
    m = model_of(case, min_j=js[0], max_j=js[1])
    for multipole, n_lines, n_array_lines in m.lines("E1,M1,E2"):
        each = [
            selections.array(a, b, multipole, lambda two_j: low <= two_j / 2 <= high)[0]
            for a, b in combinations_with_replacement(names, 2)
            if selections.is_array(a, b, multipole)
        ]
        assert (n_lines, n_array_lines) == (lines_among(blocks, multipole), sum(each))
        assert [row[3] for row in m.top(3, multipole)] == sorted(filter(None, each))[:-4:-1]


@given(selections.cases())
@settings(max_examples=12)
def test_add_stores_what_the_model_counted_and_the_views_agree(db, repo, case):
    if not (names := case.members()):
        return
    name, blocks = uuid.uuid4().hex, blocks_of(names)
    repo.add(list(map(str, case.specs)), name, **arguments(case))
    where = f"WHERE collection = '{name}'"
    assert {
        row[0] for row in raw(db, f"SELECT configuration FROM termdb_collections {where}")
    } == names
    rows = raw(db, f"SELECT parity, j, n_levels FROM termdb_blocks {where}")
    assert {(parity, j): count for parity, j, count in rows} == blocks
    (totals,) = model_of(case).table()
    assert raw(db, f"SELECT * FROM termdb_models {where}") == [(name, *totals[:5], totals[-1])]
    assert repo.model(name).table().rows == [totals]


@given(st.integers(1, 4).flatmap(lambda n: st.tuples(*[selections.specs(n, fac=False)] * 2)))
@settings(max_examples=60)
def test_lines_between_superconfigurations_are_summed_over_their_arrays(specs):
    if not any("*" in str(spec) for spec in specs):
        return
    both = {
        tuple(sorted(map(oracle.name_of, pair))) for pair in product(*(s.members() for s in specs))
    }
    for multipole in ("E1", "M1", "E2", "M2", "E3"):
        each = [selections.array(*p, multipole) for p in both if selections.is_array(*p, multipole)]
        found = termdb.lines(*map(str, specs), multipole)
        assert (found.n_lines, found.n_multiplets) == tuple(
            map(sum, zip((0, 0), *each, strict=True))
        )


@pytest.mark.parametrize(
    ("a", "b", "multipole", "lines"),
    [
        ("3d4", "3d3 4p", "M2", 2492),  # FAC's line lists.
        ("3d4", "3d3 4p", "E3", 2825),
        ("2*7 3*2", "2*6 3*3", "E1", 101_539),  # Summed array by array.
        ("3*4 4*1", "3*3 4*2", "E1", 26_225_748),
    ],
)
def test_known_numbers_of_lines(a, b, multipole, lines):
    assert termdb.count_lines(a, b, multipole) == termdb.count_lines(b, a, multipole) == lines


def test_neodymium_as_fac_lists_it_and_level_by_level():
    nd_iv = termdb.model(["4f3", "4f2 5d", "4f2 6s", "4f2 6p"])
    assert (nd_iv.n_levels, nd_iv.n_lines) == (241, 5784)
    nd_ii = termdb.model(ND_II)
    assert nd_ii.n_levels == 6888
    assert nd_ii.lines("E1,M2").rows[0] == ("E1", 3_958_977, 3_222_451)
    assert nd_ii.lines("M2")[0][2] is None


def test_numbers_of_csfs_from_runs_of_grasp():
    m = termdb.model(
        "[Kr] 4d9",
        Excitation(2, sources="4d", active="5s,5p,5d,5f,5g"),
        parity="same",
        max_j="21/2",
    )
    assert list(m.blocks.values()) == [830, 1513, 1940, 2061, 1929, 1597, 1194, 795, 475, 244, 111]
    excite = Excitation(2, active="6s,6p,4d,4f")
    for where, csfs in (((), 292), ("4f>=10", 43)):
        assert termdb.model("[Xe] 4f11 6s", excite, where, "same").blocks["odd", 9] == csfs
    m = termdb.model(MAGNESIUM, Excitation(2, 9, 6, "all"), parity="same", max_j=4)
    assert m.n_levels == 10_685_144


def test_numbers_of_csfs_from_the_manuals_of_ambit_and_atsp2k():
    m = termdb.model(
        ["3d5", "3d4 4s", "3d4 4p"], Excitation(2, active="7s,7p,7d,7f"), parity="even"
    )
    assert [m.blocks["even", j] for j in (0.5, "3/2", 2.5)] == [18540, 32798, 40060]
    m = termdb.model(["1s2 2s2 2p2", "1s2 2p4"], Excitation(2, 3, sources="all"), parity="even")
    assert [m.terms["even", term] for term in ("3P", "1D", "1S")] == [173, 134, 71]


def test_totals_of_any_size_are_exact_and_the_members_stream():
    m = termdb.model(["1*2 6*20 7*25", "1*2 6*20 7*25;7s>0"])
    assert m.n_states == comb(72, 20) * comb(98, 25)
    assert m.n_states == sum((2 * j + 1) * count for (_, j), count in m.blocks.items())
    assert [c.n_electrons for c in islice(m, 3)] == [47] * 3
    assert termdb.model("1000*6").n_states == comb(2 * 1000**2, 6)


def test_listed_configurations_past_two_to_the_63_are_summed_exactly():
    names = [" ".join(f"{n}s1" for n in range(first, first + 62)) for first in range(1, 6)]
    m = termdb.model(names)
    assert (m.n_states, m.n_levels) == (5 * 2**62, 5 * comb(62, 31))


def test_a_million_rydberg_states_are_counted_at_once(repo):
    added = repo.add("[Ne]", excite=Excitation(1, 1000), dry_run=True).added
    assert added == 1 + 2 * sum(range(3, 1001))


def test_work_past_the_limit_is_refused_before_it_starts():
    with pytest.raises(LimitError, match=r"would (take|need)"):
        termdb.model("[Xe]", Excitation(20, 1000, sources="all")).n_terms  # noqa: B018
    with pytest.raises(LimitError, match="would take"):
        termdb.lines("12*100 13*1", "12*99 13*2")
    m = termdb.model(MAGNESIUM, Excitation(4, 12, sources="all"))
    with pytest.raises(LimitError, match="force=True"):
        m.top(1)
    with pytest.warns(termdb.TermdbWarning, match="left empty"):
        assert m.lines().rows == [("E1", m.n_lines, None)]


def test_many_unlike_references_are_refused_by_what_is_too_large(repo):
    with pytest.raises(LimitError, match=r"20 references .* steps"):
        termdb.model("20*100", Excitation(20, 30))
    references = list(termdb.parse("1*2 2*7 3*8 4*3 5*2").names())[::40]
    with pytest.raises(LimitError, match=r"at least [\d,]+ configurations"):
        repo.add(references, excite=Excitation(4, 12, sources="all"), dry_run=True)
