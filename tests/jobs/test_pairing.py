"""Which levels `compare` pairs, and what it calls the evidence."""

import random
from itertools import combinations
from pathlib import Path

import pytest

import termdb
from termdb.jobs.compare.alignment import align

EV = 8065.543937


def write(name, rows, unit="cm-1"):
    """Write rows of configuration, term, J and energy. The first is on line 2."""
    lines = [f"Configuration\tTerm\tJ\tEnergy ({unit})"]
    lines += ["\t".join(map(str, row)) for row in rows]
    Path(name).write_text("\n".join(lines) + "\n")
    return name


def compare(rows_a, rows_b, ion):
    return termdb.compare(write("a.tsv", rows_a), write("b.tsv", rows_b), ion)


def paired(rows_a, rows_b, ion):
    """Return the evidence for each pair, by the positions of its rows."""
    found = {}
    for row in compare(rows_a, rows_b, ion).table().to_dicts():
        if row["matched_by"]:
            found[row["line_a"] - 2, row["line_b"] - 2] = row["matched_by"]
    return found


def test_labels_pair_levels_whose_energies_are_in_another_order():
    a = [("2p2", "3P", 2, 300), ("2p2", "1D", 2, 20000)]
    b = [("2p2", "1D", 2, 250), ("2p2", "3P", 2, 21000)]
    assert paired(a, b, "O III") == {(0, 1): "label", (1, 0): "label"}
    assert compare(a, b, "O III").notes == [
        "O III: label and energy order disagree in 2 pairs: levels of one configuration and J lie "
        "in another order in A than in B (lines 2, 3 of A; lines 3, 2 of B)"
    ]


def test_cores_parity_marks_and_letters_need_not_be_written_alike():
    a = [("3d6.(5D).4p", "z 4D*", "7/2", 44000), ("3d6.(3P2).4p", "y 4D*", "7/2", 62000)]
    b = [("[Ar] 3d6(3P2)4p", "4D", 3.5, 40000), ("3s2 3p6 3d6(5D) 4p", "4D", 3.5, 70000)]
    assert paired(a, b, "Fe II") == {(0, 1): "label", (1, 0): "label"}


def test_a_label_that_fits_two_levels_is_not_certain():
    a = [("3d6.4p", "4D*", "7/2", 61000)]
    b = [("3d6.(5D).4p", "4D*", "7/2", 44000), ("3d6.(3P2).4p", "4D*", "7/2", 62000)]
    assert paired(a, b, "Fe II") == {(0, 1): "energy"}
    assert paired(b, a, "Fe II") == {(1, 0): "energy"}


def test_a_repeated_term_alone_does_not_make_distant_levels_a_certain_pair():
    # 2s 2p 3s has two 2P terms, and each list may hold another.
    b = [("2s.2p.(3P*).3s", "2P*", "1/2", 177775)]
    assert paired([("2s.2p.3s", "2P*", "1/2", 222901)], b, "C II") == {(0, 0): "energy"}
    assert paired([("2s.2p.3s", "2P*", "1/2", 178900)], b, "C II") == {(0, 0): "label"}
    assert paired([("2s.2p.(3P*).3s", "2P*", "1/2", 222901)], b, "C II") == {(0, 0): "label"}


def test_parents_are_compared_only_where_they_belong_to_the_same_electrons():
    a = [("3d6.(5D).4s.4p.(3P*)", "5D*", 4, 26000), ("3d6.(3D).4s.4p.(3P*)", "5D*", 4, 50000)]
    b = [("3d6.(3D).4s.(4D).4p", "5D*", 4, 20000), ("3d6.(5D).4s.(6D).4p", "5D*", 4, 60000)]
    assert paired(a, b, "Fe I") == {(0, 1): "label", (1, 0): "label"}


def test_the_order_decides_a_repeated_term_only_if_both_lists_have_all_of_it():
    # 3d3 has two 2D terms, and 3d4 4s has four 2D terms.
    a = [("3d3", "2D", "3/2", 20000), ("3d3", "2D", "3/2", 50000)]
    b = [("3d3", "2D1", "3/2", 90000), ("3d3", "2D2", "3/2", 49000)]
    assert paired(a, b, "Cr IV") == {(0, 1): "order", (1, 0): "order"}
    a = [("3d4.4s", "2D", "3/2", 20000), ("3d4.4s", "2D", "3/2", 50000)]
    b = [("3d4.4s", "2D", "3/2", 52000), ("3d4.4s", "2D", "3/2", 22000)]
    assert paired(a, b, "Cr II") == {(0, 1): "energy", (1, 0): "energy"}


def test_the_order_pairs_across_couplings_if_no_level_is_missing():
    in_ls = [("2p5.3s", "3P*", 1, 134400), ("2p5.3s", "1P*", 1, 135900)]
    in_jk = [
        ("2p5.(2P*<1/2>).3s", "2[1/2]*", 1, 137000),
        ("2p5.(2P*<3/2>).3s", "2[3/2]*", 1, 135800),
    ]
    assert paired(in_ls, in_jk, "Ne I") == {(0, 1): "order", (1, 0): "order"}
    assert paired(in_ls[1:], in_jk, "Ne I") == {(0, 1): "energy"}
    assert paired(in_ls[:1], in_jk[:1], "Ne I") == {(0, 0): "energy"}


def test_a_label_in_j1j2_coupling_names_the_same_level_as_its_jj_form():
    a = [("2p5.(2P*<3/2>).3s", "(3/2,1/2)*", 1, 100), ("2p5.(2P*<1/2>).3s", "(1/2,1/2)*", 1, 900)]
    b = [("2p<1/2>.2p4<3/2>.3s", "", 1, 100)]
    assert paired(a, b, "Fe XVII") == {(1, 0): "label"}


@pytest.mark.parametrize("energies", [(500, 500), (500, "900+x"), ("500+y", "900+x")])
def test_energies_that_have_no_order_make_no_certain_pair(energies):
    a = [("2p5.3s", "3P*", 1, energies[0]), ("2p5.3s", "1P*", 1, energies[1])]
    b = [("2p5.3s", "", 1, 500), ("2p5.3s", "", 1, 900)]
    assert list(paired(a, b, "Ne I").values()) == ["energy", "energy"]


def test_a_list_with_too_many_levels_is_not_complete():
    a = [("2p5.3s", "", 1, energy) for energy in (100, 500, 900)]
    assert set(paired(a, a, "Ne I").values()) == {"energy"}


def test_terms_that_differ_are_paired_only_at_nearly_the_same_energy():
    a = [("2p5.3s", "3P*", 1, 134400)]
    assert paired(a, [("2p5.3s", "1P*", 1, 134500)], "Ne I") == {(0, 0): "energy"}
    assert paired(a, [("2p5.3s", "1P*", 1, 150000)], "Ne I") == {}


def test_the_shift_of_a_configuration_is_subtracted_before_guessing():
    # B lies 1,000 higher, as the only level of J = 3 shows.
    a = [("2p5.3p", "", 3, 10000), ("2p5.3p", "", 1, 11000)]
    b = [("2p5.3p", "", 3, 11000), ("2p5.3p", "", 1, 11000), ("2p5.3p", "", 1, 12100)]
    assert paired(a, b, "Ne I") == {(0, 0): "order", (1, 2): "energy"}


def test_a_missing_level_does_not_push_accurate_levels_on_to_their_neighbours():
    a = [("3d6.4p", "", "5/2", energy) for energy in (1000.0, 2000.1, 3000.2)]
    b = [("3d6.4p", "", "5/2", energy) for energy in (2000.0, 3000.0, 4000.0)]
    assert paired(a, b, "Fe II") == {(1, 0): "energy", (2, 1): "energy"}


def test_a_label_needs_no_energy_and_no_j():
    a = [("2p2", "3P", 2, ""), ("2p2", "1D", "", 20000), ("2p2", "1S", 0, 43000)]
    b = [("2p2", "3P", 2, 300), ("2p2", "1D", "", 20100)]
    rows = compare(a, b, "O III").table().to_dicts()
    assert [(row["j"], row["difference"], row["matched_by"]) for row in rows] == [
        (2, None, "label"),
        (None, 100, "label"),
        (0, None, None),
    ]


def test_a_level_with_no_configuration_pairs_only_with_an_energy_that_coincides():
    a = [("2p2", "3P", 2, 306.2), ("2p2", "1D", 2, 20273.3), ("2p2", "1S", 0, 43185.7)]
    b = [("?", "", 2, 20273.4), ("?", "", 1, 43185.7), ("?", "", 2, 9000)]
    assert paired(a, b, "O III") == {(1, 0): "energy"}


def test_an_unknown_offset_on_one_side_gives_no_difference():
    a = [("2s.2p3", "5S*", 2, "60000+x"), ("2s.2p3", "3S*", 1, "190000+x")]
    b = [("2s.2p3", "5S*", 2, 60300), ("2s.2p3", "3S*", 1, "190001+x")]
    comparison = compare(a, b, "O III")
    assert [pair.difference for pair in comparison.pairs["O III"]] == [None, 1]
    assert "no difference is given for 1 pair" in comparison.notes[0]


def awkward_levels(draw):
    """Return levels with degenerate energies, repeated labels, and parts that are left out."""
    rows = []
    for coupling in ("ls", "jk", "jj"):
        for label in draw.sample(list(termdb.labels("3d6 4f", coupling)), 40):
            rows.append([label.parentage, label.term, label.j, 1000 * draw.randrange(1, 30)])
    for row in draw.sample(rows, 30):
        rows.append([*row[:3], 1000 * draw.randrange(30, 10**5)])
    for row in draw.sample(rows, 60):
        part, blank = draw.choice([(0, "3d6.4f"), (0, "?"), (1, "?"), (2, "?"), (3, "")])
        row[part] = blank
    return rows


@pytest.mark.parametrize("seed", range(8))
def test_a_list_pairs_completely_with_itself_in_another_unit_and_order(seed):
    draw = random.Random(seed)
    rows = awkward_levels(draw)
    in_ev = [[*row[:3], row[3] and repr(row[3] / EV)] for row in rows]
    draw.shuffle(in_ev)
    comparison = termdb.compare(write("a.tsv", rows), write("b.tsv", in_ev, "eV"), "Fe II")
    pairs = comparison.pairs["Fe II"]
    assert len(pairs) > 140
    for pair in pairs:
        assert pair.a and pair.b
        assert (pair.a.parentage, pair.a.term) == (pair.b.parentage, pair.b.term)
        assert pair.difference == (None if pair.a.energy is None else 0)
    assert not [note for note in comparison.notes if note.startswith("Fe II")]


@pytest.mark.parametrize("seed", range(8))
def test_every_level_is_in_exactly_one_row(seed):
    draw = random.Random(seed)
    lists = [awkward_levels(draw), awkward_levels(draw)]
    for rows in lists:
        for number, row in enumerate(rows):
            row[3] = 100 * number + draw.randrange(100)  # No row is a repeat of another.
    table = compare(*lists, "Fe II").table().to_dicts()
    for column, rows in zip(("line_a", "line_b"), lists, strict=True):
        lines = sorted(row[column] for row in table if row[column])
        assert lines == list(range(2, len(rows) + 2))


@pytest.mark.parametrize("seed", range(200))
def test_the_alignment_has_the_smallest_total_difference(seed):
    draw = random.Random(seed)
    # Half a unit apart and never more than 20, so that no two energies coincide.
    shorter = sorted(draw.randrange(20) for _ in range(draw.randint(2, 5)))
    longer = sorted(draw.randrange(20) + 0.5 for _ in range(draw.randint(5, 9)))

    def total(partners):
        return sum(abs(b - a) for a, b in zip(shorter, partners, strict=True))

    smallest = min(map(total, combinations(longer, len(shorter))))
    assert total([longer[b] for _, b in align(shorter, longer)]) == smallest
    assert total([longer[a] for a, _ in align(longer, shorter)]) == smallest
