"""What the night's page says."""

import pytest

from crossfill.report.page.document import Meter
from crossfill.report.page.night_page import night_page
from crossfill.report.page.queries import read_night
from crossfill.warehouse import begin_run
from crossfill.warehouse.storage.database import connect
from crossfill.warehouse.storage.migrate import migrate
from crossfill.warehouse.writing.loading import BASE_TABLES
from tests.networks import MONDAY, night
from tests.plans import result_of
from tests.report.nights import SCRIPT, TUESDAY, WEDNESDAY, row_of_dcs
from tests.warehouse.support import publish


def page_of(warehouse, date=None):
    return night_page(read_night(warehouse, date))


def blocks(page):
    return {block.title: block for section in page.sections for block in section.blocks}


@pytest.fixture
def page_for(tmp_path):
    def make(result):
        publish(tmp_path / "warehouse.duckdb", result)
        return page_of(tmp_path / "warehouse.duckdb")

    return make


@pytest.fixture(scope="module")
def paper(paper_history):
    return page_of(paper_history, TUESDAY)


def test_the_page_opens_with_the_answer(paper):
    assert paper.title == "test, night of Tuesday 3 March 2026"
    assert paper.answer == "Cross filling saves 1,520 with 2 trucks."
    assert "avoids 1,700 of shortage cost, and takes 180" in paper.text
    assert paper.text.endswith("There are no warnings.")
    assert [(figure.label, figure.value, figure.note) for figure in paper.headlines] == [
        ("Savings", "1,520", "46.1% off the night's cost"),
        ("Fill rate", "87.5%", "of units, up from 75.0%"),
        ("Trucks", "2", "carrying 40 units"),
        ("Gap to the best plan", "0%", "no plan can save more"),
    ]


def test_the_tables_hold_the_papers_figures(paper):
    tables = blocks(paper)
    assert tables["In figures"].total == ["Operating cost", "3,300", "1,780", "−1,520"]
    out, back = Meter(1, "100%"), Meter(pytest.approx(8 / 12), "67%")
    assert tables["Lanes, busiest first"].rows == [
        ["DC2", "DC3", "2", "20", out, "20", back, "140"]
    ]
    assert tables["The dearest shortages"].rows == [
        ["DC1", "item1", "Surplus went to other DCs", "20", "800"],
        ["DC2", "item1", "No surplus in the network", "20", "800"],
    ]


def test_trends_stop_at_the_chosen_night(paper):
    [trends] = [section for section in paper.sections if section.title == "Trends"]
    assert "Over 2 nights from 2 March 2026" in trends.text
    assert "saved 1,520, or 760 a night" in trends.text


def test_the_newest_night_is_the_default_and_a_wide_gap_is_a_warning(paper_history):
    page = page_of(paper_history)
    assert page.answer == "Cross filling saves 1,130 with 2 trucks."
    assert "not been ruled out" in page.warnings[0]
    assert page.headlines[-1].note == "time ran out; at most 390 more could be saved"


def test_a_night_without_trucks_says_what_its_shortages_cost(paper_history):
    page = page_of(paper_history, MONDAY)
    assert page.answer == "No trucks run, and shortages cost 3,300."
    assert "No open lane within the window" in str(blocks(page)["The dearest shortages"].rows)


@pytest.mark.parametrize(
    ("orders", "why"), [([], "nothing was ordered"), ([("A", "x", 1)], "no DC is short")]
)
def test_an_empty_night(page_for, orders, why):
    inputs = night(lanes=[("A", "B", 1, 10)], inventory=[("A", "x", 5)], orders=orders)
    page = page_for(result_of(inputs))
    assert page.answer == f"No trucks are needed: {why}."
    assert page.headlines[0].note == "nothing to save"


def test_dcs_that_share_a_name_or_are_frozen_can_be_told(page_for):
    inputs = night(
        dcs=[("A", "Salem"), ("B", "Salem"), ("C", "Dover")],
        lanes=[("A", "B", 1, 1000)],
        inventory=[("A", "x", 1), ("B", "x", 0)],
        orders=[("B", "x", 1), ("C", "x", 2)],
        frozen_dcs=("C",),
    )
    rows = blocks(page_for(result_of(inputs)))["Dearest remaining shortage first"].rows
    assert [row[0] for row in rows] == ["Dover (frozen)", "Salem (B)", "Salem (A)"]


def test_warnings_and_rejected_rows_are_shown(hostile_warehouse):
    page = page_of(hostile_warehouse)
    assert page.warnings == [f"Set aside: {SCRIPT}"]
    assert "no warnings" not in page.text
    assert blocks(page)["By file and line"].rows[0][1:] == ["2", SCRIPT]


def test_a_failed_rerun_is_a_warning_on_its_night_only(history_copy):
    begin_run(history_copy, "test", TUESDAY, announce=False).fail("No files.")
    assert "its status is failed" in read_night(history_copy, TUESDAY).warnings[0]
    assert read_night(history_copy, WEDNESDAY).warnings == []


@pytest.mark.parametrize(
    ("located", "is_map", "has_strip"),
    [(range(14), True, False), (range(2, 14), True, True), (range(3), False, False)],
    ids=["all", "most", "few"],
)
def test_the_drawing_is_a_map_when_most_dcs_have_coordinates(page_for, located, is_map, has_strip):
    drawing = blocks(page_for(row_of_dcs(14, located=located.__contains__)))["The network's 14 DCs"]
    assert (" km<" in drawing.svg) == is_map == ("Not a map" not in drawing.note)
    assert ("No coordinates" in drawing.svg) == has_strip
    assert all(f">Depot {number}<" in drawing.svg for number in range(14))
    assert drawing.svg.count(": 1 truck<") == 7


def test_a_crowd_without_coordinates_is_drawn_whole_and_named_in_part(page_for):
    drawing = blocks(page_for(row_of_dcs(72, located=lambda _: False)))["The network's 72 DCs"]
    assert drawing.svg.count(": 1 truck<") == 36
    named = [number for number in range(72) if f">Depot {number}<" in drawing.svg]
    assert len(named) == 30
    assert all(number % 2 for number in named), "only the odd DCs are short"
    assert "The 30 DCs with the dearest shortages are named" in drawing.note


def test_a_night_from_the_first_format_shows_what_it_has(paper_history, tmp_path, crossfill):
    old = tmp_path / "old.duckdb"
    with connect(old, read_only=False) as db:
        migrate(db, 0, to=1)
        db.execute(f"ATTACH '{paper_history}' AS new (READ_ONLY)")
        for table in ("runs", *BASE_TABLES):
            db.execute(f"INSERT INTO _crossfill.{table} FROM new._crossfill.{table}")
    page = page_of(old, TUESDAY)
    assert page.answer == "Cross filling saves 1,520 with 2 trucks."
    assert blocks(page)["The dearest shortages"].rows[0][2:] == ["Reason not recorded", "20", "–"]
    assert crossfill("export", old, "--out", tmp_path / "orders.xlsx")[0] == 0
