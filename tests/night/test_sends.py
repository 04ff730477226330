import pytest

from crossfill.errors import InputError
from crossfill.night.parts import refuse_impossible_sends
from crossfill.pipeline import plan_night
from tests.networks import night


def override(action, line, dc=None, to_dc=None, sku=None, quantity=None):
    named = {"dc": dc, "to_dc": to_dc, "sku": sku, "quantity": quantity}
    return (named | {"action": action, "file": "overrides.csv", "line": line},)


def line_of_three(*overrides, **changes):
    network = {
        "lanes": [("A", "B", 2, 30), ("B", "C", 2, 30)],
        "inventory": [("A", "x", 25), ("C", "x", 0)],
        "orders": [("A", "x", 22)],
    }
    return night(**network | changes, overrides=overrides)


def send(quantity, to_dc="B", line=2):
    return override("send", line, "A", to_dc, "x", quantity)


def test_a_send_goes_though_it_leaves_its_source_short_and_nobody_needs_it():
    result = plan_night(line_of_three(send(12)))
    assert result.plan.shipments.rows() == [("A", "B", "x", 12)]
    assert result.kpis.savings == -(2 * 30 + 12 + 9 * 50)
    assert result.kpis.gap == pytest.approx(0, abs=1e-4)
    assert result.positions.filter(dc="B")["surplus_after"].to_list() == [12]


def test_a_send_is_rounded_up_to_whole_cases_and_counts_once():
    items = [("x", 100, 0.5, 1, {"case_pack": 4})]
    result = plan_night(line_of_three(send(5), send(2, line=3), items=items))
    assert result.plan.shipments["quantity"].to_list() == [8]


def test_other_goods_ride_on_a_truck_that_a_send_pays_for():
    changes = {
        "items": [("x", 100, 0.5, 1), ("y", 10, 0.5, 1)],
        "inventory": [("A", "x", 1), ("B", "y", 2)],
        "orders": [("A", "y", 2)],
    }
    assert plan_night(line_of_three(**changes)).plan.shipments.is_empty()
    assert len(plan_night(line_of_three(send(1), **changes)).plan.shipments) == 2


def test_a_tour_carries_a_send_between_dcs_whose_lane_is_closed():
    lanes = [(a, b, 2, 30) for a, b in ("AB", "BC", "CD", "AD", "AC")]
    overrides = send(1, "C"), override("close", 3, "A", "C")
    result = plan_night(line_of_three(*overrides, lanes=lanes, trucks={"max_stops": 4}))
    assert result.plan.routes["stops"].list.len().to_list() == [4]


@pytest.mark.parametrize("dc", [None, "A"])
def test_a_held_sku_stays(dc):
    short = {"orders": [("B", "x", 5)]}
    assert len(plan_night(line_of_three(override("hold", 2, "C", sku="x"), **short)).plan.loads)
    assert not len(plan_night(line_of_three(override("hold", 2, dc, sku="x"), **short)).plan.loads)


@pytest.mark.parametrize(
    ("overrides", "changes", "why"),
    [
        ([send(26)], {}, "A holds 25, and its sends come to 26"),
        ([send(1), override("hold", 3, sku="x")], {}, "line 3 holds that SKU"),
        ([send(1), override("close", 3, "B")], {}, "line 3 closes B"),
        ([send(1), override("close", 3, "B", "A")], {}, "line 3 closes their lane"),
        ([send(1, "C")], {}, "they have no lane"),
        ([send(1)], {"trucks": {"window_hours": 1}}, "takes 2 hours, and the window is 1"),
        ([send(1)], {"lanes": [("A", "B", 2, 30, None, "tue")]}, "runs only on tue"),
        ([send(1)], {"dcs": [("A", "", "north")]}, "different regions"),
        ([send(1)], {"frozen_dcs": ("B",)}, "its stock at B is frozen"),
        ([send(1)], {"trucks": {"volume": 0.5}}, "one case fits no truck"),
        ([send(12)], {"lanes": [("A", "B", 2, 30, 1)]}, "no truck was found for 2 of them"),
    ],
)
@pytest.mark.parametrize("step", [refuse_impossible_sends, plan_night])
def test_a_send_that_cannot_be_met_says_why(step, overrides, changes, why):
    with pytest.raises(InputError, match=f"^overrides.csv, line 2: cannot send .* {why}"):
        step(line_of_three(*overrides, **changes))
