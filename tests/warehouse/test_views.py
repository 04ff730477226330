import datetime
import re
from dataclasses import replace

import polars as pl
import pytest

from crossfill.demo import generate_site
from crossfill.explain.plan_arrays import Reason
from crossfill.intake import extract_dates, read_night
from crossfill.pipeline import plan_night
from docs.generate.views_page import reference
from tests.networks import MONDAY, night
from tests.plans import paper_result, result_of
from tests.warehouse.support import COOKBOOK, DOCS, publish, query
from tests.warehouse.test_truck_views import ANSWERS

COSTS = ("trucking", "handling", "shortage", "holding", "operating", "total", "baseline")
ADDITIVE = (*(f"{term}_cost" for term in COSTS), "savings", "trucks", "demand", "shortage_after")


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Two nights of two regions under every rule. The first replaces a plan with no trucks."""
    folder = tmp_path_factory.mktemp("history")
    design = {"dcs": 8, "skus": 60, "regions": 2, "nights": 2, "rules": True, "order_ids": True}
    site = generate_site(folder / "site", **design, demand=30, service=0.7, time_limit_seconds=3)
    nights = [read_night(site, date) for date in extract_dates(site)]
    for result in (result_of(nights[0]), *map(plan_night, nights)):
        publish(folder / "warehouse.duckdb", result)
    return folder / "warehouse.duckdb"


@pytest.mark.parametrize(
    ("keys", "part", "whole"),
    [
        *(("", f"{name} FROM dc_kpis", f"{name} FROM kpis") for name in ADDITIVE),
        *(("", f"{name} FROM region_kpis", f"{name} FROM kpis") for name in ADDITIVE),
        ("", "trucking_cost FROM lane_loads", "trucking_cost FROM kpis"),
        ("", "trucks_sent FROM lane_loads", "trucks FROM kpis"),
        ("", "units FROM lane_loads", "units_shipped FROM kpis"),
        ("", "trucking_cost FROM trucks", "trucking_cost FROM kpis"),
        ("", "shortage_cost FROM positions", "shortage_cost FROM kpis"),
        ("", "shortage_cost FROM shortage_reasons", "shortage_cost FROM kpis"),
        (
            "",
            "item_fill_rate_after * demand FROM dc_kpis",
            "item_fill_rate_after * demand FROM kpis",
        ),
        ("from_dc, to_dc,", "volume FROM lane_loads", "volume FROM shipments"),
        ("from_dc, to_dc,", "weight FROM lane_loads", "weight FROM shipments"),
        ("from_dc, to_dc, sku,", "quantity FROM chains", "quantity FROM shipments"),
        ("dc, sku,", "units FROM shortage_reasons", "shortage_after FROM positions"),
        ("dc, sku,", "quantity FROM replenishment_orders", "replenishment FROM positions"),
        (
            "dc, sku,",
            "shortage_filled FROM (SELECT *, destination_dc AS dc FROM chains)",
            "shortage_before - shortage_after FROM positions",
        ),
    ],
)
def test_the_parts_add_up(history, keys, part, whole):
    def totals(amounts):
        amount, view = amounts.split(" FROM ", 1)
        rows = query(
            history, f"SELECT business_date, {keys} sum({amount}) FROM {view} GROUP BY ALL"
        )
        return {row[:-1]: row[-1] for row in rows if row[-1]}

    assert totals(whole)
    assert totals(part) == pytest.approx(totals(whole))


@pytest.mark.parametrize("question", [question for question in COOKBOOK if question not in ANSWERS])
def test_the_cookbook_answers(history, question):
    assert query(history, COOKBOOK[question])


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("What did cross filling earn each month?", [("2026-03", 1, 2, 1520, 46.1)]),
        ("Which lanes are worth a standing truck?", [("DC2", "DC3", 1, 1, 2, 140)]),
        (
            "Where do trucks run nearly empty?",
            [("DC3", "DC2", 2, 0, 66.7), ("DC2", "DC3", 2, 0, 100)],
        ),
        ("How much shortage is filled through chains?", [(1, 2, 40)]),
        ("What did a rerun change?", []),
    ],
)
def test_the_cookbook_agrees_with_the_paper(warehouse, question, answer):
    assert query(warehouse, COOKBOOK[question]) == answer


def test_both_directions_of_a_lane(warehouse):
    loads = "SELECT from_dc, volume, volume_utilisation, trucking_cost FROM lane_loads ORDER BY ALL"
    assert query(warehouse, loads) == [("DC2", 12, 1, 70), ("DC3", 8, pytest.approx(2 / 3), 70)]


def test_history_keeps_the_names_and_prices_of_its_night(warehouse):
    items = [("item1", 999, 0.2, 0.4, "Renamed"), ("item2", 150, 0.3, 0.6)]
    publish(warehouse, paper_result(date=MONDAY + datetime.timedelta(days=1), items=items))
    assert query(
        warehouse,
        "SELECT item_name, value FROM shipments WHERE sku = 'item1' ORDER BY business_date",
    ) == [(None, 20 * 200), ("Renamed", 20 * 999)]


def test_a_rerun_keeps_each_transfer_order_and_marks_the_changed_one(warehouse):
    legs = "SELECT transfer_order, transfer_order_version FROM shipments ORDER BY from_dc"
    same, changed = query(warehouse, legs)
    # ERPs hold these ids, so no release may compute them differently.
    assert same == ("TO-20260302-7F87C008BD", "v354aabc4")
    publish(warehouse, paper_result(item1=10))
    same_now, changed_now = query(warehouse, legs)
    assert same_now == same
    assert changed_now[0] == changed[0] != same[0]
    assert changed_now[1] != changed[1]


def test_users_text_stays_text(warehouse):
    sku, dc = "'; DROP VIEW kpis; --", "0870"
    inputs = night(
        items=[(sku, 100, 0.5, 1)],
        lanes=[(dc, "B", 1, 1)],
        inventory=[(dc, sku, 5)],
        orders=[("B", sku, 5)],
    )
    rejected = pl.DataFrame({"file": ["orders.csv"], "line": [7], "reason": [sku]})
    result = result_of(
        replace(inputs, rejected_rows=rejected), [(dc, "B", 1, 1, 0)], [(dc, "B", sku, 5)]
    )
    publish(warehouse, result)
    assert query(warehouse, "SELECT origin_dc, sku FROM chains") == [(dc, sku)]
    assert query(warehouse, "FROM rejected_rows") == [(MONDAY, "orders.csv", 7, sku)]
    assert query(warehouse, "SELECT rejected_rows FROM kpis") == [(1,)]


def test_every_view_starts_with_the_date_and_explains_itself(warehouse):
    mine = "schema_name = 'main' AND NOT internal"
    for catalog in ("duckdb_views()", "duckdb_columns()"):
        comments = query(warehouse, f"SELECT comment FROM {catalog} WHERE {mine}")
        assert {bool(comment) for (comment,) in comments} == {True}
    first = f"FROM duckdb_columns() WHERE {mine} AND column_index = 1"
    assert query(warehouse, f"SELECT DISTINCT column_name, data_type {first}") == [
        ("business_date", "DATE")
    ]


def test_the_reference_is_current():
    assert (DOCS / "views.md").read_text(encoding="utf-8") == reference()


def test_every_reason_has_its_sentence_and_is_in_the_manual(warehouse):
    stored = {reason for (reason,) in query(warehouse, "SELECT reason FROM _crossfill.reasons")}
    assert stored >= {reason.name.lower() for reason in Reason} | {"not_recorded"}
    manual = (DOCS / "warehouse.md").read_text(encoding="utf-8")
    assert [reason for reason in stored if f"`{reason}`" not in manual] == []
    column = "table_name = 'shortage_reasons' AND column_name = 'reason' AND schema_name = 'main'"
    ((comment,),) = query(warehouse, f"SELECT comment FROM duckdb_columns() WHERE {column}")
    assert stored <= set(re.findall(r"\w+", comment))
