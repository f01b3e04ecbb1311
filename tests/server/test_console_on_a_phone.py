"""What a browser draws on a narrow screen, measured there."""

import pytest
from exdate.cli.demo_market import write_market

from tests.server.browsing import sign_in
from tests.server.serving import bearer, served

PHONE = 390
PAGES = (
    "/",
    "/statement?date=2022-03-16",
    "/explain?date=2022-03-16&account=CED-01",
    "/end-of-day?date=2022-03-16&account=CED-01",
    "/journal?account=CED-01",
    "/history?account=ACA-04&contract=15JUN22+KRO+PHY+100C",
    "/action?id=D-101",
    "/day?date=2022-03-16",
    "/search?q=kro",
)

# For each figure in a table: its text, its edges, and whether any other cell is drawn over it.
MEASURE_FIGURES = """
return [...document.querySelectorAll('td.figure')].filter(cell => cell.innerText).map(cell => {
  const range = document.createRange();
  range.selectNodeContents(cell);
  const box = range.getBoundingClientRect();
  const overlaps = other => other.left < box.right - 1 && other.right > box.left + 1
    && other.top < box.bottom - 1 && other.bottom > box.top + 1;
  const neighbours = [...cell.parentNode.cells].filter(other => other !== cell);
  return {
    text: cell.innerText,
    right: box.right,
    is_covered: neighbours.some(other => overlaps(other.getBoundingClientRect())),
  };
});
"""
# The height in pixels of the smallest text that is drawn, after any scaling of a chart.
MEASURE_SMALLEST_TYPE = """
const hasText = element => [...element.childNodes].some(n => n.nodeType === 3 && n.data.trim());
const shown = [...document.querySelectorAll('body *')].filter(e => e.getClientRects().length);
const size = e => parseFloat(getComputedStyle(e).fontSize) * (e.getScreenCTM?.().a ?? 1);
return Math.min(...shown.filter(hasText).map(size));
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("phone")
    write_market(folder / "market.db")
    keys = {"auditor": bearer(folder / "tokens.toml", "auditor")}
    with served("--db", folder / "market.db", "--tokens", folder / "tokens.toml") as (url, _):
        yield url, keys


@pytest.fixture
def open_page(browser, site):
    """Open a page on a screen of some width. A window itself cannot be as narrow as a phone."""

    def open_page(path, width):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(site[0] + path)

    sign_in(browser, site, "/glossary")
    yield open_page
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_on_a_phone_every_figure_is_whole_and_all_type_is_readable(browser, open_page):
    figures_measured = 0
    for path in PAGES:
        open_page(path, PHONE)
        figures = browser.execute_script(MEASURE_FIGURES)
        figures_measured += len(figures)
        assert [f for f in figures if f["is_covered"] or f["right"] > PHONE] == [], path
        assert browser.execute_script("return document.documentElement.scrollWidth") <= PHONE, path
        assert browser.execute_script(MEASURE_SMALLEST_TYPE) >= 12, path
    assert figures_measured > 500


def test_in_a_table_that_scrolls_no_column_covers_a_figure(browser, open_page):
    open_page("/journal?commit=40", 770)  # Its column of reasons is pinned.
    table = "document.querySelector('.scroll')"
    assert browser.execute_script(f"return {table}.scrollWidth > {table}.clientWidth")
    assert [f for f in browser.execute_script(MEASURE_FIGURES) if f["is_covered"]] == []
