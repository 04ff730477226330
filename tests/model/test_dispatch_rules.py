"""Each dispatch rule changes the best plan of a night that can be checked on paper.

With no rule, one truck at 20 takes 8 units from A to B at 1 each. A unit short costs 50.
"""

import datetime

import pytest

PAIR = {"lanes": [("A", "B", 4, 20)], "inventory": [("A", "x", 14)], "orders": [("B", "x", 8)]}
STAR = {
    "lanes": [("A", "B", 4, 20), ("A", "C", 4, 20)],
    "inventory": [("A", "x", 14)],
    "orders": [("B", "x", 8), ("C", "x", 3)],
}
CHAIN = {"lanes": [("A", "B", 4, 20), ("B", "C", 4, 20)], "orders": [("C", "x", 8)]}


def item(volume=1, **columns):
    return {"items": [("x", 100, 0.5, volume, columns)]}


def lane(cost=20, **columns):
    return {"lanes": [("A", "B", 4, cost, columns)]}


def fleets(**sizes):
    return {"dcs": [(dc, {"max_trucks": size}) for dc, size in sizes.items()]}


def test_with_no_rule(best):
    assert best(20 + 8, **PAIR).plan.shipments.rows() == [("A", "B", "x", 8)]


def test_a_case_covers_a_smaller_shortage_and_the_rest_is_surplus(best):
    result = best(20 + 10, **PAIR | item(case_pack=5))
    assert result.positions["surplus_after"].to_list() == [4, 2]


def test_a_part_case_of_surplus_stays(best):
    best(20 + 5 + 3 * 50, **PAIR | item(case_pack=5) | {"inventory": [("A", "x", 9)]})


def test_a_part_used_case_ships_only_if_it_pays_its_handling(best):
    costs = {"handling_per_unit": 10}
    best(20 + 7 * 10 + 1 * 50, **PAIR | item(0.5, case_pack=7), costs=costs)


def test_a_case_larger_than_a_truck_never_ships(best):
    best(8 * 50, **PAIR | item(case_pack=12))
    best(8 * 50, **PAIR | item(case_pack=4, unit_weight=3), trucks={"weight": 10})


def test_weight_limits_a_truck_as_volume_does(best):
    result = best(2 * 20 + 8, **PAIR | item(unit_weight=2), trucks={"weight": 10})
    assert result.plan.trucks["trucks"].to_list() == [2]


def test_weight_limits_each_direction_on_its_own(best):
    best(
        20 + 10 + 6 * 50,
        **lane(max_trucks=1),
        items=[(sku, 100, 0.5, 1, {"unit_weight": 2}) for sku in "xy"],
        trucks={"weight": 10},
        inventory=[("A", "x", 8), ("B", "y", 8)],
        orders=[("B", "x", 8), ("A", "y", 8)],
    )


def test_goods_of_no_volume_still_need_a_truck(best):
    best(20 + 8, **PAIR | item(0))


def test_protected_stock_stays(best):
    best(20 + 5 + 3 * 50, **PAIR | {"inventory": [("A", "x", 14, {"protected": 9})]})


def test_protected_stock_passes_along_a_chain_when_as_much_comes_in(best):
    inventory = [("A", "x", 6), ("B", "x", 8, {"protected": 8})]
    result = best(2 * 20 + 2 * 6 + 2 * 50, **CHAIN, inventory=inventory)
    assert result.plan.shipments.rows() == [("A", "B", "x", 6), ("B", "C", "x", 6)]


def test_a_fleet_is_shared_among_a_dcs_lanes(best):
    best(2 * 20 + 11, **STAR | fleets(A=2, B=0, C=0))
    best(20 + 8 + 3 * 50, **STAR | fleets(A=1, B=0, C=0))


def test_either_end_may_send_the_truck(best):
    result = best(2 * 20 + 11, **STAR | fleets(A=1, B=1, C=0))
    assert result.plan.trucks.rows() == [("A", "B", 1, 0, 1), ("A", "C", 1, 1, 0)]


def test_both_ends_may_send_trucks_on_one_lane(best):
    result = best(2 * 20 + 8, **PAIR | item(2) | fleets(A=1, B=1))
    assert result.plan.trucks.rows() == [("A", "B", 2, 1, 1)]


@pytest.mark.parametrize(("most", "cost"), [(2, 2 * 20 + 8), (1, 20 + 5 + 3 * 50), (0, 8 * 50)])
def test_a_lanes_truck_limit(best, most, cost):
    best(cost, **PAIR | item(2) | lane(max_trucks=most))


@pytest.mark.parametrize(("day", "cost"), [(2, 20 + 8), (3, 8 * 50), (8, 20 + 8)])
def test_a_lane_is_open_only_on_its_days(best, day, cost):
    best(cost, **PAIR | lane(days="mon wed sun"), date=datetime.date(2026, 3, day))


def test_a_routine_truck_carries_what_no_paid_truck_would(best):
    cheap = PAIR | {"items": [("x", 6, 0.5, 1)]}
    best(8 * 3, **cheap)
    best(8, **cheap | lane(0, max_trucks=1))


@pytest.mark.parametrize("most", [3, None])
def test_only_the_routine_trucks_that_carry_something_are_listed(best, most):
    lanes = [("A", other, 4, 0, {"max_trucks": most}) for other in "BC"]
    result = best(8, **PAIR | {"lanes": lanes})
    assert result.plan.trucks.select("dc_a", "dc_b", "trucks").rows() == [("A", "B", 1)]


def test_a_routine_truck_comes_from_a_fleet(best):
    best(8 * 50, **PAIR | lane(0, max_trucks=1) | fleets(A=0, B=0))


@pytest.mark.parametrize(("level", "order"), [(None, 8), (20, 14), (2, 0)])
def test_order_up_to_sets_the_replenishment(best, level, order):
    result = best(20 + 8, **PAIR | {"inventory": [("A", "x", 14, level)]})
    assert result.positions["replenishment"].to_list() == [order, 0]


def test_without_chains_a_dc_ships_only_its_unprotected_surplus(best):
    network = CHAIN | {"inventory": [("A", "x", 6), ("B", "x", 8, {"protected": 5})]}
    best(2 * 20 + 5 + 8, **network)
    best(20 + 3 + 5 * 50, **network, planner={"allow_chains": False})


def test_the_cost_multipliers(best):
    best(3 * 20 + 8, **PAIR, costs={"truck_cost_multiplier": 3})
    best(8 * 50, **PAIR, costs={"truck_cost_multiplier": 20})
    best(8 * 2.5, **PAIR, costs={"shortage_rate_multiplier": 0.05})
