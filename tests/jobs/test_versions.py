"""What tells the versions of a level list apart, and that each one comes back whole."""

from pathlib import Path

import pytest

import termdb
from termdb.db.lists import digests
from termdb.db.lists.level import ListLevel
from termdb.jobs.load.old_lists import completed
from termdb.jobs.load.stored import read_stored
from tests.freeze import restore
from tests.helpers import raw

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

SODIUM = "Ion,Configuration,J,E (eV)\nNa I,3s,1/2,0\nNa I,3p,1/2,2.102\n"
TWO_IONS = SODIUM + "Mg II,3p,1/2,4.4\n"


@pytest.fixture
def lab():
    with termdb.connect("lab.sqlite") as database:
        yield database


def load(lab, text):
    Path("levels.csv").write_bytes(text.encode())
    return lab.load("levels.csv", source="lab", replace=True)


def test_a_snapshot_gives_back_every_level_of_a_long_list():
    levels = []
    for line in range(1, 2502):
        levels.append(ListLevel(line, "1s1", "1s", "2S", 1, float(line), str(line), "eV"))
    assert digests.unpack(digests.pack(["lab", "H I"], levels).snapshot) == levels


def test_a_version_with_the_same_levels_from_another_file_can_be_restored(lab):
    load(lab, SODIUM)
    assert load(lab, SODIUM + "# Checked in May.\n").replaced
    assert lab.restore("lab@1").restored == [("lab", "Na I")]
    assert lab.original("lab") == SODIUM.encode()


def test_a_replacement_counts_like_levels_one_by_one(lab):
    header, row = "Ion,Configuration,J,E (eV)\n", "Na I,3p,1/2,2.102\n"
    load(lab, header + row)
    (replacement,) = load(lab, header + 3 * row).replacements
    assert (replacement.n_added, replacement.n_removed, replacement.n_changed) == (2, 0, 0)


def test_the_history_of_a_named_version_is_that_version_alone(lab):
    load(lab, SODIUM)
    load(lab, SODIUM.replace("2.102", "2.103"))
    (row,) = lab.sources(source="lab@2", history=True).to_dicts()
    assert (row["version"], row["action"]) == (2, "replaced")


def test_a_copy_carries_the_history_of_every_list_and_repeating_it_changes_nothing(lab):
    load(lab, TWO_IONS)
    lab.copy("backup.sqlite")
    again = lab.copy("backup.sqlite")
    assert again.lists_updated == 0
    with termdb.connect("backup.sqlite") as backup:
        assert backup.sources(history=True).rows == lab.sources(history=True).rows
        assert len(backup.sources(history=True)) == 2


def test_a_copy_reports_later_versions_in_its_target_only_if_there_are_any(lab, run):
    load(lab, SODIUM)
    lab.copy("backup.sqlite")
    copy_back = ["db", "copy", "lab.sqlite", "--db", "backup.sqlite"]
    assert "later versions" not in run(*copy_back).err
    load(lab, SODIUM.replace("2.102", "2.103"))
    assert "lab.sqlite has later versions of" in run(*copy_back).err


def test_a_copy_says_that_it_left_out_a_damaged_original(lab):
    load(lab, SODIUM)
    raw("lab.sqlite", "UPDATE termdb_base_originals SET content = 'x'")
    with pytest.raises(termdb.DatabaseError, match="Na I"):
        lab.copy("backup.sqlite")


def test_before_the_upgrade_a_list_is_version_1_and_has_no_other(lab):
    restore("lab.sqlite", "0004")
    (first,) = read_stored(lab.store, "li_i.csv@1")
    assert (first.version, len(first.levels)) == (1, 3)
    with pytest.raises(termdb.NotStoredError):
        read_stored(lab.store, "li_i.csv@2")


@pytest.mark.parametrize(
    ("first_energy", "uncertainty"),
    [
        pytest.param(2.102, 0.003, id="a decimal comma"),
        pytest.param(2102.0, None, id="a comma for thousands"),
        pytest.param(None, None, id="no number"),
    ],
)
def test_an_old_lists_numbers_tell_whether_it_has_decimal_commas(first_energy, uncertainty):
    old = [
        ListLevel(2, "1s2 2p1", "2p", "2P", 1, first_energy, "2,102", "cm-1"),
        ListLevel(3, "1s2 2p1", "2p", "2P", 3, None, "2,104(3)", "cm-1"),
    ]
    assert completed(old)[1].uncertainty_cm == uncertainty
