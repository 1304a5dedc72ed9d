"""The pages of configurations, lines, ions and collections, and the first page."""

import io
from pathlib import Path

import pyarrow.parquet
import pytest

import termdb
from termdb.formats.writers import WRITERS
from tests import oracle
from tests.helpers import NINE, raw

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")


def test_the_first_page_shows_the_lists_collections_and_ions(site):
    page = site.get("/")
    lists = [row[:3] for row in page.table("Level lists, the newest first")]
    assert sorted(lists) == [["Fe II", "lab", "2"], ["O III", "lab", "6"], ["O III", "theory", "5"]]
    assert page.table("Collections") == [["light", "2"]]
    assert list(page.facts.items()) == [("O", "III"), ("Fe", "II")]
    assert site.get(page.link("Ne I")).facts["Ground level"] == "^{1}S_{0}"
    assert site.get(page.link("light")).table("Configurations") == [
        ["2p^{2}", "even", "^{3}P", "15", "3", "5"],
        ["2p^{3}", "odd", "^{4}S°", "20", "3", "5"],
    ]


def test_the_search_box_tells_ions_from_configurations(sqlite_site):
    for text, target in {
        "fe ii": "./ion?q=Fe+II",
        "O2+": "./ion?q=O+III",
        "S": "./ion?q=S+I",
        "s1": "./configuration?q=s1",
        "F7": "./configuration?q=F7",
        " [Ar] 3d6 ": "./configuration?q=%5BAr%5D+3d6",
        "2p+1": "./configuration?q=2p%2B1",
    }.items():
        assert sqlite_site.get("/", q=text).headers["Location"] == target
    assert "'Xy II' is not an ion" in sqlite_site.get("/", q="Xy II").text


def test_a_configuration_is_set_as_in_a_journal(sqlite_site):
    page = sqlite_site.get("/configuration", q="2p3")
    assert page.facts == {
        "Electrons": "3",
        "Parity": "odd",
        "States": "20",
        "Terms": "3",
        "Levels": "5",
        "Hund's term": "^{4}S°",
    }
    assert page.table("Terms by L and S") == [
        ["0", "", "^{4}S°"],
        ["1", "^{2}P°", ""],
        ["2", "^{2}D°", ""],
    ]
    assert page.table("Levels by J") == [["1/2", "1"], ["3/2", "3"], ["5/2", "1"]]
    assert sqlite_site.get(page.link("^{2}D°")).table("Labels") == [
        ["2p^{3}", "^{2}D°", "3/2", "0.8000"],
        ["", "", "5/2", "1.2000"],
    ]
    picture = sqlite_site.get(page.root.all("img")[0].attributes["src"][1:])
    assert picture.headers["Content-Type"] == "image/png" and picture.body[1:4] == b"PNG"


def test_labels_follow_the_coupling_and_the_parents(sqlite_site):
    page = sqlite_site.get("/configuration", q="2p5 3s", j="2")
    assert [row[:3] for row in sqlite_site.get(page.link("jK")).table("Labels")] == [
        ["2p^{5}(^{2}P°_{3/2})3s", "^{2}[3/2]°", "2"]
    ]
    page = sqlite_site.get("/configuration", q="3d6(5D)4s")
    assert page.facts["Levels"] == "63" and len(page.table("Labels")) == 5 + 4
    assert "parent terms are dropped" in page.text
    page = sqlite_site.get("/configuration", q="3d6(5F)4s")
    assert page.facts["Levels"] == "63" and "3d6 has no ⁵F" in page.text


def test_each_alternative_is_offered(sqlite_site):
    question = sqlite_site.get("/configuration", q="2p5 (3s,3p)")
    assert question.status == 400 and "2 alternatives" in question.text
    # Neon has four levels of 2p5 3s, and ten of 2p5 3p.
    assert sqlite_site.get(question.link("2p^{5} 3s")).facts["Levels"] == "4"
    assert sqlite_site.get(question.link("2p^{5} 3p")).facts["Levels"] == "10"


def test_a_note_on_the_spelling_is_shown_once(sqlite_site):
    page = sqlite_site.get("/configuration", q="(2s2p)73s")
    assert page.text.count("is read with the subshell 73s") == 1


def test_huge_counts_keep_every_digit(sqlite_site):
    page = sqlite_site.get("/configuration", q=NINE)
    subshells = [(l, 2 * l + 1) for l in range(9)]
    assert page.facts["States"] == f"{oracle.n_states(subshells):,}"
    assert "use termdb labels" in page.text
    assert sqlite_site.get("/configuration", q="3*2").facts["States"] == str(18 * 17 // 2)


def test_a_configuration_finds_its_lists_with_or_without_its_core(db, site):
    Path("fe_i.csv").write_text("Configuration,Term,J\n3d6.4s2,5D,4\n")
    Path("eu_iii.csv").write_text("Configuration,Term,J\n4f7,8S*,7/2\n")
    with termdb.connect(db) as database:
        database.load(["fe_i.csv", "eu_iii.csv"])
    name = "Lists that have this configuration"
    for text in ("2p2", "2s2 2p2", "[He] 2s2.2p2"):
        assert site.get("/configuration", q=text).table(name) == [
            ["O III", "lab", "1s^{2} 2s^{2} 2p^{2}", "4"],
            ["O III", "theory", "1s^{2} 2s^{2} 2p^{2}", "5"],
        ]
    assert site.get("/configuration", q="3d6 4s2").table(name)[0][0] == "Fe I"
    assert site.get("/configuration", q="4f7").table(name)[0][0] == "Eu III"
    for text in ("3d6", "3p2", "p2", "1s2", "1s0"):
        assert "Lists that have it" not in site.get("/configuration", q=text).text


def test_lines_are_those_of_the_literature(sqlite_site):
    page = sqlite_site.get("/lines", a="3d4", b="3d3.4p")
    assert page.table("Lines and multiplets") == [["E1", "1,718", "151", "1,717.8"]]
    assert [row[-1] for row in page.table("The two sides")] == ["34", "110"]
    within = sqlite_site.get("/lines", a="2p2", b="2p2").table("Lines and multiplets")
    assert [row[:2] for row in within] == [["M1", "5"], ["E2", "7"]]
    assert sqlite_site.get("/lines").root.all("form")[-1].attributes["action"] == "./lines"


def test_an_ion_shows_the_coverage_of_each_list(db, site):
    # 2s 2p3 has one level with J = 0, and ten in all.
    Path("bad.csv").write_text("Configuration,J,Level\n2s.2p3,0,1\n2s.2p3,0,2\n2s.2p3,0,3\n")
    with termdb.connect(db) as database:
        database.load("bad.csv", "O III")
    page = site.get("/ion", q="O++")
    assert page.table("Coverage") == [
        ["2s^{2} 2p^{2}", "even", "5", "", "4", "5"],
        ["2s 2p^{3}", "odd", "10", "1 +2 impossible", "2", ""],
    ]
    excess = site.get(page.link("bad.csv")).table("More levels than can exist")
    assert excess == [["2s 2p^{3}", "0", "1", "3", "lines 2, 3, 4"]]
    header, *rows = site.get(page.link("CSV")).csv_rows
    assert header == ["source", "ion", "configuration", "j", "n_found", "n_levels"]
    in_view = raw(db, "SELECT * FROM termdb_coverage WHERE ion = 'O III'")
    assert sorted(rows) == sorted([str(cell) for cell in row] for row in in_view)
    assert "No list of U IV is stored" in site.get("/ion", q="U IV").text


@pytest.mark.parametrize("name", [writer.name for writer in WRITERS if not writer.binary])
def test_a_download_is_what_the_command_prints(name, sqlite_site, run):
    for address, command in {
        "/configuration?q=3d6.4s&terms_page=1": ["terms", "3d6.4s"],
        "/lines?a=3d4&b=3d3.4s": ["lines", "3d4", "3d3.4s"],
        "/lines?a=2*3&b=2*2+3*1": ["lines", "2*3", "2*2 3*1"],
    }.items():
        answer = sqlite_site.get(f"{address}&format={name}")
        assert answer.body.decode() == run(*command, "--format", name).out
        assert answer.headers["Content-Disposition"].startswith("attachment")


def test_a_binary_format_can_be_downloaded(sqlite_site):
    body = sqlite_site.get("/configuration", q="p2", format="parquet").body
    assert pyarrow.parquet.read_table(io.BytesIO(body))["term"].to_pylist() == ["1S", "1D", "3P"]


def all_pages(client, address, table):
    """Follow the link to the next page of a table, and return the rows of every page."""
    pages = [client.get(address)]
    while "Next" in [each.text for each in pages[-1].root.all("a")]:
        pages.append(client.get(pages[-1].link("Next")))
    return [page.table(table) for page in pages]


def test_pages_of_a_long_table_hold_each_row_once(db, site):
    pages = all_pages(site, "/configuration?q=4f7", "Labels")
    assert list(map(len, pages)) == [100, 100, 100, 27]
    assert all(page[0][0] == "4f^{7}" for page in pages)  # A page never begins with blank cells.
    with termdb.connect(db) as database:
        database.add("3*4 4*2", "many")
    pages = all_pages(site, "/collection?name=many", "Configurations")
    names = [row[0] for page in pages for row in page]
    assert len(pages) == 2 and len(names) == len(set(names)) == 12 * 10
    assert len(site.get("/collection?name=many&page=2&format=csv").csv_rows) == 1 + 12 * 10


BAD_INPUT = {
    "/configuration": "this page needs q=",
    "/configuration?q=3d11": "3d",
    "/configuration?q=2p2&coupling=xy": "there is no coupling 'xy'",
    "/configuration?q=2p2&j=one": "J",
    "/configuration?q=2p2&format=xml": "there is no format 'xml'",
    "/configuration?q=2p2&page=2": "page is 2, but the table has only 1 page",
    "/configuration?q=2p2&page=0": "must be a number from 1 up",
    "/configuration?q=2p2&page=%C2%B2": "must be a number from 1 up",
    "/configuration?q=%FF": "is not a subshell",
    "/projections.png?q=2p7": "2p",
    "/?page=999999999": "the table has only 1 page",
    "/?page=" + "9" * 5000: "must be a number from 1 up",
    "/lines?a=2p2": "this page needs b=",
    "/lines?a=2p2&b=2p3": "a line joins configurations with equal numbers of electrons",
    "/lines?a=2p2&b=2p2&multipole=X1": "'X1' is not one multipole",
    "/ion?q=Fe+XXX": "Fe XXX has no electrons",
    "/collection?name=none": "there is no collection 'none'",
    "/collection?name=a%00b": "NUL character",
    "/list?source=none&ion=O+III": "there is no level list of O III from 'none'",
    "/list?source=lab@7&ion=O+III": "version 7",
    "/list?source=lab&ion=O+III&configuration=5g1": "has no level of 5g1",
    "/list?source=lab&ion=O+III&unit=miles": "miles",
    "/original?source=none&ion=O+III": "there is no level list",
    "/compare?a=lab&b=theory&ion=Fe+II": "there is no level list of Fe II from 'theory'",
    "/compare?a=lab": "this page needs b=",
    "/configuration?q=2p2&q=2p3": "gives 'q' several values",
    "/lines?a=2p2&b=2p2&multipole=M1&multipole=E2": "gives 'multipole' several values",
    "/lines?a=Fe+II&b=3d7": "type the ion alone in the search box",
}


def test_bad_input_gets_status_400_with_the_cause(site):
    for address, words in BAD_INPUT.items():
        answer = site.get(address)
        assert answer.status == 400 and words in answer.text, (address[:60], answer.text)
    with pytest.raises(termdb.NotationError) as error:
        termdb.parse("3d11")
    assert str(error.value) in site.get("/configuration?q=3d11").text


def test_long_work_is_refused_before_it_starts(sqlite_site, monkeypatch):
    def must_not_start(*_):
        raise AssertionError("the work was started")

    monkeypatch.setattr("termdb.engine.counts.projections.quadrant", must_not_start)
    monkeypatch.setattr("termdb.engine.lines.superarrays._lay_out_sum", must_not_start)
    for address, words in {
        # One half-filled subshell of ℓ = 60 has L_max = 3,660 and S_max = 121/2.
        "/configuration?q=[60]121": f"{7321 * 122:,} cells of P, past the limit of 300,000",
        "/configuration?q=[60]121&format=csv": "use termdb terms",
        "/projections.png?q=[60]121": "past the limit of 300,000",
        "/lines?a=s1&b=[60]121": "use termdb lines",
        "/lines?a=8*50&b=8*49+9*1": "too long for a web page: use termdb lines",
        "/lines?a=p2&b=p2&multipole=E1,E2,E3,E4": "4 multipoles",
    }.items():
        answer = sqlite_site.get(address)
        assert answer.status == 400 and words in answer.text, (address, answer.text)
