"""Each check passes a sound result and fails one that is spoilt in just its way."""

import ast
import datetime
import math
from dataclasses import fields, replace
from pathlib import Path

import polars as pl
import pytest

import crossfill.verifier
from crossfill.errors import VerificationError
from crossfill.night.result import LOADS, ROUTES, SHIPMENTS, TRUCKS, Kpis, NightResult, Plan
from crossfill.verifier import find_faults, verify
from tests.networks import night

# A has 8 to spare and C is 8 short. A ships 6 to B, while B ships 6 of its own to C.
NETWORK = {
    "lanes": [("B", "A", 6, 20), ("B", "C", 4, 30)],
    "inventory": [("A", "x", 10), ("B", "x", 6, 9)],
    "orders": [("A", "x", 2), ("B", "x", 7), ("B", "x", -1), ("C", "x", 8)],
    "costs": {"holding_rate_per_year": 0.365},
}
AB, BC = (1, "truck", ["A", "B"], 6, 20), (2, "truck", ["B", "C"], 4, 30)
A_TO_B, B_TO_C = (1, "A", "B", "x", 6), (2, "B", "C", "x", 6)
POSITIONS = pl.DataFrame(
    {
        "dc": ["A", "B", "C"],
        "sku": "x",
        "on_hand": [10, 6, 0],
        "demand": [2, 6, 8],
        "protected": [0, 0, 0],
        "on_order": [0, 0, 0],
        "order_up_to": [10, 9, 0],
        "frozen": False,
        "surplus_before": [8, 0, 0],
        "shortage_before": [0, 0, 8],
        "shipped": [6, 6, 0],
        "received": [0, 6, 6],
        "surplus_after": [2, 0, 0],
        "shortage_after": [0, 0, 2],
        "replenishment": [8, 9, 2],
    }
)
KPIS = Kpis(50, 12, 100, 1.6, 162, 163.6, 400, 238, 81, 0.5, 8 / 16, 14 / 16, None, None)


def result(
    routes=(AB, BC), cargo=(A_TO_B, B_TO_C), positions=POSITIONS, kpis=None, totals=None, **changes
):
    plan = Plan.of(
        pl.DataFrame(list(routes), ROUTES, orient="row"),
        pl.DataFrame(list(cargo), LOADS, orient="row"),
    )
    for name, rows in (totals or {}).items():
        schema = {"trucks": TRUCKS, "shipments": SHIPMENTS}[name]
        plan = replace(plan, **{name: pl.DataFrame(rows, schema, orient="row")})
    return NightResult(night(**NETWORK | changes), plan, positions, replace(KPIS, **kpis or {}), ())


def on_ab(stops="AB", kind="truck", hours=6, cost=20):
    return {"routes": [(1, kind, list(stops), hours, cost), BC]}


def with_load(*load):
    return {"cargo": [A_TO_B, B_TO_C, load]}


def with_trucks(*rows):
    return {"totals": {"trucks": [*rows, ("B", "C", 1, 1, 0)]}}


def with_shipments(*rows):
    return {"totals": {"shipments": [*rows, B_TO_C[1:]]}}


def item(**columns):
    return {"items": [("x", 100, 0.5, 1, columns)]}


def lane(**columns):
    return {"lanes": [("B", "A", 6, 20, columns), ("B", "C", 4, 30)]}


def with_ids(before, after):
    return {
        "orders": [(*line, line[0]) for line in NETWORK["orders"]],
        "kpis": {"order_fill_rate_before": before, "order_fill_rate_after": after},
    }


SOUND = {
    "as it is": {},
    "a full truck": {"trucks": {"volume": 6, "weight": 12}} | item(unit_weight=2),
    "a load within the slack": {"trucks": {"volume": 6 - 5e-7}},
    "goods of no volume": item(unit_volume=0),
    "whole cases": item(case_pack=3),
    "an open lane at its limit": lane(days="mon wed", max_trucks=1),
    "fleets at their limits": {"dcs": [(dc, {"max_trucks": int(dc < "C")}) for dc in "ABC"]},
    "regions opened": {"dcs": [("A", {"region": "west"})], "planner": {"cross_region": True}},
    "goods on order": {
        "inventory": [("A", "x", 10, {"on_order": 3}), ("B", "x", 6, 9, {"on_order": 20})],
        "positions": POSITIONS.with_columns(
            on_order=pl.Series([3, 20, 0]), replenishment=pl.Series([5, 0, 2])
        ),
    },
    "order ids": with_ids(2 / 3, 2 / 3),
    "multipliers": {
        "lanes": [("B", "A", 6, 10), ("B", "C", 4, 15)],
        "items": [("x", 100, 0.125, 1)],
        "costs": NETWORK["costs"] | {"truck_cost_multiplier": 2, "shortage_rate_multiplier": 4},
    },
    "protected stock passed along": {
        "inventory": [("A", "x", 10, None, 2), ("B", "x", 6, 9, 6)],
        "positions": POSITIONS.with_columns(protected=pl.Series([2, 6, 0])),
    },
}
SPOILT = {
    "routes has an empty cost": on_ab(cost=None),
    "two routes are truck 1": {"routes": [AB, AB, BC]},
    "the stops ['A'], and needs two": on_ab("A"),
    "the stops [], and needs two": on_ab(""),
    "the stops ['A', 'B', 'A']": on_ab("ABA"),
    "calls at Z, which is not a DC": on_ab("AZ"),
    "A–C, which is not a lane": on_ab("AC"),
    "hours given as 5, not 6": on_ab(hours=5),
    "cost given as 20.001, not 20": on_ab(cost=20.001),
    "cost given as nan": on_ab(cost=math.nan),
    "A has no type of truck van": on_ab(kind="van"),
    "y from A to B is on truck 1, but it is not an item": with_load(1, "A", "B", "y", 1),
    "one end is not a DC": with_load(1, "A", "Z", "x", 1),
    "x from A to B is on truck 1, listed twice": with_load(*A_TO_B),
    "with a quantity of 0": with_load(1, "B", "A", "x", 0),
    "on truck 3, which has no route": with_load(3, "A", "B", "x", 1),
    "does not go from A to C": with_load(1, "A", "C", "x", 1),
    "does not go from A to A": with_load(1, "A", "A", "x", 1),
    "A–B is listed twice": with_trucks(("A", "B", 1, 1, 0), ("A", "B", 1, 1, 0)),
    "B–A has trucks 1, but the routes give 0": with_trucks(("B", "A", 1, 0, 1)),
    "A–B has trucks 0, but the routes give 1": with_trucks(),
    "A–B has trucks_from_b 1, but the routes give 0": with_trucks(("A", "B", 1, 0, 1)),
    "x from A to B is listed twice": with_shipments(A_TO_B[1:], A_TO_B[1:]),
    "has quantity 5, but the loads give 6": with_shipments(("A", "B", "x", 5)),
    "has quantity 0, but the loads give 6": with_shipments(),
    "A–B takes 6 hours": {"trucks": {"window_hours": 5.99}},
    "A–B is closed on mon": lane(days="tue sun"),
    "A–B is closed on sun": lane(days="mon sat") | {"date": datetime.date(2026, 3, 8)},
    "A–B crosses regions": {"dcs": [("A", {"region": "west"})]},
    "A–B has 1 trucks, and allows 0": lane(max_trucks=0),
    "B sends 2 trucks, and has 1": on_ab("BA") | {"dcs": [("B", {"max_trucks": 1})]},
    "calls at C, which is frozen": {"frozen_dcs": ("C",)},
    "splits a case of 4": item(case_pack=4),
    "x ships, but has no weight": {"trucks": {"weight": 10}},
    "truck 1 carries a volume of 6 from A to B": {"trucks": {"volume": 6 - 2e-6}},
    "truck 2 carries a weight of 12": {"trucks": {"weight": 11}} | item(unit_weight=2),
    "truck 2 on B–C runs empty": {"cargo": [A_TO_B]},
    "B ships 7 of x, and holds 6": {"cargo": [(1, "A", "B", "x", 7), (2, "B", "C", "x", 7)]},
    "receives 5, but can spare only 0": {"cargo": [(1, "A", "B", "x", 5), B_TO_C]},
    "can spare only 5": {"inventory": [("A", "x", 10, None, 3), ("B", "x", 6, 9)]},
    "chains are off, but B ships 6": {"planner": {"allow_chains": False}},
    "x at A is frozen": {"frozen_positions": pl.DataFrame({"dc": ["A"], "sku": ["x"]})},
    "x at C is frozen": {"frozen_positions": pl.DataFrame({"dc": ["C"], "sku": ["x"]})},
    "positions lacks x at C": {"positions": POSITIONS.head(2)},
    "positions lists x at A twice": {"positions": POSITIONS.vstack(POSITIONS.head(1))},
    "positions lists x at D": {
        "positions": POSITIONS.vstack(POSITIONS.head(1).with_columns(dc=pl.lit("D")))
    },
    "lacks a column demand of type Int64": {"positions": POSITIONS.cast({"demand": pl.Float64})},
    "doing nothing only 40": item(shortage_rate=0.05),
    "lower_bound is 163,": {"kpis": {"lower_bound": 163, "gap": -1 / 162}},
    "lower_bound is -inf": {"kpis": {"lower_bound": -math.inf, "gap": math.inf}},
    "order_fill_rate_before is missing": with_ids(None, 0.5),
    "order_fill_rate_after is given as 1.5": with_ids(0.5, 1.5),
    "order_fill_rate_after is given as 1, with 2 units short": with_ids(0.5, 1),
    "order_fill_rate_after is below": with_ids(0.6, 0.5),
    "no order line has an id": {"kpis": {"order_fill_rate_after": 0.5}},
}


@pytest.mark.parametrize("case", SOUND)
def test_a_sound_result_passes(case):
    assert find_faults(result(**SOUND[case])) == []


@pytest.mark.parametrize("fault", SPOILT)
def test_a_spoilt_result_fails(fault):
    with pytest.raises(VerificationError, match="2026-03-0") as error:
        verify(result(**SPOILT[fault]))
    assert fault in str(error.value)


@pytest.mark.parametrize("column", POSITIONS.columns[2:])
def test_every_column_of_positions_is_checked(column):
    wrong = ~pl.col(column) if column == "frozen" else pl.col(column) + 1
    faults = find_faults(result(positions=POSITIONS.with_columns(wrong)))
    assert len(faults) == 3
    assert all(fault.startswith(f"{column} of x at") for fault in faults)


@pytest.mark.parametrize("error", [0.02, math.nan])
@pytest.mark.parametrize("name", [field.name for field in fields(Kpis)][:-2])
def test_every_kpi_is_checked(name, error):
    faults = find_faults(result(kpis={name: getattr(KPIS, name) + error}))
    assert any(fault.startswith("gap" if name == "lower_bound" else name) for fault in faults)


def test_many_faults_of_a_kind_are_counted_not_listed():
    cargo = [A_TO_B, B_TO_C, *((1, "A", "B", f"y{number}", 1) for number in range(50))]
    assert find_faults(result(cargo=cargo))[3:] == ["... and 47 more like it"]


def test_the_verifier_borrows_only_types():
    allowed = ("verifier", "errors", "schemas", "night.inputs", "night.result")
    imported = {
        getattr(node, "module", None) or node.names[0].name
        for file in Path(crossfill.verifier.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    ours = {name.removeprefix("crossfill.") for name in imported if name.startswith("crossfill")}
    assert "night.result" in ours
    assert all(name.startswith(allowed) for name in ours)
