from collections import ChainMap
from itertools import islice, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb import Excitation, InputError, LimitError
from termdb.selection.plan import make_plan
from tests import oracle
from tests.helpers import base_counts


def by_brute_force(shells):
    """Return the names of all configurations with the given number of electrons in each shell."""
    fillings_by_shell = []
    for n, electrons in shells.items():
        fillings = []
        for occupations in product(*(range(4 * l + 3) for l in range(n))):
            if sum(occupations) == electrons:
                fillings.append({(n, l): count for l, count in enumerate(occupations)})
        fillings_by_shell.append(fillings)
    return {oracle.name_of(dict(ChainMap(*parts))) for parts in product(*fillings_by_shell)}


@given(st.integers(1, 8), st.integers(0, 18), st.integers(0, 32))
@settings(max_examples=25)
def test_a_superconfiguration_has_every_filling_once(two, three, four):
    spec = termdb.parse(f"2*{two} 3*{three} 4*{four}")
    names = list(spec.names())
    assert sorted(names) == sorted(by_brute_force({2: two, 3: three, 4: four}))
    assert spec.count() == len(names)


def test_expansion_is_lazy():
    spec = termdb.parse("1s2 10*30 11*30")
    assert spec.count() > 10**14
    assert [c.n_electrons for c in islice(spec, 3)] == [62] * 3


def test_the_standard_job_has_the_stated_size():
    members = list(termdb.parse("1*2 2*7 3*8 4*3 5*2 6*1"))
    assert (len(members), len({c.pattern for c in members})) == (71_820, 18_039)


def test_overlapping_specs_give_no_name_twice():
    specs = ["2*7 3*1", "2s2 2p5 3*1", "2*7 3p1", "2s1 2p6 3d1", "2*7 3*1"]
    assert sorted(make_plan(map(termdb.parse, specs)).names()) == sorted(
        by_brute_force({2: 7, 3: 1})
    )


def test_the_bound_on_rows_is_a_close_one(tmp_path):
    path = tmp_path / "rows.sqlite"
    with termdb.connect(path) as repo:
        bound = repo.add("2*7 3*15 4*2", dry_run=True).rows
        repo.add("2*7 3*15 4*2")
    assert 0.7 * bound < sum(base_counts(path).values()) <= bound


def by_single_moves(name, moves, max_n, max_l, sources):
    """Return the names that are reached by moving one electron at a time, `moves` times."""
    found = {name}
    for _ in range(moves):
        for held in map(oracle.occupations, list(found)):
            targets = [(n, l) for n in range(1, max_n + 1) for l in range(min(n, max_l + 1))]
            for start, end in product(sources, targets):
                if start != end and held.get(start) and held.get(end, 0) < 4 * end[1] + 2:
                    found.add(
                        oracle.name_of(held | {start: held[start] - 1, end: held.get(end, 0) + 1})
                    )
    return found


@pytest.mark.parametrize(
    ("name", "moves", "max_n", "max_l", "written", "sources"),
    [
        pytest.param("1s2 2s2 2p6", 1, 3, None, None, [(2, 0), (2, 1)], id="closed outer shell"),
        pytest.param("1s2 2s2 2p3", 2, 4, 2, None, [(2, 0), (2, 1)], id="highest l"),
        pytest.param("1s1 2s2 3p2", 3, 3, None, None, [(1, 0), (3, 1)], id="open inner subshell"),
        pytest.param("1s2 2s2 2p1", 2, 3, 1, "1s 2p", [(1, 0), (2, 1)], id="named sources"),
        pytest.param("1s2 5g1", 1, 3, None, None, [(5, 4)], id="reference above the highest n"),
    ],
)
def test_excitations_are_what_single_moves_reach(name, moves, max_n, max_l, written, sources):
    excitation = Excitation(moves, max_n, max_l, written)
    names = termdb.excite(name, excitation)
    expected = by_single_moves(name, moves, max_n, max_n if max_l is None else max_l, sources)
    assert sorted(names) == sorted(expected)
    assert excitation.count(termdb.parse(name)) == len(expected)


def test_an_unwritten_core_receives_no_electrons_unless_asked():
    with pytest.warns(termdb.TermdbWarning, match="taken as closed"):
        assert len(termdb.excite("2s2 2p6", Excitation(1, 3))) == 7
    assert termdb.excite("2p1", Excitation(1, 2, min_n=1)) == ["2p1", "1s1", "2s1"]


def test_impossible_excitations_are_refused():
    with pytest.raises(InputError, match="4f"):
        termdb.excite("1s2", Excitation(1, 3, sources="4f"))
    with pytest.raises(InputError, match="no principal numbers"):
        termdb.excite("d2", Excitation(1, 3))
    with pytest.raises(LimitError, match="5,000,000"):
        termdb.excite("[Ne]", Excitation(4, 60))
