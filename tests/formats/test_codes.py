"""The formats of databases and codes."""

from math import comb

import pytest

import termdb
from termdb.formats.listing import read_file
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
    assert not result.impossible and not result.labels.wrong
    assert not [note for note in result.notes if "unreadable" in note or "misprint" in note]


@pytest.mark.parametrize(
    ("text", "end"),
    [
        (samples.CHIANTI_7, " -1"),
        (samples.STOUT, "***"),
        (samples.ADF04, "   -1"),
        (samples.CSFS, "      1/2      3/2"),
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
