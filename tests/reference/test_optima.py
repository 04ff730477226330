"""The reference judges the planner, so it is held to nights that can be worked on paper."""

import pytest

from tests.networks import night, paper_example
from tests.reference import exact_cost, published_cost


def sofas(**changes):
    """B is short of five sofas, at 500 each. A has them, and no two fit one truck."""
    network = {
        "items": [("sofa", 1000, 0.5, 6)],
        "lanes": [("A", "B", 4, 100)],
        "inventory": [("A", "sofa", 5)],
        "orders": [("B", "sofa", 5)],
    }
    return night(**network | changes)


def triangle(lane=("B", "C", 2, 40), **trucks):
    """A has the 4 units that each of B and C lacks. Round trips cost 200, and the tour 120."""
    return night(
        lanes=[("A", "B", 4, 100), ("A", "C", 4, 100), lane],
        inventory=[("A", "x", 8)],
        orders=[("B", "x", 4), ("C", "x", 4)],
        trucks={"max_stops": 3} | trucks,
    )


def test_the_papers_example():
    assert exact_cost(paper_example()) == published_cost(paper_example()) == 1780


def test_each_truck_has_its_own_room():
    assert (published_cost(sofas()), exact_cost(sofas())) == (305, 505)


def test_cases_that_fit_only_in_the_pooled_room_get_another_truck():
    """Two of 6 and one of 5 are less than two trucks hold, and neither SKU shows it alone."""
    inputs = sofas(
        items=[("sofa", 1000, 0.5, 6), ("bed", 1000, 0.5, 5)],
        inventory=[("A", "sofa", 2), ("A", "bed", 1)],
        orders=[("B", "sofa", 2), ("B", "bed", 1)],
    )
    assert exact_cost(inputs) == 303


def test_the_one_trailer_takes_three_sofas():
    fleet = [("van", 6), ("trailer", 18, None, 1.5, "B", 1)]
    assert exact_cost(sofas(fleet=fleet)) == 355


@pytest.mark.parametrize(
    ("inputs", "cost"),
    [
        (triangle(), 128),
        (triangle(max_stops=2), 208),
        (triangle(window_hours=4.9), 208),
        (triangle(volume=7), 177),
        (triangle(("B", "C", 2, 0)), 208),
        (triangle(("B", "C", 2, 40, 0)), 208),
    ],
    ids=["tour", "round trips", "too long", "first hop is full", "routine lane", "lane's limit"],
)
def test_tours(inputs, cost):
    assert exact_cost(inputs) == cost


@pytest.mark.parametrize(
    ("overrides", "cost"),
    [
        ([("close", "A")], 2500),
        ([("close", "B", "A")], 2500),
        ([("hold", None, None, "sofa")], 2500),
        ([("hold", "B", None, "sofa")], 2101),
        ([("send", "A", "B", "sofa", 3)], 1303),
        ([("send", "A", "B", "sofa", 6)], None),
        ([("send", "A", "B", "sofa", 1), ("close", "B")], None),
    ],
)
def test_overrides_when_all_but_one_sofa_is_protected(overrides, cost):
    inventory = [("A", "sofa", 5, {"protected": 4})]
    assert exact_cost(sofas(inventory=inventory, overrides=overrides)) == cost
