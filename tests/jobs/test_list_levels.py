"""A file's levels in the form that is stored and compared. No database takes part."""

import json
from pathlib import Path

import pytest

from termdb.formats.options import ReadOptions
from termdb.jobs.load.reading import read_levels
from tests.formats.samples import CHIANTI_7, RLEVELS

EV = 8065.543937


def read(text, name="o_iii.csv", origin=None, **options):
    Path(name).write_text(text, encoding="utf-8")
    found = read_levels(name, options=ReadOptions(**options), origin=origin)
    (levels,) = found.by_ion.values()
    return levels, " ".join(found.notes)


def one_level(headings, cells, **options):
    (level,), _ = read(f"configuration;term;J;{headings}\n2p2;3P;1;{cells}\n", **options)
    return level


@pytest.mark.parametrize(
    ("headings", "cells", "energy_cm"),
    [
        ("E (cm-1)", "113.178", 113.178),
        ("E (cm^-1)", "113.178", 113.178),
        ("E (1/cm)", "113.178", 113.178),
        ("E (eV)", "2", 2 * EV),
        ("E (meV)", "2000", 2 * EV),
        ("E (Ry)", "0.5", 54868.65784),
        ("E (hartree)", "0.25", 54868.65784),
        ("E (kK)", "1.5", 1500),
        ("E (GHz)", "29.9792458", 1),
        ("E (MHz)", "29979.2458", 1),
        ("E (J)", "1.602176634e-19", EV),
        ("E", "2 eV", 2 * EV),
        ("E", "4 1/cm", 4),
        ("E", "4 cm^{-1}", 4),
        ("E", "29.9792458 GHz", 1),
        ("E;Unit", "2;eV", 2 * EV),
        ("E", "2", None),
        ("E (K)", "2", None),
    ],
)
def test_the_energy_is_converted_from_a_unit_in_the_heading_the_cell_or_a_column(
    headings, cells, energy_cm
):
    assert one_level(headings, cells).energy_cm == pytest.approx(energy_cm)


def test_a_given_unit_yields_to_the_cell_and_a_missing_one_is_noted():
    assert one_level("E", "2", unit="eV").energy_cm == 2 * EV
    assert one_level("E", "2 cm-1", unit="eV").energy_cm == 2
    assert "1 row with no unit" in read("configuration,J,E\n2p2,1,2\n")[1]
    one_line = "conf_i,J_i,Ei,conf_k,J_k,Ek\n2p2,0,0,2p 3s,1,33\n"
    assert "1 row with no unit" in read(one_line)[1]


@pytest.mark.parametrize(
    ("energy", "own_cell", "expected"),
    [
        ("8.21(3)", "", (8.21, 0.03)),
        ("12 345.678 9(12)", "", (12345.6789, 0.0012)),
        ("8210(30)", "", (8210, 30)),
        ("123.4(1.2)", "", (123.4, 1.2)),
        ("1.234(5)e3", "", (1234, 5)),
        ("8,21(3)", "", (8.21, 0.03)),
        ("[8.21(3)]+x", "", (8.21, 0.03)),
        ("200 ± 4%", "", (200, 8)),
        ("3.5 ± 0.2", "", (3.5, 0.2)),
        ("3,5+/-0,2", "", (3.5, 0.2)),
        ("3.5e3 ± 2e1", "", (3500, 20)),
        ("3.50", "0.2", (3.5, 0.2)),
        ("3.50", "±2", (3.5, 2)),
        ("3.50", "(2)", (3.5, 0.02)),
        ("3,50", "1,250", (3.5, 1.25)),
        ("3.50", "29.9792458 GHz", (3.5, 1)),
        ("3.50", "0", (3.5, 0)),
        ("3.50", "<0.1", (3.5, None)),
        ("3.50", "2%", (3.5, None)),
        ("3.50", "", (3.5, None)),
    ],
)
def test_the_uncertainty_stands_in_the_energy_or_in_its_own_cell(energy, own_cell, expected):
    level = one_level("E (cm-1);Uncertainty", f"{energy};{own_cell}")
    assert (level.energy_cm, level.uncertainty_cm) == pytest.approx(expected)
    assert level.uncertainty_text == (own_cell or None)


@pytest.mark.parametrize(
    ("energy", "origin", "offset", "doubtful"),
    [
        ("12.5", None, None, 0),
        ("[12.5]", "derived", None, 0),
        ("(12.5)?", "calculated", None, 1),
        ("12.5(3)", None, None, 0),
        ("[12.5]+x", "derived", "x", 0),
        ("12.+e?", None, "e", 1),
        ("12.5+Δ", None, "Δ", 0),
        ("δ + 12.5", None, "δ", 0),
        ("12.5 − x", None, "-x", 0),
        ("12.5+x+y", None, "x+y", 0),
        ("12.5 cm-1", None, None, 0),
        ("y+4", None, "y", 0),
        ("x", None, "x", 0),
    ],
)
def test_the_marks_of_an_energy_are_read_as_at_nist(energy, origin, offset, doubtful):
    level = one_level("E (eV)", energy)
    assert (level.origin, level.unknown_offset, level.doubtful) == (origin, offset, doubtful)
    assert one_level("E (eV)", energy, origin="observed").origin == (origin or "observed")


def test_a_format_says_where_its_energies_come_from():
    chianti, _ = read(CHIANTI_7, "si_2.elvlc", origin="derived")
    assert [level.origin for level in chianti] == ["observed", "observed", "calculated"]
    assert {level.origin for level in read(RLEVELS, "c_i.txt")[0]} == {"calculated"}
    nist = "2s2.2p2 | 3P | 0 |  0.0 | L1\n        |    | 1 | [113] | L1\n"
    assert [level.origin for level in read(nist, reader="nist")[0]] == ["observed", "derived"]


@pytest.mark.parametrize(
    ("parentage", "term", "expected"),
    [
        ("2s2 2p 3s", "3P", ("2s2.2p.3s", "3P*", "odd")),
        ("2s2.2p.(2P*).3s", "z 3P*", ("2s2.2p.(2P*).3s", "3P*", "odd")),
        ("2s² 2p(²P)3s", "³P°", ("2s2.2p.(2P*).3s", "3P*", "odd")),
        ("2s 2p2(4P)3p", "3P", ("2s.2p2.(4P).3p", "3P*", "odd")),
        ("2s 2p(3P)3s 3p(3P)", "3P", ("2s.2p.(3P*).3s.3p.(3P*)", "3P", "even")),
        ("2s2.2p.(2P*<3/2>).4f", "2[3/2]", ("2s2.2p.(2P*<3/2>).4f", "2[3/2]", "even")),
        ("2s2 2p2", "3P*", ("2s2.2p2", "3P*", "even")),
        ("2s2 2p 3s", "12*", ("2s2.2p.3s", None, "odd")),
        ("nd", "3P*", (None, "3P*", "odd")),
    ],
)
def test_the_label_is_written_as_labels_writes_it(parentage, term, expected):
    table = f"configuration;term;J\n2s2 2p2;1D;2\n{parentage};{term};1\n"
    level = read(table)[0][1]
    assert (level.standard_parentage, level.standard_term, level.parity) == expected
    assert (level.parentage, level.term) == (parentage, term)


def test_the_other_cells_are_kept_by_heading():
    level = one_level("E (eV);Landé g;Notes", '2;1.501;a "blend"')
    assert json.loads(level.extra) == {"Landé g": "1.501", "Notes": 'a "blend"'}


def test_a_level_with_no_configuration_takes_its_parity_from_a_column():
    rows = ["2p 3s,3P*,1,1,even", "?,,2,2,odd", "?,,2,3,+", "?,3D,2,4,O", "?,,2,5,1"]
    levels, _ = read("\n".join(["Configuration,Term,J,E (eV),Parity", *rows]))
    assert [level.parity for level in levels] == ["odd", "odd", "even", "odd", None]
    assert levels[3].standard_term == "3D*"


def test_a_fault_of_both_levels_in_a_row_is_reported_once():
    Path("o_iii.csv").write_text("conf_i,J_i,conf_k,J_k\n2p2,0,2p 3s,1\n2p9,1,2p9,2\n")
    assert len(read_levels("o_iii.csv").problems) == 1


def test_an_origin_that_the_file_overrules_everywhere_is_noted():
    assert "its energies are calculated" in read(RLEVELS, "c_i.txt", origin="observed")[1]
    assert "origin" not in read(RLEVELS, "c_i.txt", origin="calculated")[1]
    assert "origin" not in read("conf,J,E (eV)\n2p2,0,[1]\n2p2,1,2\n", origin="observed")[1]
