"""What the night's page says."""

from dataclasses import replace

import polars as pl
import pytest

from crossfill.night.inputs import UNUSUAL
from crossfill.report.page.document import Meter, render_page
from crossfill.report.page.night_page import night_page
from crossfill.report.page.queries import read_night
from crossfill.warehouse import begin_run
from tests.networks import MONDAY, night
from tests.plans import result_of, result_with
from tests.report.nights import SCRIPT, TUESDAY, WEDNESDAY, bounded, row_of_dcs, tour_night
from tests.warehouse.support import publish

pytestmark = pytest.mark.slow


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
    fullest, mean = Meter(1, "100%"), Meter(pytest.approx(10 / 12), "83%")
    assert tables["Truck by truck"].rows == [
        [truck, "DC2 → DC3 → DC2", "4:00", "20", fullest, mean, "70"] for truck in "12"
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


def test_a_night_without_trucks_says_why_and_what_its_shortages_cost(paper_history):
    page = page_of(paper_history, MONDAY)
    assert page.answer == "No trucks run, and shortages cost 3,300."
    assert page.text.startswith("No lane fits the window")
    assert "No route within the window" in str(blocks(page)["The dearest shortages"].rows)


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


def test_a_night_from_the_first_format_shows_what_it_has(old_warehouse):
    page = page_of(old_warehouse(1), TUESDAY)
    assert page.answer == "Cross filling saves 1,520 with 2 trucks."
    assert blocks(page)["The dearest shortages"].rows[0][2:] == ["Reason not recorded", "20", "–"]
    assert blocks(page)["Truck by truck"].rows == [
        ["2 trucks", "DC2 → DC3 → DC2", "–", "40", "–", "–", "–"]
    ]


def test_a_night_without_routes_lists_its_lanes(old_warehouse):
    table = blocks(page_of(old_warehouse(2), TUESDAY))["Truck by truck"]
    fullest, mean = Meter(1, "100%"), Meter(pytest.approx(10 / 12), "83%")
    assert table.rows == [["2 trucks", "DC2 → DC3 → DC2", "4:00", "40", fullest, mean, "140"]]
    assert "stored without routes" in table.note


def test_tours_and_types_are_counted(tour_warehouse):
    page = page_of(tour_warehouse)
    assert page.headlines[2].note == "with 1 tour, carrying 494 units"
    assert [row[:5] for row in blocks(page)["Truck by truck"].rows[:2]] == [
        ["1", "lorry", "Alder → Birch → Cedar → Dover → Alder", "4:15", "491"],
        ["2", "van", "Birch → Elm → Birch", "1:00", "2"],
    ]
    assert [(row[:3], row[4]) for row in blocks(page)["By type of truck"].rows] == [
        (["lorry", "1", "491"], "170"),
        (["van", "2", "3"], "40"),
    ]
    assert page.stamp.startswith("Released 20")


def test_a_gap_that_tours_widen_is_explained_and_is_no_warning(page_for):
    result = bounded(tour_night(), 1000)
    page = page_for(replace(result, parts=(replace(result.parts[0], has_tours=True),)))
    assert "With tours the proof is weaker" in page.text
    assert page.warnings == []


def test_unusual_figures_stand_above_the_answer_and_only_there(page_for):
    message = "Cedar ordered 144 units; 3 to 9 is usual."
    unusual = pl.DataFrame([("D3", "units_ordered", 144, 3, 9, message)], UNUSUAL, orient="row")
    page = page_for(tour_night(unusual=unusual, warnings=(message, "Another.")))
    html = render_page(page)
    assert html.count(message) == 1
    assert html.index(message) < html.index("<h1>")
    assert page.warnings == ["Another."]


def test_overrides_are_listed_and_a_send_may_cost_more_than_it_saves(page_for):
    inputs = night(
        dcs=[("A", "Alder")],
        items=[("x", 100, 0.5, 1), ("y", 1, 1, 1)],
        lanes=[("A", "B", 1, 10), ("A", "C", 1, 10)],
        inventory=[("A", "x", 5)],
        orders=[("A", "x", 4)],
        overrides=[
            ("send", "A", "B", "x", 2, {"from_date": MONDAY, "to_date": MONDAY, "line": 2}),
            ("close", "A", "C", {"to_date": TUESDAY, "note": SCRIPT, "line": 3}),
            ("hold", None, None, "y", {"line": 4}),
        ],
    )
    page = page_for(result_with(inputs, ("AB", [("A", "B", "x", 2)])))
    assert page.answer == "The plan costs 62 more than sending nothing, with 1 truck."
    assert "cost 50 with the plan and 0 without it" in page.text
    assert [figure.note for figure in page.headlines[:2]] == [
        "the overrides cost more than the trucks save",
        "of units, down from 100%",
    ]
    assert blocks(page)["3 overrides"].rows == [
        ["Send 2 units of x from Alder to B", "on 2026-03-02", ""],
        ["Close the lane Alder – C", "until 2026-03-03", SCRIPT],
        ["Hold y at every DC", "every night", ""],
    ]


def test_a_replacement_opens_with_what_changed(replaced_warehouse):
    page = page_of(replaced_warehouse)
    assert page.sections[0].text.endswith("1 cancelled, 1 added, 1 reloaded, 1 unchanged.")
    assert [row[::2] for row in blocks(page)["Trucks that differ"].rows] == [
        ["Former truck 1", "Cancelled: take off 491 units."],
        ["Truck 1", "Same route, another load: load 1 unit. It was truck 3."],
        ["Truck 3", "New: load 1 unit."],
    ]
    assert ["Truck 1", "Birch", "Elm", "sofa", "1", "2", "+1"] in blocks(page)[
        "Lines that differ"
    ].rows
    assert '"stamp">Draft<' in render_page(page)
