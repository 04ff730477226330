"""The paper's model, on nights that can be checked on paper.

Unless a test says otherwise, a unit short costs 50, handling 1 a leg, and a truck holds 10.
"""

import pytest

from tests.networks import paper_example

LINE = [("A", "B", 4, 20), ("B", "C", 4, 20)]
TWO_ITEMS = [("x", 100, 0.5, 1), ("y", 100, 0.5, 1)]


def test_the_papers_example(best):
    result = best(1780, paper_example)
    assert result.plan.trucks.select("dc_a", "dc_b", "trucks").rows() == [("DC2", "DC3", 2)]
    assert result.plan.shipments.rows() == [
        ("DC2", "DC3", "item2", 20),
        ("DC3", "DC2", "item1", 20),
    ]
    kpis = result.kpis
    assert (kpis.trucking_cost, kpis.handling_cost) == (140, 40)
    assert (kpis.baseline_cost, kpis.savings) == pytest.approx((3300, 1520))
    assert kpis.total_cost == pytest.approx(1816.30, abs=0.005)
    assert kpis.lower_bound == pytest.approx(1780, abs=0.01)


def test_a_chain_through_two_dcs(best):
    result = best(
        3 * 20 + 3 * 5,
        lanes=[*LINE, ("C", "D", 4, 20)],
        inventory=[("A", "x", 5), ("B", "x", 5), ("C", "x", 5)],
        orders=[("B", "x", 5), ("C", "x", 5), ("D", "x", 5)],
    )
    assert result.plan.shipments.rows() == [
        ("A", "B", "x", 5),
        ("B", "C", "x", 5),
        ("C", "D", "x", 5),
    ]


def test_a_branching_chain(best):
    result = best(
        3 * 20 + 7 + 3 + 4,
        lanes=[*LINE, ("B", "D", 4, 20)],
        inventory=[("A", "x", 9), ("B", "x", 7)],
        orders=[("B", "x", 7), ("C", "x", 3), ("D", "x", 4)],
    )
    assert result.plan.shipments.rows() == [
        ("A", "B", "x", 7),
        ("B", "C", "x", 3),
        ("B", "D", "x", 4),
    ]


def test_a_middle_dc_that_is_itself_short_passes_on_what_it_holds(best):
    result = best(
        2 * 20 + 6 + 4 + 1 * 50,
        lanes=LINE,
        inventory=[("A", "x", 10), ("B", "x", 4)],
        orders=[("B", "x", 6), ("C", "x", 5)],
    )
    assert result.plan.shipments.rows() == [("A", "B", "x", 6), ("B", "C", "x", 4)]


def test_a_middle_dc_that_holds_nothing_relays_nothing(best):
    result = best(
        5 * 50, lanes=LINE, inventory=[("A", "x", 9), ("B", "x", 0)], orders=[("C", "x", 5)]
    )
    assert result.plan.trucks.is_empty()


@pytest.mark.parametrize(("hours", "cost"), [(6, 20 + 5), (6.01, 5 * 50)])
def test_a_lane_may_be_exactly_as_long_as_the_window(best, hours, cost):
    best(cost, lanes=[("A", "B", hours, 20)], inventory=[("A", "x", 5)], orders=[("B", "x", 5)])


def test_a_truck_that_pays_only_when_loaded_both_ways(best):
    network = {"items": TWO_ITEMS, "lanes": [("A", "B", 4, 600)]}
    orders = [("B", "x", 10), ("A", "y", 10)]
    best(20 * 50, **network, inventory=[("A", "x", 10)], orders=orders)
    result = best(600 + 20, **network, inventory=[("A", "x", 10), ("B", "y", 10)], orders=orders)
    assert result.plan.trucks["trucks"].to_list() == [1]


@pytest.mark.parametrize(("short", "cost"), [(11, 60 + 10 + 50), (12, 2 * 60 + 12)])
def test_a_second_truck_runs_only_if_it_pays(best, short, cost):
    best(cost, lanes=[("A", "B", 4, 60)], inventory=[("A", "x", 20)], orders=[("B", "x", short)])


def test_whole_units_can_beat_the_densest_first(best):
    result = best(
        200 + 2 + 130,
        items=[("x", 260, 0.5, 6), ("y", 210, 0.5, 5)],
        lanes=[("A", "B", 4, 200)],
        inventory=[("A", "x", 1), ("A", "y", 2)],
        orders=[("B", "x", 1), ("B", "y", 2)],
    )
    assert result.plan.shipments.rows() == [("A", "B", "y", 2)]


def test_decimal_volumes_fill_a_truck_exactly(best):
    best(
        20 + 3,
        items=[("x", 100, 0.5, 0.1)],
        trucks={"volume": 0.3},
        lanes=LINE,
        inventory=[("A", "x", 3)],
        orders=[("B", "x", 3)],
    )


@pytest.mark.parametrize(("volume", "cost"), [(10, 2 * 20 + 2), (10.5, 2 * 500)])
def test_a_unit_larger_than_a_truck_never_ships(best, volume, cost):
    items = [("x", 1000, 0.5, volume)]
    best(cost, items=items, lanes=LINE, inventory=[("A", "x", 2)], orders=[("B", "x", 2)])


def test_handling_is_paid_on_every_leg_of_a_chain(best):
    best(
        5 * 50,
        costs={"handling_per_unit": 22},
        lanes=LINE,
        inventory=[("A", "x", 5), ("B", "x", 5)],
        orders=[("B", "x", 5), ("C", "x", 5)],
    )


def test_each_position_orders_back_up_to_its_level(best):
    result = best(
        20 + 4 + 1 * 50,
        lanes=LINE,
        inventory=[("A", "x", 6), ("B", "x", 3)],
        orders=[("A", "x", 2), ("B", "x", 8)],
    )
    assert result.positions["replenishment"].to_list() == [6, 3 + 1]
