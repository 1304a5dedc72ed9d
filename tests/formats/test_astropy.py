"""Tables from journals, CDS and astroquery, which astropy reads or has made."""

import socket
import sys

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, QTable, Table

import termdb
from termdb.formats.listing import read_file
from termdb.formats.source import load
from tests.formats.samples import levels
from tests.helpers import raw

FORMATS = {
    "mrt": "ascii.mrt",
    "ipac": "ascii.ipac",
    "ecsv": "ascii.ecsv",
    "votable": "votable",
    "fits": "fits",
}
OXYGEN = {"2s2 2p4": "0 1 2", "2s2 2p3 3s1": "2"}


def oxygen():
    table = Table()
    table["Conf"] = ["2s2 2p4", "2s2 2p4", "2s2 2p4", "2s2 2p3 (4S*) 3s"]
    table["Term"] = ["3P", "3P", "3P", "5S*"]
    table["J"] = [2, 1, 0, 2]
    table["E"] = MaskedColumn([0, 158.25, 1, 73768.5], mask=[0, 0, 1, 0], unit="1/cm")
    return table


@pytest.fixture
def saved(tmp_path):
    def save(name, table=None, **options):
        path = tmp_path / "o_i.dat"
        (table or oxygen()).write(path, format=FORMATS[name], overwrite=True, **options)
        return path

    return save


def energies(origin, **options):
    entries = read_file(origin, **options).entries
    return [(float(entry.energy), entry.unit) for entry in entries if entry.energy]


ENERGIES = [(0, "cm-1"), (158.25, "cm-1"), (73768.5, "cm-1")]


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_its_levels_with_their_unit(name, saved, run):
    path = saved(name)
    assert levels(path) == levels(path, reader=name) == OXYGEN
    assert energies(path) == ENERGIES and not read_file(path).notes
    assert termdb.inspect(path).reader == name
    assert load(path).original == path.read_bytes()
    assert run("load", path).status == 0
    assert raw("termdb.sqlite", "SELECT count(*), max(energy) FROM termdb_observed") == [
        (4, 73768.5)
    ]
    assert run("model", "--file", path).status == 0


@pytest.mark.parametrize("name", ["mrt", "ipac", "ecsv"])
def test_a_text_keeps_its_digits_and_its_line_numbers(name, saved):
    table = oxygen()
    table["E"].format = ".3f"
    path = saved(name, table)
    lines = path.read_text().replace("158.25\n", "158.250\n").splitlines()
    lines.insert(-1, "")
    path.write_text("\r\n".join(lines) + "\r\n\r\n")
    entries = read_file(path).entries
    assert entries[1].energy == "158.250"
    assert [entry.line - len(lines) for entry in entries] == [-4, -3, -2, 0]


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_is_cut_is_refused_or_loses_no_row_that_it_has(name, saved):
    path = saved(name)
    data = path.read_bytes()
    for end in range(len(data) - 1, 0, -len(data) // 25):
        path.write_bytes(data[:end])
        try:
            listing = read_file(path)
        except termdb.InputError:
            continue
        assert len(listing.entries) + len(listing.skipped) >= data[:end].count(b"2s2")


def test_ipac_needs_only_its_line_of_names_and_markdown_is_not_taken_for_it(write):
    assert termdb.inspect(write("|conf|J |\n 2p4  2\n")).reader == "ipac"
    assert termdb.inspect(write("|conf|J|\n|--|--|\n|2p4|2|\n  From NIST\n")).reader == "table"


def test_a_binary_votable_is_read(saved):
    assert energies(saved("votable", tabledata_format="binary2")) == ENERGIES


def test_a_table_is_chosen_from_several_by_its_name(tmp_path):
    parts = [fits.table_to_hdu(table) for table in (oxygen(), oxygen()[:1])]
    parts[0].name, parts[1].name = "ALL", "GROUND"
    path = tmp_path / "tables.fits"
    fits.HDUList([fits.PrimaryHDU(), *parts]).writeto(path)
    assert levels(path, sheet="ground") == {"2s2 2p4": "2"}
    with pytest.raises(termdb.FileFormatError, match="ALL, GROUND: choose one with sheet"):
        read_file(path)
    with pytest.raises(termdb.FileFormatError, match="no table 'other'"):
        read_file(path, sheet="other")


def test_a_fits_file_may_have_no_line_break_for_a_megabyte(saved):
    table = oxygen()
    table["note"] = ["x" * 300_000] * 4
    assert levels(saved("fits", table)) == OXYGEN


@pytest.mark.parametrize("kind", ["BINARY", "BINARY2", "FITS"])
def test_a_votable_makes_termdb_open_no_address(kind, write):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/rows"
        path = write(
            '<?xml version="1.0"?><!-- a comment --><VOTABLE version="1.3"><RESOURCE><TABLE>'
            f'<FIELD name="conf" datatype="char" arraysize="*"/><DATA><{kind}>'
            f'<STREAM href="{address}"/></{kind}></DATA></TABLE></RESOURCE></VOTABLE>'
        )
        with pytest.raises(termdb.FileFormatError, match="rows are at another address"):
            read_file(path)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_errors_name_the_columns_or_the_cause(saved, write):
    table = oxygen()
    table.rename_column("Conf", "Desig")
    with pytest.raises(termdb.FileFormatError, match="Its columns are Desig, Term, J, E"):
        read_file(saved("mrt", table))
    assert levels(saved("mrt", table), column="Desig") == OXYGEN
    with pytest.raises(termdb.FileFormatError, match="is a ReadMe of CDS"):
        read_file(write(saved("mrt").read_text() + "(End)  A. Author\n"))
    with pytest.raises(termdb.FileFormatError, match="not a readable FITS table"):
        read_file(write("conf,J\n2p4,2\n"), reader="fits")


def test_without_astropy_ecsv_is_still_read_and_the_others_name_the_extra(saved, monkeypatch):
    ecsv, mrt = saved("ecsv", delimiter=",").read_bytes(), saved("mrt")
    for module in [name for name in sys.modules if name.partition(".")[0] == "astropy"]:
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(termdb.MissingExtraError, match=r"termdb\[astropy\]"):
        read_file(mrt)
    mrt.write_bytes(ecsv)
    assert levels(mrt) == OXYGEN and "units in the ECSV header" in read_file(mrt).notes[0]


def with_bytes(table):
    table.convert_unicode_to_bytestring()
    return table


def with_other_types(table):
    table["E"] = table["E"].filled(np.nan).astype("float32")
    table["Term"] = table["Term"].astype(object)
    table["position"] = np.zeros((4, 3)) * u.m
    return table


@pytest.mark.parametrize("change", [Table, QTable, with_bytes, with_other_types])
def test_a_table_is_accepted_in_place_of_a_file(change):
    table = change(oxygen())
    assert levels(table) == OXYGEN and energies(table) == ENERGIES
    assert termdb.inspect(table).name == "the Table"
    with termdb.connect("lab.sqlite") as database:
        database.load(table, ion="O I", source="paper")
    assert raw("lab.sqlite", "SELECT count(*) FROM termdb_observed") == [(4,)]


# NIST's lines without the rules. astroquery.nist reads these with the arguments below.
NIST_REPLY = """\
  Observed |   Ritz   |     Ei           Ek     |     Lower level      |     Upper level      |
 Wavelength|Wavelength|    (eV)         (eV)    |----------------------|----------------------|
  Vac (nm) | Vac (nm) |                         | Conf.  | Term | J    | Conf.  | Term | J    |
   766.7   |  766.70  |  0.0000  -   1.6171     | 3p6.4s | 2S   | 1/2  | 3p6.4p | 2P*  | 3/2  |
   767.0   |          |                         |        |      |      |        |      |      |
           |  770.11  |  0.0000  -  [1.6100]    | 3p6.4s | 2S   | 1/2  | 3p6.4p | 2P*  | 1/2  |
"""


@pytest.mark.parametrize("form", ["Table", "DataFrame", "ascii.csv", "ascii.ecsv", "fits"])
def test_the_table_of_astroquery_nist_is_read(form, tmp_path):
    table = Table.read(NIST_REPLY, format="ascii.fixed_width", data_start=3, delimiter="|")
    origin = table.to_pandas() if form == "DataFrame" else table
    if form not in ("Table", "DataFrame"):
        origin = tmp_path / "lines"
        table.write(origin, format=form)
    assert levels(origin) == {"3p6 4s1": "1/2", "3p6 4p1": "1/2 3/2"}
    last = read_file(origin, unit="eV").entries[-1]
    assert (last.term_text, last.energy, last.unit) == ("2P*", "[1.6100]", "eV")
