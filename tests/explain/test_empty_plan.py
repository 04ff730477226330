"""A lacks 5 of x at 50 each, B has 20 to spare, and a truck between them costs 20."""

from dataclasses import replace

import polars as pl
import pytest

from crossfill.explain.empty_plan import SAMPLE, why_nothing_can_move, why_plan_is_empty
from crossfill.pipeline import plan_night
from tests.explain.test_reasons import AB, CASES_OF_6, TWO_REGIONS, network
from tests.plans import result_with

EMPTY = {
    "There are no lanes": {"lanes": []},
    "1 between regions": {"dcs": TWO_REGIONS},
    "1 with a max_trucks of 0, 1 without mon": {"lanes": [(*AB, 0), ("B", "C", 1, 1, 1, "tue")]},
    "1 at a DC left out": {"frozen_dcs": ("A",)},
    "1 closed by an override": {"overrides": [("close", "B")]},
    "is 6, and the shortest open round trip, A–B, takes 7": {"lanes": [("B", "A", 7, 20)]},
    "No DC with an open lane has a truck": {"fleet": [("van", 5, {"max_trucks": 0})]},
    "there are no orders": {"orders": []},
    "from its own stock": {"orders": [("B", "x", 20)]},
    "No DC has a surplus": {"inventory": [("B", "x", 0)]},
    "is protected": {"inventory": [("B", "x", 20, {"protected": 20})]},
    "frozen at one end": {"frozen_positions": pl.DataFrame({"dc": ["A"], "sku": ["x"]})},
    "Overrides hold": {"overrides": [("hold", "B", None, "x")]},
    "less than a case": {"items": CASES_OF_6, "inventory": [("B", "x", 5)]},
    "leads from a surplus": {"lanes": [("A", "C", 2, 20), ("B", "D", 2, 20)]},
    "of x, has a volume of 11, and the largest truck takes 10": {"items": [("x", 100, 0.5, 11)]},
    "has a weight of 9, and the largest truck takes 8": {
        "items": [("x", 100, 0.5, 2, None, 9)],
        "fleet": [("van", 5, 8), ("bike", 1)],
    },
    "handling_per_unit is 50": {"costs": {"handling_per_unit": 50}},
    "at most 245, and the cheapest truck costs 260": {"fleet": [("van", 5, None, 13)]},
}
MAY_MOVE = {
    "as it is": {},
    "a send": {"orders": [], "overrides": [("send", "B", "A", "x", 1)]},
    "a hold elsewhere": {"overrides": [("hold", "A", None, "x")]},
    "a cheap van": {"lanes": [("A", "B", 2, 300)], "fleet": [("van", 5, None, 0.5)]},
    "a long lane that only a tour can use": {
        "lanes": [("A", "B", 7, 20), ("B", "C", 1, 20), ("C", "D", 1, 20), ("D", "A", 3, 20)],
        "trucks": {"max_stops": 4, "window_hours": 6},
    },
}


@pytest.mark.parametrize("words", EMPTY)
def test_the_obstacle_is_named_before_planning(words):
    assert words in why_nothing_can_move(network(**EMPTY[words]))


@pytest.mark.parametrize("case", MAY_MOVE)
def test_a_night_on_which_a_truck_may_run_has_no_obstacle(case):
    assert why_nothing_can_move(network(**MAY_MOVE[case])) is None


def test_a_cheap_sku_counts_among_many_dearer_ones():
    dearer = [(f"dear {number}", 500, 0.5, 1) for number in range(SAMPLE)]
    assert why_nothing_can_move(network(items=[*dearer, ("x", 100, 0.5, 1)])) is None
    assert "No transfer pays" in why_nothing_can_move(network(items=[*dearer, ("x", 1, 0.5, 1)]))


def test_a_plan_is_explained_only_if_it_is_empty():
    assert why_plan_is_empty(plan_night(network())) is None
    assert "no lanes" in why_plan_is_empty(plan_night(network(lanes=[])))


def test_only_planning_shows_that_small_trucks_do_not_pay():
    inputs = network(lanes=[("A", "B", 2, 60)], trucks={"volume": 1})
    assert why_nothing_can_move(inputs) is None
    assert why_plan_is_empty(plan_night(inputs)).startswith("No transfer pays")


def test_a_hurried_planner_does_not_claim_that_nothing_pays():
    result = result_with(network())
    hurried = replace(result, parts=(replace(result.parts[0], status="time_limit"),))
    assert "longer planner.time_limit_seconds" in why_plan_is_empty(hurried)
