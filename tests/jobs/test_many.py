"""`compute_many` and `lines_many`: a column in, and a row for each entry out."""

from itertools import product
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termdb
from termdb import compute_many, lines_many
from termdb.notation import transitions
from tests import oracle

NAMES = ["3d2", "4s.3d", "2p6", "3d2", "[He] 2s"]


def column(table, name):
    return [row[name] for row in table.to_dicts()]


@settings(max_examples=25)
@given(st.lists(oracle.subshell_lists(1000), max_size=5))
def test_the_rows_count_determinants(cases):
    rows = compute_many(map(oracle.spell, cases)).to_dicts()
    for case, row in zip(cases, rows, strict=True):
        terms = oracle.terms(case)
        two_s, l = max((two_s, l) for l, two_s in terms)
        assert row["configuration"] == oracle.spell(case)
        assert row["n_electrons"] == sum(n for _, n in case)
        assert row["parity"] == ("even", "odd")[sum(l * n for l, n in case) % 2]
        assert row["n_states"] == oracle.n_states(case)
        assert row["n_terms"] == sum(terms.values())
        assert row["n_levels"] == sum(oracle.levels(case).values())
        assert row["hund_term"] == f"{two_s + 1}{oracle.LETTERS[l].upper()}"
        assert row["kappa2_j"] == float(oracle.moment(case, 2, 0) + oracle.moment(case, 0, 2))


def test_the_rows_are_those_of_the_view_and_of_compute(repo):
    names = [*termdb.parse("3*3 4*2").names(), "1s0", "p2 p2", "21z41", "9l17 10l17 11l17"]
    repo.add(names)
    table, stored = compute_many(names), repo.view("configurations")
    assert table.columns == stored.columns and sorted(table) == sorted(stored)
    assert table.rows == [termdb.compute(name).table()[0] for name in names]
    assert column(table, "n_states")[-2:] == [comb(82, 41), comb(34, 17) ** 3]


KINDS = {
    "tuple": tuple,
    "generator": lambda names: (name for name in names),
    "array": np.array,
    "objects": lambda names: np.array(names, object),
    "NumPy's text": lambda names: list(np.array(names)),
    "Series": pd.Series,
    "categories": lambda names: pd.Series(names, dtype="category"),
    "Index": pd.Index,
    "values": lambda names: pd.Series(map(termdb.parse, names)),
    "statistics": lambda names: list(map(termdb.compute, names)),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_any_iterable_gives_a_row_for_each_entry_in_order(kind):
    table = compute_many(kind(NAMES))
    assert column(table, "configuration") == ["3d2", "3d1 4s1", "2p6", "3d2", "1s2 2s1"]
    assert {type(name) for name in column(table, "configuration")} == {str}
    assert column(table, "n_levels") == [9, 4, 1, 9, 1]
    assert column(lines_many(kind(["2s", "2p"]), kind(["2p", "3d"])), "n_lines") == [2, 3]
    assert len(compute_many(kind([]))) == len(lines_many(kind([]), kind([]))) == 0


def test_a_filtered_frame_gets_its_own_rows_back():
    frame = pd.DataFrame({"name": NAMES, "upper": "3d1 4p1"}).iloc[[3, 1]]
    frame["n_levels"] = compute_many(frame.name).to_pandas().n_levels
    frame["n_lines"] = lines_many("3d2", frame.upper).to_pandas().n_lines
    assert frame.n_levels.to_dict() == {3: 9, 1: 4}
    assert set(frame.n_lines) == {oracle.lines([(2, 2)], [(2, 1), (1, 1)], 1)[0]}
    twice = pd.Series(["2p", "2p2"], index=["x", "x"])
    assert compute_many(twice).to_pandas().n_levels.tolist() == [2, 5]


def test_one_entry_is_one_row_and_a_parsed_set_is_its_members():
    for one in ("3d6 4s", termdb.parse("3d6 4s"), np.str_("3d6 4s"), np.array("3d6 4s")):
        assert column(compute_many(one), "configuration") == ["3d6 4s1"]
    assert column(compute_many([termdb.ion("H")]), "configuration") == ["1s1"]
    assert column(compute_many(["2*2", "2p"]), "n_states") == [comb(8, 2), 6]
    for members in (termdb.parse("2*2"), termdb.model("2*2")):
        assert sorted(column(compute_many(members), "n_states")) == [1, 12, 15]
    with pytest.raises(termdb.LimitError, match="past the limit of 5,000,000"):
        compute_many(termdb.parse("5*9 6*9 7*9"))


@pytest.mark.parametrize(
    ("entries", "kind", "words"),
    [
        (["3d2", "3d11"], termdb.NotationError, "^position 1: 3d11 has too many electrons"),
        (["3d2", "3d2", "1001s"], termdb.LimitError, "^position 2: .*past the limit"),
        (["3d2 3d1"], termdb.NotationError, "^position 0: .*twice"),
        (["3d2", ""], termdb.NotationError, "^position 1: there is no configuration"),
        (["3d2", None], termdb.InputError, "^position 1: the entry is missing"),
        (pd.Series(["3d2", None], ["Ti", "V"]), termdb.InputError, r"1 \(index V\): .* missing"),
        (pd.Series(["3d2", None], dtype="string"), termdb.InputError, "^position 1: .* missing"),
        (["3d2", 7], termdb.InputError, "^position 1: a configuration is text .* not 7"),
        ([["3d2"]], termdb.InputError, "^position 0: a configuration is text"),
        (7, termdb.InputError, "is text .* not 7"),
        (b"3d2", termdb.InputError, "not b'3d2'"),
        (pd.DataFrame({"2p": ["3d2"]}), termdb.InputError, "one column .* 1 × 1"),
    ],
)
def test_a_bad_entry_is_named_with_its_position(entries, kind, words):
    with pytest.raises(kind, match=words):
        compute_many(entries)


def test_many_bad_entries_are_reported_together_and_briefly():
    with pytest.raises(termdb.InputError) as caught:
        compute_many(["2p", "2p7"] * 500)
    head, *listed, rest = str(caught.value).splitlines()
    assert head.startswith("500 entries") and rest == "  and 480 more"
    assert [line.split(":")[0] for line in listed] == [f"  position {i}" for i in range(1, 40, 2)]


def test_a_note_is_given_once_with_its_first_position():
    with pytest.warns(termdb.TermdbWarning) as caught:
        assert column(compute_many(["2p", "3d2 3F", "3d2 3F"]), "n_levels") == [2, 9, 9]
    (note,) = caught
    assert str(note.message).startswith("position 1: 3F is read as a term label")
    assert note.filename == __file__


@pytest.mark.parametrize(("multipole", "odd"), [("E1", 1), ("M1", 0), ("E2", 0), ("M2", 1)])
def test_the_lines_are_those_counted_pair_by_pair(multipole, odd):
    pairs = list(product(termdb.parse("3*2").names(), repeat=2))
    table = lines_many(*zip(*pairs, strict=True), multipole)
    for (a, b), row in zip(pairs, table, strict=True):
        x, y = oracle.subshells_of(a), oracle.subshells_of(b)
        allowed = sum(l * n for l, n in x + y) % 2 == odd
        right = oracle.lines(x, None if a == b else y, int(multipole[1])) if allowed else (0, 0)
        assert {*row[:2]} == {a, b} and row[2:5] == (multipole, *right)


@pytest.mark.parametrize("bits", [2_000, 5])
@pytest.mark.parametrize("multipole", ["E1", "E2"])
def test_the_rows_are_those_of_lines_in_either_order(multipole, bits, monkeypatch):
    monkeypatch.setattr(transitions, "_MOST_BITS", bits)
    names = [*termdb.parse("2*2 3*1").names(), "p1 p1 d1", "p1 p1 p1", "p2 p1", "p2 s1"]
    pairs = [*product(names, repeat=2), ("2*2 3*1", "2*1 3*2"), ("2p3", "2*2 3*1")]
    pairs.append(("9l17 10l17 11l17", "9l17 10l17 11l16 11m1"))
    table = lines_many(*zip(*pairs, strict=True), multipole)
    assert table.rows == [termdb.lines(a, b, multipole).table()[0] for a, b in pairs]


def test_the_rows_are_those_of_the_view(repo):
    repo.add("3*3 4*1")
    repo.arrays()
    stored = repo.view("arrays")
    frame = stored.to_pandas()
    assert lines_many(frame.configuration_a, frame.configuration_b) == stored
    assert lines_many(frame.configuration_b, frame.configuration_a) == stored


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        (["2s", "2s"], ["2p", "2p9"], "^position 1 of b: 2p9"),
        ("2s3", ["2p"], "^a: 2s3"),
        (["2s", "2s"], ["2p", "2p2"], "^position 1: 2s1 has 1 electron and 2p2 has 2"),
        (["2s", "2s"], ["2p"], "a has 2 entries and b has 1"),
        (["?", "2s"], ["2p", "2p2"], r"(?s)2 entries.*position 0 of a.*position 1: 2s1"),
    ],
)
def test_a_bad_pair_is_named_with_its_position(a, b, words):
    with pytest.raises(termdb.InputError, match=words):
        lines_many(a, b)
