"""The size of each unit of energy in cm⁻¹, against the constants of the SI and of CODATA 2018."""

import pytest

from termdb.formats.wavenumbers import in_wavenumbers

PLANCK = 6.62607015e-34  # J s
SPEED_OF_LIGHT = 299_792_458  # m/s
ELECTRON_VOLT = 1.602176634e-19  # J
ONE_WAVENUMBER = PLANCK * SPEED_OF_LIGHT * 100  # J

JOULES_BY_UNIT = {
    "cm-1": ONE_WAVENUMBER,
    "kayser": ONE_WAVENUMBER,
    "kK": 1000 * ONE_WAVENUMBER,
    "meV": ELECTRON_VOLT / 1000,
    "eV": ELECTRON_VOLT,
    "keV": ELECTRON_VOLT * 1000,
    "MeV": ELECTRON_VOLT * 10**6,
    "Ry": 2.1798723611035e-18,
    "hartree": 4.3597447222071e-18,
    "a.u.": 4.3597447222071e-18,
    "mHz": PLANCK / 1000,
    "Hz": PLANCK,
    "kHz": PLANCK * 1000,
    "MHz": PLANCK * 10**6,
    "GHz": PLANCK * 10**9,
    "THz": PLANCK * 10**12,
    "J": 1,
    "erg": 1e-7,
    "ergs": 1e-7,
}


@pytest.mark.parametrize("unit", JOULES_BY_UNIT)
def test_each_unit_has_its_size_to_ten_digits(unit):
    expected = JOULES_BY_UNIT[unit] / ONE_WAVENUMBER
    assert in_wavenumbers(unit) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("unit", ["K", "mev", "MEV", "mhz", "nm", ""])
def test_a_text_that_names_no_single_unit_of_energy_has_no_size(unit):
    assert in_wavenumbers(unit) is None
