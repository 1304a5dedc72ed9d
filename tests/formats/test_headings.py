"""NIST's tables with other columns, isotopes, and the headings and spellings that people use."""

import pytest

import termdb
from termdb.formats.listing import read_file
from tests.formats.samples import levels
from tests.helpers import raw


@pytest.mark.parametrize(
    "header",
    ["conf,LS,j_val,E", "cfg,SLP,Jtot,Elev", "Config,Terms,J-value,ENIST (eV)"],
)
def test_other_headings_have_their_roles(header, write):
    (entry,) = read_file(write(f"{header}\n2p4,3P,1,0.02\n")).entries
    assert (entry.term_text, entry.two_js, entry.energy) == ("3P", (2,), "0.02")


@pytest.mark.parametrize(
    ("columns", "cells", "term"), [("LS,Term", "yes,3P", "3P"), ("LS,Ref", "98,a", "")]
)
def test_a_column_headed_ls_need_not_hold_the_terms(columns, cells, term, write):
    (entry,) = read_file(write(f"Configuration,J,{columns}\n2p4,1,{cells}\n")).entries
    assert entry.term_text == term and "LS" in entry.extra


@pytest.mark.parametrize("heading", ["Eion (eV)", "EA (eV)", "E_diff (cm-1)", "EM1 (s-1)"])
def test_other_quantities_are_not_taken_for_the_energy(heading, write):
    (entry,) = read_file(write(f"Configuration,J,{heading}\n2p4,2,13.6\n")).entries
    assert (entry.energy, entry.extra) == ("", {heading: "13.6"})


def test_units_and_cds_uncertainties_are_read_from_viziers_text(write):
    text = "#Title: O I\n\nConf\tJ\tEobs\te_Eobs\tA\n \t \tcm-1\tcm-1\ts-1\n----\t-\t---\t---\t-\n2p4\t1\t158.3\t0.1\t5\n"
    listing = read_file(write(text))
    (entry,) = listing.entries
    assert (entry.unit, entry.uncertainty, entry.origin) == ("cm-1", "0.1", "observed")
    assert not listing.skipped


@pytest.mark.parametrize(
    ("j", "two_js"), [("2-4", (4, 6, 8)), ("3/2–7/2", (3, 5, 7)), ("0.5 to 1.5", (1, 3))]
)
def test_a_range_of_j_is_several_levels(j, two_js, write):
    path = write(f"Configuration,J\n4f2,{j}\n")
    assert read_file(path).entries[0].two_js == two_js and "range=one" in read_file(path).notes[0]
    assert read_file(path, reader="range=one").skipped[0].reason == "J is one of several"


@pytest.mark.parametrize("j", ["3-2", "01-02", "1-5/2", "1-2026"])
def test_what_is_no_range_of_j_is_refused(j, write):
    assert read_file(write(f"Configuration,J\n4f2,{j}\n")).problems


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("3d^6^4s^2^", "3d6 4s2"),
        ("3d^6^(^5^D)4s4p(^3^P^o^)", "3d6 4s1 4p1"),
        ("2p^5^(^2^P^o^_3/2_)3s", "2p5 3s1"),
        ("2s_2p3", "2s1 2p3"),
        ("3d6_(5D)_4s", "3d6 4s1"),
    ],
)
def test_cds_markup_and_underscores_are_read(text, canonical, write):
    assert str(read_file(write(f"Configuration\tJ\n{text}\t2\n")).entries[0].spec) == canonical


def test_a_term_in_cds_markup_is_checked(write):
    path = write("Conf,Term,J\n2s2p^3^,^5^S^o^,2\n2s2p^3^,^5^D^o^,2\n")
    assert [wrong.line for wrong in termdb.coverage(path).labels.wrong] == [3]


def test_a_rydberg_name_is_read_if_no_row_writes_an_occupation_of_one(write):
    text = "Configuration,J\n3s{}9p,1\n3s13p,1\n"
    assert levels(write(text.format(""))) == {"3s1 9p1": "1", "3s1 13p1": "1"}
    assert read_file(write(text.format("")), reader="rydberg=no").problems
    assert "could be 3s1 3p or 3s 13p" in read_file(write(text.format("1 "))).problems[0]


@pytest.mark.parametrize(
    "legend",
    [
        "Conf    ---   Leading configuration of the level\nJ       ---   Total angular momentum\n",
        "Configuration   the leading one\n",
    ],
)
def test_a_legend_of_the_columns_is_not_the_header(legend, write):
    assert levels(write(f"{legend}\nJ  Conf_main\n2  2p4\n1  2p4\n")) == {"2p4": "1 2"}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Configuration|Term|J|g|Level (cm-1)", '"{}"|"3P"|"2"|5|" 0.0"|'),
        ("Configuration|J|Level (eV)|Lande|Reference", '"{}"|"2"|"0.0"|""|"L1"'),
        ("Configuration|Term|J", '="{}"|="3P"|="2"'),
    ],
)
@pytest.mark.parametrize("separator", ",\t")
def test_nists_levels_are_known_with_any_columns(header, row, separator, write):
    lines = [header, row.format("2p4"), row.format("51234e"), ""]
    listing = read_file(write("\n".join(lines).replace("|", separator)))
    assert listing.format == "NIST table" and len(listing.entries) == 1
    assert not listing.problems and "line 3" in listing.notes[0]


def test_a_table_that_quotes_its_header_too_is_not_nists(write):
    assert read_file(write('"Configuration","Term","J"\n"2p4","3P","2"\n"2p9","3P","1"\n')).problems


def test_nists_ionization_energies_need_only_the_ground_shells(write):
    text = (
        "Sp. Name | Ground Shells (a) | Ground Level | Ionization Energy (eV) |\n"
        "---------|-------------------|--------------|------------------------|\n"
        "Na I     | [Ne].3s           | 2S<1/2>      |      5.1               |\n"
    )
    (entry,) = read_file(write(text)).entries
    assert (entry.ion, str(entry.spec), entry.energy) == ("Na I", "1s2 2s2 2p6 3s1", "")


def test_nists_4f14_of_a_samarium_like_ion_gets_its_5s2(run, write):
    path = write("Configuration,Term,J\n4f14,1S,0\n")
    assert run("load", path, "--ion", "Pt XVII").status == 0
    ((name,),) = raw("termdb.sqlite", "SELECT configuration FROM termdb_observed")
    assert name.endswith("4d10 4f14 5s2")


ISOTOPES = "element,sp_num,conf,J,E\n3He,1,1s.2s,1,19.1\nHe,1,1s.2s,1,19.2\nD,1,2s,1/2,10.1\nT,1,2s,1/2,10.2\n"


@pytest.mark.parametrize(
    ("options", "stored"),
    [
        ([], [("H I", 10.1), ("He I", 19.2)]),
        (["--reader", "isotope=3"], [("H I", 10.2), ("He I", 19.1)]),
    ],
)
def test_one_isotope_of_each_ion_is_loaded(options, stored, run, write):
    outcome = run("load", write(ISOTOPES), *options)
    assert outcome.status == 0 and "another isotope of H I" in outcome.err
    assert raw("termdb.sqlite", "SELECT ion, energy FROM termdb_observed ORDER BY energy") == stored


@pytest.mark.parametrize("name", ["202Hg II", "²⁰²Hg II", "^{202}Hg II"])
def test_the_name_of_a_spectrum_may_have_a_mass_number(name, write):
    assert read_file(write(f"Spectrum,conf,J\n{name},6s,1/2\n")).entries[0].ion == "Hg II"
