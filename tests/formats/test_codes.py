"""The formats of databases and codes."""

import inspect
import re
import textwrap
from math import comb

import pytest

import termdb
from termdb.formats.listing import Entry, entry_from, read_file
from termdb.formats.readers import BUILT_IN
from termdb.formats.source import load
from tests.formats import samples
from tests.formats.samples import SAMPLES, fac, levels
from tests.helpers import raw


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gives_its_levels_however_it_was_saved(name, write):
    text, expected = SAMPLES[name]
    for content in (
        text,
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "  \n").encode("utf-8-sig"),
        f"\n{text}\n\n",
        text.rstrip("\n"),
    ):
        assert levels(write(content)) == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gives_add_its_configurations(name, write, run):
    text, expected = SAMPLES[name]
    assert run("add", "--file", write(text)).status == 0
    stored = raw("termdb.sqlite", "SELECT configuration FROM termdb_configurations")
    assert {row[0] for row in stored} == set(expected)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sound_file_raises_no_alarm(name, write):
    result = termdb.coverage(write(SAMPLES[name][0]))
    assert not result.impossible and result.labels.warning is None
    assert not [note for note in result.notes if "unreadable" in note or "misprint" in note]


@pytest.mark.parametrize(
    ("text", "end"),
    [
        pytest.param(samples.CHIANTI_7, " -1", id="CHIANTI"),
        pytest.param(samples.STOUT, "***", id="Stout"),
        pytest.param(samples.ADF04, "   -1", id="adf04"),
        pytest.param(samples.CSFS, "      1/2      3/2", id="CSFs"),
    ],
)
def test_a_file_that_is_cut_short_is_refused(text, end, write):
    with pytest.raises(termdb.InputError, match="cut short"):
        levels(write(text[: text.index(end)]))


def test_eissners_notation_is_refused_by_name(write):
    with pytest.raises(termdb.InputError, match="line 2: 521522 is in Eissner's notation"):
        levels(write(samples.ADF04.replace("1S2 2S2", "521522 ")))


def test_adas_writes_ten_electrons_as_a(write):
    text = samples.ADF04.replace("1S2 2S2", "3DA    ")
    assert levels(write(text))["3d10"] == "0"


def test_a_misprint_in_a_database_is_a_note_and_loses_no_other_row(write):
    result = termdb.coverage(write(samples.STOUT.replace("3s.3p2", "3s.2d2")))
    assert sum(c.n_found for c in result.configurations) == 3
    assert any("2d does not exist" in note and "(line 5)" in note for note in result.notes)


def test_an_energy_that_was_not_observed_is_the_theoretical_one(write):
    energies = [entry.energy for entry in read_file(write(samples.CHIANTI_7)).entries]
    assert energies == ["0.000", "250.500", "40000.000"]


def test_a_cut_name_that_fits_several_configurations_is_refused(write):
    """After the cut, 5p2 5f1 and 5d2 5f1 have one parity and one outermost subshell."""
    name = "1s2.2s2.2p6.3s2.3p6.3d10.4s2.4p6.4d10.4f14.5s2.5p2.5f1"
    text = fac(65, (1, 503, 5, "1*2.2*8.3*18.4*32.5*5", name, "1s+2(0)0.2s+2(0)0"))
    with pytest.raises(termdb.InputError, match=r"FAC has cut the name .* Closed\(\)"):
        levels(write(text))


def test_a_row_of_facs_uta_mode_may_hold_billions_of_levels(write):
    weight = (comb(6, 3) * comb(8, 4)) ** 4
    state = ".".join(f"{n}f-3.{n}f+4" for n in range(4, 8))
    row = (0, 703, weight - 1, "4*7.5*7.6*7.7*7", "4f7.5f7.6f7.7f7", state)
    result = termdb.coverage(write(fac(28, row)))
    assert sum((2 * int(j) + 1) * n for _, j, n, _ in result.table()) == weight
    assert result.configurations[0].n_found > 10**11 and not result.impossible


def test_a_uta_weight_that_no_subconfiguration_has_is_not_counted(write):
    result = termdb.coverage(write(samples.FAC_MIXED.replace("  7 2*7", "  9 2*7")))
    assert sum(c.n_found for c in result.configurations) == 4
    assert any("the weight 10" in note for note in result.notes)


RLEVELS_IN_EV = samples.RLEVELS.replace("(cm^-1)", "(eV)   ")
FAC_IN_HARTREE = samples.FAC_CUT.replace("NBlocks", "Verbose\t= 0\nNBlocks")


@pytest.mark.parametrize(
    ("text", "energy", "unit", "origin"),
    [
        pytest.param(samples.CHIANTI, "200.000", "cm-1", "calculated", id="CHIANTI, not observed"),
        pytest.param(samples.CHIANTI_7, "250.500", "cm-1", "observed", id="CHIANTI 7, observed"),
        pytest.param(samples.STOUT, "250.500", "cm-1", None, id="Stout"),
        pytest.param(samples.ADF04, "52000.0", "cm-1", None, id="adf04"),
        pytest.param(samples.FAC_CUT, "1.00000000E+00", "eV", "calculated", id="FAC"),
        pytest.param(FAC_IN_HARTREE, "1.00000000E+00", "hartree", "calculated", id="FAC, terse"),
        pytest.param(samples.RLEVELS, "21.95", "cm-1", "calculated", id="rlevels"),
        pytest.param(RLEVELS_IN_EV, "21.95", "eV", "calculated", id="rlevelseV"),
        pytest.param(samples.COMPOSITION, "-24.400000000", "hartree", "calculated", id="lsj.lbl"),
    ],
)
def test_each_format_gives_an_energy_with_its_own_unit_and_origin(
    text, energy, unit, origin, write
):
    second = read_file(write(text), unit="Ry").entries[1]
    assert (second.energy, second.unit, second.origin) == (energy, unit, origin)


@pytest.mark.parametrize(
    ("text", "extra"),
    [
        pytest.param(
            samples.CHIANTI, {"index": "2", "observed energy (cm-1)": "-1.000"}, id="CHIANTI"
        ),
        pytest.param(
            samples.STOUT.replace('3/2"', '3/2" # blended'),
            {"index": "2", "weight": "4", "comment": "blended"},
            id="Stout",
        ),
        pytest.param(
            samples.ADF04.replace("52000.0", "52000.0 {1}1.000"),
            {"index": "2", "ionization parents": "{1}1.000"},
            id="adf04",
        ),
        pytest.param(
            samples.FAC_MIXED,
            {"ILEV": "1", "IBASE": "-1", "P": "1", "VNL": "300", "complex": "2*7.3*1"},
            id="FAC",
        ),
        pytest.param(
            samples.RLEVELS,
            {
                "No": "2",
                "Pos": "1",
                "Parity": "+",
                "Energy Total (hartree)": "-37.6999000",
                "Splitting (cm-1)": "21.95",
            },
            id="rlevels",
        ),
        pytest.param(
            samples.COMPOSITION,
            {
                "Pos": "1",
                "Parity": "+",
                "Comp. of ASF": "99.900%",
                "components": "0.99000000 0.98010000 2s_2S.2p(2)3P2_4P",
            },
            id="lsj.lbl",
        ),
    ],
)
def test_each_format_keeps_the_other_cells_of_a_row(text, extra, write):
    assert read_file(write(text)).entries[1].extra == extra


def test_grasps_columns_may_touch_and_overflow(write):
    row = "***100  5/2 -    -900.1234567123456789.01123412894.08  2s_2S.2p(2)3P2_4P\n"
    header, _, _ = samples.RLEVELS.partition("  1  1   0")
    (entry,) = read_file(write(header + row + "-" * 70)).entries
    assert (entry.two_js, entry.energy, entry.term_text) == ((5,), "123456789.01", "4P")


def test_chiantis_label_is_no_part_of_the_configuration(write):
    row = f"{1:7} {'3d6 4s':29}{'a':>5}{6:5}{'D':>5}{4.5:5.1f}{0:15.3f}{0:15.3f}\n -1\n"
    for text in (row, re.sub(" +", " ", row)):
        (entry,) = read_file(write(text)).entries
        assert (entry.parentage, entry.extra["label"]) == ("3d6 4s", "a")


@pytest.mark.parametrize("reader", BUILT_IN, ids=lambda reader: reader.short_name)
def test_a_reader_reads_the_sample_in_its_own_docstring(reader, write):
    sample = inspect.getdoc(reader).split("::\n\n")[1].split("\n\n")[0]
    listing = read_file(write(textwrap.dedent(sample)))
    assert listing.format == reader.name
    assert listing.entries and not listing.skipped


@pytest.mark.parametrize("reader", BUILT_IN, ids=lambda reader: reader.short_name)
def test_a_reader_finds_no_level_in_a_file_of_another_format(reader, write):
    for text, _ in SAMPLES.values():
        source = load(write(text))
        if not reader.recognises(source):
            assert not [row for row in reader.read(source) if isinstance(row, Entry)]


def test_a_plug_in_may_give_an_energy_as_a_number_even_zero():
    entry = entry_from(1, "2p2 3P0", energy=0, uncertainty=0.25, origin="derived")
    assert (entry.energy, entry.uncertainty, entry.origin) == ("0", "0.25", "derived")


def test_a_plug_ins_unknown_origin_makes_the_row_invalid():
    row = entry_from(1, "2p2 3P0", energy=0, origin="measured")
    assert row.invalid and "observed, derived or calculated, not 'measured'" in row.reason
