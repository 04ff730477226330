"""Empty nights, regions, frozen stock and the order of the rows."""

from dataclasses import asdict, replace

import polars as pl
import pytest

from crossfill.pipeline import plan_night
from tests.reference import tiny_night

PAIR = {"lanes": [("A", "B", 4, 20)], "inventory": [("A", "x", 9)], "orders": [("B", "x", 8)]}
# A and C have stock, and B and D are short. The cheapest lanes cross the border.
BORDER = {
    "dcs": [(dc, {"region": "west" if dc in "AB" else "east"}) for dc in "ABCD"],
    "lanes": [("A", "B", 4, 30), ("C", "D", 4, 40), ("A", "D", 4, 10), ("B", "C", 4, 10)],
    "inventory": [("A", "x", 5), ("C", "x", 5)],
    "orders": [("B", "x", 5), ("D", "x", 5)],
}
CHAIN = {
    "items": [("x", 100, 0.5, 1), ("y", 100, 0.5, 1)],
    "lanes": [("A", "B", 4, 20), ("B", "C", 4, 20)],
    "inventory": [(dc, sku, 4) for dc in "AB" for sku in "xy"],
    "orders": [(dc, sku, 4) for dc in "BC" for sku in "xy"],
}
EMPTY = {
    "no orders": ({"orders": []}, 0),
    "nothing at all": ({"orders": [], "inventory": []}, 0),
    "only returns": ({"orders": [("B", "x", -3)]}, 0),
    "no shortage": ({"orders": [("A", "x", 9)]}, 0),
    "no surplus": ({"inventory": [("A", "x", 0)]}, 400),
    "no lanes": ({"lanes": []}, 400),
    "no usable lane": ({"trucks": {"window_hours": 3}}, 400),
    "no truck that pays": ({"lanes": [("A", "B", 4, 393)]}, 400),
}


@pytest.mark.parametrize("case", EMPTY)
def test_an_empty_plan_is_valid_and_proven(best, case):
    changes, cost = EMPTY[case]
    result = best(cost, **PAIR | changes)
    assert result.plan.trucks.is_empty()
    assert result.plan.shipments.is_empty()
    assert result.kpis.savings == 0
    assert result.kpis.gap == pytest.approx(0, abs=1e-5)


def test_each_region_is_a_part(best):
    result = best(30 + 40 + 10, **BORDER)
    assert sorted(part.operating_cost for part in result.parts) == pytest.approx([35, 45])


def test_cross_region_plans_the_network_as_one(best):
    result = best(10 + 10 + 10, **BORDER, planner={"cross_region": True})
    assert [part.dcs for part in result.parts] == [4]


def test_dcs_without_a_region_form_one_together(best):
    best(30 + 40 + 10, **BORDER | {"dcs": BORDER["dcs"][:2]})


def test_dcs_that_no_usable_lane_joins_are_separate_parts(best):
    lanes = [*BORDER["lanes"][:2], ("B", "C", 7, 10)]
    result = best(30 + 40 + 10, **BORDER | {"dcs": [], "lanes": lanes})
    assert [part.dcs for part in result.parts] == [2, 2]


@pytest.mark.parametrize("dc", "ABC")
def test_a_frozen_position_neither_gives_passes_on_nor_receives(best, dc):
    frozen = pl.DataFrame({"dc": [dc], "sku": ["x"]})
    result = best(2 * 20 + 2 * 4 + 4 * 50, **CHAIN, frozen_positions=frozen)
    assert set(result.plan.shipments["sku"]) == {"y"}


@pytest.mark.parametrize("dc", "ABC")
def test_a_frozen_dc_is_left_out_but_its_shortage_counts(best, dc):
    assert best(8 * 50, **CHAIN, frozen_dcs=(dc,)).plan.trucks.is_empty()


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_rows_changes_nothing(seed):
    inputs = tiny_night(seed, rules=seed % 2 == 1, dcs=(5, 5), skus=(4, 4))
    # Lanes of one price make many plans tie, so that only a fixed order can pick the same one.
    inputs = replace(inputs, lanes=inputs.lanes.with_columns(round_trip_cost=10.0))
    shuffled = {
        name: getattr(inputs, name).sample(fraction=1, shuffle=True, seed=seed)
        for name in ("dcs", "items", "lanes", "orders", "inventory")
    }
    shuffled["lanes"] = shuffled["lanes"].with_columns(dc_a="dc_b", dc_b="dc_a")
    first, second = plan_night(inputs), plan_night(replace(inputs, **shuffled))
    assert first.plan.trucks.equals(second.plan.trucks)
    assert first.plan.shipments.equals(second.plan.shipments)
    assert first.positions.equals(second.positions)
    assert asdict(first.kpis) == pytest.approx(asdict(second.kpis))
