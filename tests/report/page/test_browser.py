"""The report as a browser shows it."""

import base64
import cmath
import re
from itertools import pairwise

import pytest

from crossfill.report import write_report
from tests.report import nights
from tests.warehouse.support import publish

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

DRAWN_MARKS = """Object.fromEntries([...document.querySelectorAll("figure.chart")].map(figure => [
    figure.querySelector("figcaption").textContent,
    [...figure.querySelectorAll("svg title")].filter(title => {
        const box = title.parentNode.getBoundingClientRect();
        return box.width + box.height > 1;
    }).map(title => title.textContent),
]))"""
OVERLAPPING_NAMES = """[...document.querySelectorAll("svg")].flatMap(svg => {
    const words = [...svg.querySelectorAll("text:not([stroke])")];
    return words.flatMap((one, place) => words.slice(place + 1).filter(other => {
        const a = one.getBoundingClientRect(), b = other.getBoundingClientRect();
        return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    }).map(other => [one.textContent, other.textContent]));
})"""


@pytest.fixture(scope="module")
def paper_page(paper_history, tmp_path_factory):
    page = tmp_path_factory.mktemp("page") / "report.html"
    write_report(paper_history, nights.TUESDAY, page)
    return page


def test_the_browser_notices_scripts_errors_and_requests(browser, tmp_path):
    page = tmp_path / "unescaped.html"
    page.write_text(f"<!doctype html>{nights.IMAGE}")
    browser.open(page)
    assert browser.evaluate("window.ran") == 1
    assert (tmp_path / "missing.png").as_uri() in browser.requests
    assert browser.console


def test_charts_are_drawn_with_no_error_and_no_request(browser, paper_page):
    browser.open(paper_page)
    marks = browser.evaluate(DRAWN_MARKS)
    assert "DC2 – DC3: 2 trucks" in marks["The network's 3 DCs"]
    assert sorted(marks["Cost without and with cross filling"])[:4] == [
        "With, Handling: 40",
        "With, Shortages: 1,600",
        "With, Trucking: 140",
        "Without, Handling: 0",
    ]
    assert marks["Savings"] == ["2026-03-02, Savings: 0", "2026-03-03, Savings: 1,520"]
    assert len(marks) == 8
    assert all(marks.values())
    assert browser.console == []
    assert browser.requests == [paper_page.as_uri()]


def test_the_page_fits_a_phone_and_prints_on_a_few_sheets(browser, paper_page):
    browser.open(paper_page, width=360)
    assert browser.evaluate("document.documentElement.scrollWidth") == 360
    pdf = base64.b64decode(browser.call("Page.printToPDF")["data"])
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 3


def test_hostile_names_are_inert_even_without_the_policy(browser, hostile_warehouse, tmp_path):
    page = tmp_path / "report.html"
    write_report(hostile_warehouse, None, page)
    browser.open(page, width=360, obey_policy=False)
    assert browser.evaluate("window.ran") is None
    assert browser.evaluate("document.querySelectorAll('script, img, a').length") == 0
    cells = browser.evaluate("[...document.querySelectorAll('td')].map(cell => cell.textContent)")
    assert {nights.SCRIPT, nights.IMAGE, "{{ 7 * 7 }} · {{ 7 * 7 }}"} <= set(cells)
    marks = browser.evaluate(DRAWN_MARKS)["The network's 7 DCs"]
    assert any(nights.IMAGE in mark and nights.SCRIPT in mark for mark in marks)
    assert browser.evaluate("document.documentElement.scrollWidth") == 360
    assert browser.console == []
    assert browser.requests == [page.as_uri()]


def test_the_policy_stops_a_script_that_got_in(browser, paper_page, tmp_path):
    page = tmp_path / "tampered.html"
    page.write_text(paper_page.read_text().replace("<main>", f"<main>{nights.SCRIPT}"))
    browser.open(page)
    assert browser.evaluate("window.ran") is None
    assert "Content Security Policy" in str(browser.console)


def test_two_hundred_dcs_stay_small_and_readable(browser, tmp_path):
    publish(tmp_path / "warehouse.duckdb", nights.row_of_dcs(200, regions=8))
    page = tmp_path / "report.html"
    write_report(tmp_path / "warehouse.duckdb", None, page)
    assert page.stat().st_size < 5_000_000
    browser.open(page)
    names = browser.evaluate("[...document.querySelectorAll('text')].map(t => t.textContent)")
    assert {f"Depot {number}" for number in range(200)} <= set(names)
    assert browser.evaluate(OVERLAPPING_NAMES) == []

    shown_rows = "[...document.querySelectorAll('tr')].filter(row => row.offsetHeight).length"
    assert browser.evaluate(shown_rows) < 80
    browser.evaluate("document.querySelectorAll('.unfold').forEach(label => label.click())")
    assert browser.evaluate(shown_rows) > 400


def test_a_tours_arrows_point_the_way_that_it_drives(browser, tour_warehouse, tmp_path):
    write_report(tour_warehouse, None, page := tmp_path / "report.html")
    browser.open(page)
    marks = browser.evaluate(
        """[...document.querySelector("svg").querySelectorAll("title")].map(title => [
            title.textContent, ...["d", "transform"].map(key => title.parentNode.getAttribute(key))
        ])"""
    )

    def points(text):
        return [complex(float(x), float(y)) for x, y in re.findall(r"([\d.]+),([\d.]+)", text)]

    places = {about.split(":")[0]: points(at)[0] for about, _, at in marks if "short" in about}
    stops = ["Alder", "Birch", "Cedar", "Dover", "Alder"]
    name = f"Truck 1: {' → '.join(stops)}"
    heads = [points(path) for about, path, _ in marks if about == name and path.endswith("Z")]
    for (tip, left, right), (start, end) in zip(heads, pairwise(stops), strict=True):
        turn = (tip - (left + right) / 2) / (places[end] - places[start])
        assert cmath.phase(turn) == pytest.approx(0, abs=0.05)
