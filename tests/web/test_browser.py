"""The pages in a real Chromium, which talks only to the test's own server."""

import csv
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

import termdb
from tests.helpers import program, wait_until
from tests.web.conftest import HOSTILE, load_hostile_list
from tests.web.test_server import PAGES

pytestmark = pytest.mark.filterwarnings("ignore::termdb.TermdbWarning")

# Most of these keep Chromium from calling its maker's servers.
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--no-proxy-server",
]


@pytest.fixture(scope="module")
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    for flag in FLAGS:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium's sandbox refuses to start as root.
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield driver


class Browser:
    def __init__(self, driver, port):
        self.driver = driver
        self.top = f"http://127.0.0.1:{port}"
        self.downloads = Path("downloads").resolve()
        behaviour = {"behavior": "allow", "downloadPath": str(self.downloads)}
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.resize(1280)
        self.complaints()

    def resize(self, width):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 600}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)

    def open(self, address):
        self.driver.get(self.top + address)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def click(self, text):
        self.driver.find_element(By.LINK_TEXT, text).click()

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def tab_to(self, text):
        """Press Tab until the focus is on this text, and check that the focus can be seen."""
        for _ in range(60):
            self.press(Keys.TAB)
            focused = self.driver.switch_to.active_element
            if focused.text == text:
                assert focused.value_of_css_property("outline-style") == "solid"
                return
        pytest.fail(f"Tab does not reach {text}")

    def wait_for(self, title):
        wait_until(lambda: self.driver.title == f"{title} · termdb")
        wait_until(lambda: self.driver.execute_script("return document.readyState") == "complete")

    def has_picture(self):
        return self.find("img").get_property("naturalWidth") > 0

    def downloaded(self, name):
        path = self.downloads / name
        wait_until(lambda: path.exists() and path.stat().st_size)
        return path

    def complaints(self):
        """Return what the console has shown since the last call, such as a breach of the policy."""
        return [entry["message"] for entry in self.driver.get_log("browser")]


@pytest.fixture
def browser(chromium, sqlite_site):
    return Browser(chromium, sqlite_site.port)


def test_from_the_search_box_to_a_list_a_comparison_and_a_download(chromium, site):
    browser = Browser(chromium, site.port)
    browser.open("/")
    browser.find("input[type=search]").send_keys("O2+", Keys.ENTER)
    browser.wait_for("O III")

    browser.click("lab")
    browser.wait_for("O III from lab")
    assert browser.has_picture()
    assert browser.find("[aria-label=Levels] tbody td:nth-child(2) sup").text == "3"
    browser.click("lab.csv")
    assert browser.downloaded("lab.csv").read_bytes() == Path("lab.csv").read_bytes()

    browser.click("theory")
    browser.wait_for("O III: lab and theory")
    assert browser.has_picture()
    browser.click("CSV")
    with browser.downloaded("lab_and_theory.csv").open() as file:
        differences = [row["difference"] for row in csv.DictReader(file)]
    assert differences == ["0.0", "2.0", "3.0", "500.0", "", "", ""]
    assert browser.complaints() == []


def test_the_keyboard_alone_leads_from_a_configuration_to_its_lines_and_lists(browser):
    browser.open("/")
    wait_until(lambda: browser.driver.switch_to.active_element.tag_name == "input")
    browser.press("2p2", Keys.ENTER)
    browser.wait_for("2p2")
    assert browser.has_picture()
    browser.tab_to("Skip to the content")
    browser.press(Keys.ENTER)
    browser.tab_to("theory")
    browser.press(Keys.ENTER)
    browser.wait_for("O III from theory")

    browser.open("/lines")
    browser.tab_to("Show")
    browser.press(Keys.TAB, "3d4", Keys.TAB, "3d3 4p", Keys.ENTER)
    browser.wait_for("Lines 3d4 – 3d3 4p1")
    assert "1,718" in browser.find("table").text


@pytest.fixture
def proxy_port(sqlite_site):
    """The port of a proxy that serves the pages under /lab/termdb/, and removes that prefix."""

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith("/lab/termdb/"):
                self.send_error(404)
                return
            answer = sqlite_site.get(self.path.removeprefix("/lab/termdb"))
            self.send_response_only(answer.status)
            for name, value in answer.headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever).start()
        yield proxy.server_port
        proxy.shutdown()


def test_the_pages_work_behind_a_proxy_with_a_path_prefix(chromium, proxy_port):
    browser = Browser(chromium, proxy_port)
    browser.open("/lab/termdb/")
    browser.find("input[type=search]").send_keys("Fe II", Keys.ENTER)
    browser.wait_for("Fe II")
    browser.click("lab")
    browser.wait_for("Fe II from lab")
    assert browser.has_picture()
    assert browser.complaints() == []  # Any address outside the prefix would be reported.


def test_no_page_is_wider_than_a_phone_or_loads_from_elsewhere(sqlite, browser):
    load_hostile_list(sqlite)
    browser.resize(360)
    for address in [*PAGES, "/configuration?q=4f7+5f7+5g9"]:
        browser.open(address)
        assert browser.find("html").get_property("scrollWidth") == 360, address
        loaded = "return performance.getEntriesByType('resource').map(each => each.name)"
        resources = browser.driver.execute_script(loaded)
        assert resources and all(name.startswith(f"{browser.top}/") for name in resources)
    assert browser.complaints() == []


@pytest.mark.parametrize("width", [390, 1280])
def test_long_labels_leave_room_for_the_energies(width, sqlite, browser):
    rows = ["Configuration,Term,J,Level (cm-1)"]
    for n in range(3, 13):
        rows.append(f"1s2.2s2.2p5.{n}d,2p+3(3)3.{n}d+1(5)4,2,{6_000_000 + n}.125")
    Path("long.csv").write_text("\n".join(rows))
    with termdb.connect(sqlite) as database:
        database.load("long.csv", "Fe XVII", "long")
    browser.resize(width)
    browser.open("/list?source=long")
    frame = browser.find("[aria-label=Levels]").rect
    energy = browser.find("[aria-label=Levels] td:nth-child(4)").rect
    assert energy["x"] + energy["width"] <= frame["x"] + frame["width"]


def test_markup_in_a_name_stays_text_along_every_link(sqlite, browser):
    file = load_hostile_list(sqlite)
    # A browser shows a carriage return as a line feed.
    shown = HOSTILE.replace("\r\n", "\n")
    browser.open("/")
    browser.find("[aria-label^='Level lists'] a[href*=script]").click()
    wait_until(lambda: browser.driver.title.startswith("O III from"))
    assert browser.find("h1 bdi").get_property("textContent") == shown
    assert browser.driver.find_elements(By.CSS_SELECTOR, "script, marquee, [onerror]") == []
    wait_until(browser.has_picture)

    browser.find("a[href*=original]").click()
    saved = browser.downloaded("marquee_Zürich_X-Injected_1.html")
    assert saved.read_bytes() == file.read_bytes()
    assert "/list?" in browser.driver.current_url  # The file was saved, and not opened.

    browser.click("theory")
    wait_until(lambda: "/compare?" in browser.driver.current_url)
    assert browser.find("h1 bdi").get_property("textContent") == shown
    wait_until(browser.has_picture)
    assert browser.complaints() == []
