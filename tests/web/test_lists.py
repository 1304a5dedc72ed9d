"""The pages of a list and of a comparison, and what becomes of users' text on them."""

import json
from email.message import Message
from pathlib import Path

import pytest

import termdb
from tests.helpers import raw
from tests.web.conftest import HOSTILE, LAB, load_hostile_list

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

LIST = "/list?source=lab&ion=O+III"
COMPARISON = "/compare?a=lab&b=theory&ion=O+III"


def load(target, text, source, ion="O III", **options):
    Path("levels.csv").write_text(text)
    with termdb.connect(target) as database:
        database.load("levels.csv", ion, source, **options)


def test_a_list_shows_its_levels_with_the_digits_that_were_loaded(site):
    page = site.get(LIST)
    assert [row[:4] for row in page.table("Levels")] == [
        ["2s^{2} 2p^{2}", "^{3}P", "0", "0"],
        ["", "", "1", "113.2"],
        ["", "", "2", "306.20"],
        ["2s^{2} 2p^{2}", "^{1}D", "2", "20273.3"],
        ["2s 2p^{3}", "^{5}P°", "2", "60324.8"],
        ["2s 2p^{3}", "^{3}D°", "3", "[120025.2]"],
    ]
    assert page.table("Levels")[-1][4] == "derived"
    iron = site.get("/list", source="lab", ion="Fe+").table("Levels")
    assert iron[0][:3] == ["3d^{6}(^{5}D)4p", "z ^{4}F°", "9/2"]


def test_a_list_shows_its_missing_and_impossible_labels(sqlite_site):
    page = sqlite_site.get(LIST)
    [wrong] = page.table("Impossible labels")
    assert wrong[:4] == ["6", "2s 2p^{3}", "^{5}P°", "2"] and "⁵P" in wrong[4]
    # 2s 2p3 has the terms 5S, 3S, 3D, 1D, 3P and 1P.
    missing = {term: js for _, term, js in page.table("Missing labels")}
    assert missing == {
        "^{1}S": "0",
        "^{5}S°": "2",
        "^{3}S°": "1",
        "^{3}D°": "1, 2",
        "^{1}D°": "2",
        "^{3}P°": "0, 1, 2",
        "^{1}P°": "1",
    }
    chosen = sqlite_site.get(page.link("2s^{2} 2p^{2} 4 of 5"))
    assert len(chosen.table("Levels")) == 4
    assert [row[1:] for row in chosen.table("Missing labels")] == [["^{1}S", "0"]]


def test_a_lists_download_has_the_rows_of_the_view(db, site):
    rows = json.loads(site.get(f"{LIST}&format=json&configuration=1s2+2s2+2p2").body)
    names = (
        "source, ion, line, configuration, parentage, term, j, parity, energy_cm, uncertainty_cm, "
        "origin, unknown_offset, doubtful, extra"
    )
    assert ", ".join(rows[0]) == names
    query = f"SELECT {names} FROM termdb_energies WHERE source = 'lab' AND ion = 'O III'"
    assert [tuple(row.values()) for row in rows] == raw(db, f"{query} ORDER BY line")


def test_earlier_versions_can_be_seen_compared_and_downloaded(db, site):
    load(db, LAB.replace("113.2", "114.2"), "lab", replace=True, message="new fit")
    page = site.get(LIST)
    second, first = page.table("History")
    assert second[:3] == ["2", "replaced", "6"] and second[3].endswith("new fit")
    assert first[:3] == ["1 (compare)", "loaded", "6"]
    changes = site.get(page.link("(compare)")).table("Level by level")
    assert [row[5] for row in changes if row[5] != "0"] == ["1"]

    with termdb.connect(db) as database:
        database.remove(source="lab")
    assert "was removed" in site.get(LIST).text
    first = site.get("/list", source="lab@1", ion="O III")
    assert first.table("Levels")[1][3] == "113.2" and "has since been removed" in first.text
    assert site.get(first.link("lab.csv")).body == Path("lab.csv").read_bytes()
    assert site.get(first.link("CSV")).csv_rows[2][8] == "113.2"


def test_the_history_never_leads_to_a_source_that_is_named_like_a_version(db, site):
    load(db, LAB.replace("113.2", "114.2"), "lab", replace=True)
    load(db, LAB.replace("113.2", "999"), "lab@1")
    assert site.get("/list", source="lab@1").table("Levels")[1][3] == "999"
    page = site.get(LIST)
    changes = site.get(page.link("(compare)"))
    assert changes.table("Level by level")[1][3:6] == ["113.2", "114.2", "1"]
    assert site.get(changes.link("lab@01")).table("Levels")[1][3] == "113.2"


def test_a_configuration_can_be_chosen_without_the_shared_core(sqlite_site):
    assert len(sqlite_site.get(f"{LIST}&configuration=2s2.2p2").table("Levels")) == 4
    assert len(sqlite_site.get(f"{COMPARISON}&configuration=2s.2p3").table("Level by level")) == 2


def test_the_files_other_columns_follow_the_levels(sqlite, sqlite_site):
    load(sqlite, "Configuration,Term,J,Level (cm-1),,Ref\n2s2.2p2,3P,0,0,L7185,Moore\n", "notes")
    page = sqlite_site.get("/list?source=notes")
    headings = [cell.text for cell in page.root.all("thead")[0].all("th")]
    assert headings[-3:] == ["Line in file", "Other", "Ref"]
    assert page.table("Levels")[0][-3:] == ["2", "L7185", "Moore"]


def test_many_configurations_are_folded_away(sqlite, sqlite_site):
    rows = "".join(f"2s2.2p.{n}s,1P*,1\n" for n in range(3, 16))
    load(sqlite, f"Configuration,Term,J\n{rows}", "series")
    [folded] = sqlite_site.get("/list?source=series").root.all("details")
    assert "open" not in folded.attributes and len(folded.all("a")) == 13
    assert sqlite_site.get(LIST).root.all("details") == []


def test_a_picture_is_drawn_anew_when_its_list_changes(sqlite, sqlite_site):
    addresses = ["/diagram.png?source=lab&ion=O+III", "/differences.png?a=theory&b=lab"]
    before = {sqlite_site.get(address).body for address in addresses}
    load(sqlite, LAB.replace("20273.3", "25000"), "lab", replace=True)
    after = {sqlite_site.get(address).body for address in addresses}
    assert len(before | after) == 4


def test_a_comparison_shows_every_level_once(site, db, run):
    page = site.get(COMPARISON)
    assert [row[2:7] for row in page.table("Level by level")] == [
        ["0", "0", "0", "0", "label"],
        ["1", "113.2", "115.2", "2", "label"],
        ["2", "306.2", "309.2", "3", "label"],
        ["2", "20273.3", "20773.3", "500", "label"],
        ["0", "", "43900", "", "only in B"],
        ["2", "60324.8", "", "", "only in A"],
        ["3", "120025.2", "", "", "only in A"],
    ]
    assert page.facts["Mean difference"] == f"{(0 + 2 + 3 + 500) / 4:.4g}"
    assert page.table("Worst outliers")[0][0] == "2s^{2} 2p^{2} ^{1}D"
    assert site.get(page.link("Swap A and B")).table("Worst outliers")[0][5] == "−500"
    command = run("compare", "--source", "lab", "--source", "theory", "--db", db, "-f", "csv")
    assert site.get(page.link("CSV")).body.decode() == command.out


def test_without_an_ion_the_shared_ions_are_offered(sqlite_site):
    assert sqlite_site.get("/compare?a=lab&b=theory").facts["Paired by label"] == "4"
    page = sqlite_site.get("/compare?a=lab&b=lab")
    assert sqlite_site.get(page.link("Fe II")).facts["Paired by label"] == "2"
    assert len(sqlite_site.get(page.link("CSV")).csv_rows) == 1 + 6 + 2
    assert "choose one with ion=" in sqlite_site.get("/list?source=lab").text


def test_a_unit_that_the_file_lacks_is_asked_for_and_never_guessed(sqlite, sqlite_site):
    load(sqlite, "Configuration,Term,J,Level\n2s2.2p2,3P,0,0\n2s2.2p2,1D,2,2.5\n", "bare")
    page = sqlite_site.get("/list?source=bare&ion=O+III")
    assert page.root.all("img") == []
    in_ev = sqlite_site.get(page.link("eV"))
    assert in_ev.table("Levels")[1][3:5] == ["2.5", "20163.86"]  # 1 eV is 8065.544 cm⁻¹.
    assert sqlite_site.get(in_ev.root.all("img")[0].attributes["src"][1:]).status == 200

    question = sqlite_site.get("/compare?a=bare&b=lab&ion=O+III")
    assert question.status == 400 and "unit=" in question.text and "--unit" not in question.text
    assert sqlite_site.get(question.link("eV")).table("Level by level")[3][5] == "109.44"


def test_a_list_with_no_energy_or_no_j_is_still_shown(sqlite, sqlite_site):
    load(sqlite, "Configuration,Term,J\n2s2.2p2,3P,0\n", "no energy")
    load(sqlite, "Configuration,Term,J,Level (eV)\n2s2.2p2,3P,,0\n,,1,7.4+x\n", "no J")
    for source, n_rows in (("no energy", 1), ("no J", 2)):
        page = sqlite_site.get("/list", source=source, ion="O III")
        assert len(page.table("Levels")) == n_rows
        assert sqlite_site.get(page.link("lab")).table("Level by level")


def test_a_long_list_has_pages_and_a_huge_one_is_refused(sqlite, sqlite_site, monkeypatch):
    rows = [f"2s2.2p.{n}s,1P*,1,{n}000\n" for n in range(3, 133)]
    load(sqlite, "Configuration,Term,J,Level (cm-1)\n" + "".join(rows), "series")
    address = "/list?source=series&ion=O+III"
    energies = [row[3] for row in sqlite_site.get(f"{address}&page=2").table("Levels")]
    assert energies == [f"{n}000" for n in range(103, 133)]
    assert len(sqlite_site.get(f"{address}&page=2&format=csv").csv_rows) == 1 + 130

    monkeypatch.setattr("termdb.web.limits.MAX_LEVELS", 129)
    page = sqlite_site.get(address)
    assert len(page.table("Levels")) == 100 and "use termdb coverage" in page.text
    monkeypatch.setattr("termdb.web.limits.MAX_ROWS", 129)
    monkeypatch.delattr("termdb.db.lists.history.read_snapshot")  # No level may be read.
    for target in (
        address,
        f"{address}&format=csv",
        "/diagram.png?source=series",
        "/compare?a=series&b=lab",
        "/ion?q=O+III&format=csv",
    ):
        answer = sqlite_site.get(target)
        assert answer.status == 400 and "past the limit of 129" in answer.text


def test_the_missing_labels_of_a_large_configuration_wait_until_it_is_chosen(sqlite, sqlite_site):
    text = "Configuration,J,Level (cm-1)\n4f7.5d.6p.7p,1,0\n4f7.5d.5f.6p,1,9\n"
    load(sqlite, text, "large", "Gd I")
    page = sqlite_site.get("/list?source=large")
    assert "Choose one of these" in page.text
    chosen = sqlite_site.get("/list", source="large", configuration="[Xe] 4f7 5d 6p 7p")
    assert len(chosen.table("Missing labels")) == 25
    chosen = sqlite_site.get("/list", source="large", configuration="[Xe] 4f7 5d 5f 6p")
    assert "too many labels for a web page" in chosen.text


def file_name_in(answer):
    header = Message()
    header["Content-Disposition"] = answer.headers["Content-Disposition"]
    assert header.get_content_disposition() == "attachment"
    return header.get_filename()


def test_users_text_stays_text(db, site):
    file = load_hostile_list(db)
    page = site.get("/list", source=HOSTILE, ion="O III")
    pages = [
        page,
        site.get("/"),
        site.get("/ion?q=O+III"),
        site.get("/configuration?q=2p2"),
        site.get(page.link("lab")),
        site.get("/compare", a=HOSTILE, b=HOSTILE),
        site.get("/collection", name=HOSTILE),
    ]
    for each in pages:
        assert each.status == 200 and HOSTILE in each.root.raw_text, each.address
    for path in ("/ion", "/lines", "/configuration"):
        pages.append(site.get(path, q=HOSTILE, a=HOSTILE, b=HOSTILE))
    for each in pages:
        assert each.root.all("script", "marquee") == []
        for element in each.root.walk():
            assert not any(name.startswith("on") for name in element.attributes)
    cells = [cell.raw_text for cell in page.root.all("td")]
    assert cells[-1].endswith(HOSTILE)  # This is the message in the history.
    assert HOSTILE.replace("\r", "").strip() in cells  # This is the note in the file's row.
    assert "<marquee>" in cells and file.name in page.root.raw_text

    for each in (page, pages[4]):
        picture = site.get(each.root.all("img")[0].attributes["src"][1:])
        assert picture.status == 200 and picture.headers["Content-Type"] == "image/png"
        table = site.get(each.link("CSV"))
        assert table.status == 200 and "X-Injected" not in table.headers
        assert not set(file_name_in(table)) & set("<>\"'\r\n/\\")
    assert site.get(page.link("CSV")).csv_rows[1][0] == HOSTILE


@pytest.mark.parametrize("accept", ["text/html", "*/*"])
def test_an_original_is_only_ever_a_download(accept, sqlite, sqlite_site):
    file = load_hostile_list(sqlite)
    headers = {"Accept": accept}
    answer = sqlite_site.get("/original", headers=headers, source=HOSTILE, format="html")
    assert answer.body == file.read_bytes()
    assert answer.headers["Content-Type"] == "application/octet-stream"
    assert file_name_in(answer) == "marquee_Zurich_X-Injected_1.html"  # This is the ASCII form.
    assert "X-Injected" not in answer.headers
