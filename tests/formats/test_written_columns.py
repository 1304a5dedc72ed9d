"""Rows as the codes' own statements write them: touching, overflowing, or with other exponents."""

import subprocess

import pytest

import termdb
from termdb.formats.listing import read_file
from tests import oracle
from tests.formats import samples
from tests.formats.samples import fac, levels
from tests.helpers import program, raw

DASHES = "-" * 70 + "\n"
RLEVELS_HEADER = samples.RLEVELS.partition("  1  1   0")[0]
ADF04_HEADER = "FE+22        26        23         0.0000(0Y)\n"

WRITER = """
program rows
  integer :: i
  real(8), parameter :: energies(4) = [0d0, 98765432.1d0, 123456789.25d0, 1.5d9]
  do i = 1, 4
    write (*, '(2I3,1X,A4,1X,A1,2X,F14.7,2F12.2,2X,A)') &
      997 + i, 998 + i, ' 10 ', '-', -123456.5d0, energies(i), energies(i), '4f(13)_2F.8k_1N'
  end do
  do i = 1, 4
    write (*, '(2I3,1X,A4,1X,A1,2X,F14.7,2F15.5,2X,A)') &
      i, i, '21/2', '+', -12345.5d0, energies(i), energies(i), '11n_2N'
  end do
  do i = 1, 4
    write (*, '(I3,I6,A15,2I3,A3,F4.1,I3,2(F15.3,F15.6))') &
      997 + i, 100000, '3s2.3p6.3d9.11n', 3, 10, 'N', 10.0, 21, energies(i) * 100, 0d0, 1d0, 0d0
  end do
end program
"""


@pytest.fixture(scope="module")
def fortran_rows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("writer")
    (folder / "rows.f90").write_text(WRITER)
    subprocess.run([program("gfortran"), "rows.f90", "-o", "rows"], cwd=folder, check=True)
    output = subprocess.run([folder / "rows"], capture_output=True, text=True, check=True).stdout
    return output.splitlines(keepends=True)


def energies(path):
    listing = read_file(path)
    assert not listing.skipped
    return [entry.energy for entry in listing.entries]


def test_rlevels_is_read_as_fortran_writes_it(fortran_rows, write):
    text = RLEVELS_HEADER + "".join(fortran_rows[:4]) + DASHES
    assert energies(write(text)) == ["0.00", "98765432.10", "123456789.25", "*" * 12]


def test_rlevels_in_ev_has_wider_columns(fortran_rows, write):
    text = RLEVELS_HEADER.replace("(cm^-1)", "(eV)") + "".join(fortran_rows[4:8]) + DASHES
    assert energies(write(text)) == ["0.00000", "98765432.10000", "123456789.25000", "*" * 15]


def test_chiantis_old_layout_is_read_as_fortran_writes_it(fortran_rows, write):
    text = "".join(fortran_rows[8:]) + " -1\n"
    assert energies(write(text)) == ["1.000", "9876543210.000", "12345678925.000", "*" * 15]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("2.5D+03", 2500),
        ("2.5d3", 2500),
        ("2.5+103", 2.5e103),
        ("2.5-3", 0.0025),
        ("*******", None),
    ],
)
@pytest.mark.parametrize(
    ("text", "old", "ion"),
    [
        pytest.param(samples.CHIANTI, "200.000", "V III", id="CHIANTI"),
        pytest.param(samples.CHIANTI_7, "250.500", "Al I", id="CHIANTI 7"),
        pytest.param(samples.STOUT, "250.500", "Al I", id="Stout"),
        pytest.param(
            samples.ADF04.replace("(3)1( 4.0)", "(1)1( 1.0)"), "52000.0", "C III", id="adf04"
        ),
        pytest.param(samples.RLEVELS, "  21.95", "C I", id="rlevels"),
        pytest.param(samples.COMPOSITION, "-24.400000000", "B I", id="lsj.lbl"),
    ],
)
def test_an_energy_may_have_any_of_fortrans_exponents_or_overflow(
    text, old, ion, written, value, write, run
):
    path = write(text.replace(old, written.rjust(len(old)), 1))
    outcome = run("load", path, "--ion", ion, "--source", "code")
    stored = raw("termdb.sqlite", "SELECT energy FROM termdb_observed ORDER BY line")
    assert stored[1][0] == value
    assert ("not a number" in outcome.err) == (value is None)


def test_chiantis_first_level_may_be_unobserved_too(write):
    assert energies(write(samples.CHIANTI))[0] == "100.000"


@pytest.mark.parametrize(
    ("name", "term"), [("3d(6)_3P2", "3P"), ("3d(6)_5D", "5D"), ("4f(6)3FA.6s(2)_3F", "3F")]
)
def test_the_digit_after_grasps_term_is_left_out(name, term, write):
    row = f"  1  1   2  +   -1270.0000000        0.00        0.00  {name}\n"
    result = termdb.coverage(write(RLEVELS_HEADER + row + DASHES))
    assert list(result.configurations[0].labels) == [(termdb.Term.parse(term), 4)]
    assert result.labels.n_judged == 1 and not result.labels.wrong


def test_a_name_that_rlevels_has_cut_gives_no_configuration(write):
    name = "1s(2).2s(2).2p(6).3s(2).3p(6).3d(10).4s(2).4p(6).4d(10).5s(2).5p_2P.5d_3F"
    listing = read_file(write(samples.RLEVELS.replace("2s_2S.2p(3)4S3_5S", name[:64])))
    (row,) = listing.skipped
    assert "cuts a name at 64" in row.reason
    assert (row.level.spec, row.level.energy) == (None, "43894.93")


def test_rlevels_without_names_keeps_its_first_level(write):
    rows = "  1  1   0  +     -37.7000000\n  2  1   1  +     -37.6999000       21.95       21.95\n"
    listing = read_file(write(RLEVELS_HEADER + rows + DASHES))
    assert [row.level.energy for row in listing.skipped] == ["0", "21.95"]


def test_facs_recombined_state_says_nothing_of_its_parents_split(write):
    names = [(4, "0&9s+1(1)4"), (2, "0&9s+1(1)2"), (0, "1&9s+1(1)0"), (2, "1&9s+1(1)2")]
    rows = [(1, 900, two_j, "1*2.2*7.9*1", "2p5.9s1", state) for two_j, state in names]
    result = termdb.coverage(write(fac(10, *rows)))
    assert result.labels.passed and not result.configurations[0].n_missing


def test_facs_recombined_electron_may_join_a_shell_of_its_parent(write):
    row = (0, 302, 4, "1*2.2*8.3*1.3*1", "3s1.3d1", "0&3d+1(5)4")
    assert levels(write(fac(12, row))) == {f"{samples.NEON} 3s1 3d1": "2"}


def test_adf04s_last_line_may_carry_the_energies_of_orbitals(write):
    listing = read_file(write(samples.ADF04.replace("   -1\n", "   -1   25.31  3.39\n", 1)))
    assert (len(listing.entries), listing.skipped, listing.notes) == (3, [], [])


@pytest.mark.parametrize(
    ("row", "configuration", "term", "two_js"),
    [
        ("    6 2S110S1           (3)0( 1.0)     5.0", "2s1 10s1", "3S", [2]),
        ("    6 3DA11P1           (2)1( 0.5)     5.0", "3d10 11p1", "2P", [1]),
        ("   1210S1               (2)0( 0.5)     5.0", "10s1", "2S", [1]),
        ("***** 2S1               (2)0( 0.5)     5.0", "2s1", "2S", [1]),
        ("    6 4F145D1           (2)2( 1.5)     5.0", "4f14 5d1", "2D", [3]),
        ("    6 4F7 5D1 6S1       (A)2( 2.5)     5.0", "4f7 5d1 6s1", "10D", [5]),
    ],
)
def test_adf04s_cells_may_touch_or_be_letters(row, configuration, term, two_js, write):
    (entry,) = read_file(write(f"{ADF04_HEADER}{row}\n   -1\n")).entries
    assert (str(entry.spec), entry.term_text, list(entry.two_js)) == (configuration, term, two_js)


def test_a_row_of_adf04_may_be_a_whole_configuration(write):
    rows = "    1 2S1 2P1           (0)0(       5.5)  0.0\n    2 2P2   (0)0(       5.5)  9.0\n"
    result = termdb.coverage(write(f"{ADF04_HEADER}{rows}   -1\n"))
    (found,) = result.configurations
    assert (found.n_found, found.n_missing) == (sum(oracle.levels([(0, 1), (1, 1)]).values()), 0)
    assert "the weight is not that of the whole configuration (line 3)" in result.notes[0]
