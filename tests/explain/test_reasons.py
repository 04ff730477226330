"""In each network A is short of x. A unit short costs 50, handling 1, and a truck holds 10."""

import polars as pl
import pytest

from crossfill.explain.reasons import shortage_reasons
from crossfill.pipeline import plan_night
from tests.networks import night
from tests.plans import result_of, result_with
from tests.reference.tiny_nights import bulky_night, touring_night

AB, BC = ("A", "B", 2, 20), ("B", "C", 2, 20)
CASES_OF_6 = [("x", 100, 0.5, 1, {"case_pack": 6})]
TWO_REGIONS = [("A", None, "east"), ("B", None, "west")]


def network(**changes):
    """A lacks 5, B has 20 to spare, and a truck between them costs 20."""
    usual = {"lanes": [AB], "inventory": [("B", "x", 20)], "orders": [("A", "x", 5)]}
    return night(**usual | changes)


def chain(held_by_b, **changes):
    """Only C has a surplus, and its lane ends at B."""
    return network(
        lanes=[AB, BC],
        inventory=[("B", "x", held_by_b), ("C", "x", 20)],
        orders=[("A", "x", 5), ("B", "x", held_by_b)],
        **changes,
    )


def frozen(dc):
    return network(frozen_positions=pl.DataFrame({"dc": [dc], "sku": ["x"]}))


def reasons(result):
    found = shortage_reasons(result.inputs, result.plan, result.positions)
    assert found["units"].sum() == result.positions["shortage_after"].sum()
    return dict(found.filter(dc="A", sku="x").select("reason", "units").rows())


NETWORKS = {
    "nothing short": (network(), {}),
    "no surplus": (network(inventory=[("B", "x", 2)]), {"no_surplus": 3}),
    "another region": (network(dcs=TWO_REGIONS), {"other_region": 5}),
    "regions opened": (
        network(dcs=TWO_REGIONS, lanes=[("A", "B", 2, 900)], planner={"cross_region": True}),
        {"not_worth_truck": 5},
    ),
    "a cheaper taker": (
        network(
            lanes=[AB, ("B", "C", 2, 10)],
            inventory=[("B", "x", 5)],
            orders=[("A", "x", 7), ("C", "x", 5)],
        ),
        {"went_elsewhere": 5, "no_surplus": 2},
    ),
    "lane too long": (network(lanes=[("A", "B", 7, 20)]), {"no_lane": 5}),
    "lane closed on monday": (network(lanes=[(*AB, {"days": "tue"})]), {"no_lane": 5}),
    "middle dc holds too little": (chain(2), {"no_lane": 3}),
    "chains forbidden": (chain(9, planner={"allow_chains": False}), {"no_lane": 5}),
    "protected": (network(inventory=[("B", "x", 20, {"protected": 18})]), {"protected": 3}),
    "protection breaks a case": (
        network(items=CASES_OF_6, inventory=[("B", "x", 6, {"protected": 1})]),
        {"protected": 5},
    ),
    "surplus under a case": (
        network(items=CASES_OF_6, inventory=[("B", "x", 4)]),
        {"less_than_case": 4, "no_surplus": 1},
    ),
    "shortage under a case": (
        network(items=CASES_OF_6, orders=[("A", "x", 7)], costs={"handling_per_unit": 10}),
        {"less_than_case": 1},
    ),
    "too bulky": (network(items=[("x", 100, 0.5, 11)]), {"too_big": 5}),
    "case too heavy": (
        network(items=[("x", 100, 0.5, 1, None, 2, 6)], trucks={"weight": 11}),
        {"too_big": 5},
    ),
    "full by volume": (
        network(lanes=[("A", "B", 2, 100)], orders=[("A", "x", 11)]),
        {"trucks_full": 1},
    ),
    "full by weight": (
        network(
            lanes=[("A", "B", 2, 100)], items=[("x", 100, 0.5, 1, None, 1)], trucks={"weight": 4}
        ),
        {"trucks_full": 1},
    ),
    "lane limit": (network(lanes=[(*AB, 1)], orders=[("A", "x", 15)]), {"truck_limit": 5}),
    "no fleet": (network(dcs=[(dc, {"max_trucks": 0}) for dc in "AB"]), {"truck_limit": 5}),
    "dear handling": (network(costs={"handling_per_unit": 50}), {"not_worth_handling": 5}),
    "handling pays on one leg but not two": (
        chain(9, costs={"handling_per_unit": 30}),
        {"not_worth_handling": 5},
    ),
    "shortage costs nothing": (network(items=[("x", 0, 0.5, 1)]), {"not_worth_handling": 5}),
    "dear truck": (network(lanes=[("A", "B", 2, 300)]), {"not_worth_truck": 5}),
    "frozen itself": (frozen("A"), {"frozen": 5}),
    "frozen donor": (frozen("B"), {"frozen": 5}),
    "frozen dc": (network(frozen_dcs=("A",)), {"frozen": 5}),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_the_best_plan_leaves_its_reason(name):
    inputs, expected = NETWORKS[name]
    assert reasons(plan_night(inputs)) == expected


def test_room_left_on_a_truck_is_blamed_on_the_planner():
    result = result_of(network(), [("A", "B", 1, 1, 0)], [("B", "A", "x", 2)])
    assert reasons(result) == {"planner_stopped": 3}


@pytest.mark.parametrize("inputs", [network(), chain(9)])
def test_trucks_that_would_pay_are_blamed_on_the_planner(inputs):
    assert reasons(result_of(inputs)) == {"planner_stopped": 5}


def test_a_fleet_is_not_at_its_limit_if_the_other_end_could_send_the_truck():
    inputs = network(
        dcs=[("A", {"max_trucks": 0}), ("B", {"max_trucks": 1})],
        lanes=[("A", "B", 2, 300), BC],
        orders=[("A", "x", 5), ("C", "x", 5)],
    )
    result = result_of(inputs, [("B", "C", 1, 1, 0)], [("B", "C", "x", 5)])
    assert reasons(result) == {"not_worth_truck": 5}


RING = [(*ends, 2, 300) for ends in ("AC", "CB", "BD", "DA")]
FOUR_STOPS = {"max_stops": 4}
SOFAS = [("x", 100, 0.5, 6)]
ONE_SOFA = ("BA", [("B", "A", "x", 1)])
SEND = ("send", "B", "C", "x", 18)
SENT = ("BC", [SEND[1:]])
BY_HAND = {
    "room on two trucks is not room for a third sofa": (
        network(items=SOFAS, lanes=[("A", "B", 2, 60)]),
        [ONE_SOFA] * 2,
        {"trucks_full": 3},
    ),
    "a cheap van would pay": (
        network(lanes=[("A", "B", 2, 300)], fleet=[("lorry", 30), ("van", 5, None, 0.5)]),
        [],
        {"planner_stopped": 5},
    ),
    "only a type that is used up takes the case": (
        network(items=SOFAS, fleet=[("lorry", 10, None, 1, "B", 1), ("van", 5)]),
        [(*ONE_SOFA, "lorry")],
        {"truck_limit": 4},
    ),
    "no type takes the case": (
        network(items=[("x", 100, 0.5, 6, None, 6)], fleet=[("bulk", 9, 5), ("heavy", 5, 9)]),
        [],
        {"too_big": 5},
    ),
    "a tour has room for a leg with no lane": (
        network(lanes=RING, trucks=FOUR_STOPS),
        [("BCAD", [("B", "A", "x", 2)])],
        {"planner_stopped": 3},
    ),
    "a tour is full on one hop": (
        network(lanes=RING, trucks=FOUR_STOPS, orders=[("A", "x", 5), ("C", "x", 10)]),
        [("BCAD", [("B", "C", "x", 10)])],
        {"trucks_full": 5},
    ),
    "a tour is too dear": (network(lanes=RING, trucks=FOUR_STOPS), [], {"not_worth_truck": 5}),
    "a tour has too many stops": (network(lanes=RING, trucks={"max_stops": 3}), [], {"no_lane": 5}),
    "a tour cannot get home": (network(lanes=RING[:3], trucks=FOUR_STOPS), [], {"no_lane": 5}),
    "closed lane": (network(overrides=[("close", "A", "B")]), [], {"override": 5}),
    "closed dc on a tour": (
        network(lanes=RING, trucks=FOUR_STOPS, overrides=[("close", "D")]),
        [],
        {"override": 5},
    ),
    "closed lane that is too long anyway": (
        network(lanes=[("A", "B", 7, 20)], overrides=[("close", "A", "B")]),
        [],
        {"no_lane": 5},
    ),
    "held surplus": (
        network(inventory=[("B", "x", 3)], overrides=[("hold", None, None, "x")]),
        [],
        {"override": 3, "no_surplus": 2},
    ),
    "held link of a chain": (chain(9, overrides=[("hold", "B", None, "x")]), [], {"override": 5}),
    "surplus sent elsewhere": (
        network(lanes=[AB, BC], overrides=[SEND], trucks={"volume": 20}),
        [SENT, ("BA", [("B", "A", "x", 2)])],
        {"override": 3},
    ),
    "surplus sent here": (
        network(inventory=[("B", "x", 2)], overrides=[("send", "B", "A", "x", 2)]),
        [("BA", [("B", "A", "x", 2)])],
        {"no_surplus": 3},
    ),
    "a send leaves its source short": (
        network(inventory=[("A", "x", 4)], overrides=[("send", "A", "B", "x", 3)]),
        [("AB", [("A", "B", "x", 3)])],
        {"override": 3, "no_surplus": 1},
    ),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_reasons_follow_single_trucks_tours_and_overrides(name):
    inputs, trucks, expected = BY_HAND[name]
    assert reasons(result_with(inputs, *trucks)) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("draw", [bulky_night, touring_night])
def test_a_proven_plan_accounts_for_each_unit_and_never_blames_the_planner(draw, seed):
    result = plan_night(draw(seed))
    found = shortage_reasons(result.inputs, result.plan, result.positions)
    short = result.positions.filter(pl.col("shortage_after") > 0)["dc", "sku", "shortage_after"]
    assert sorted(found.group_by("dc", "sku").agg(pl.sum("units")).rows()) == sorted(short.rows())
    assert result.kpis.gap < 1e-6
    assert "planner_stopped" not in found["reason"]
