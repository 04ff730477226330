import pytest

from crossfill.errors import InputError
from crossfill.pipeline import plan_night
from tests.networks import night


def a_flood(*limit):
    """Two million units are short and spare, and a truck holds ten."""
    return night(
        lanes=[("A", "B", 1, 10, *limit)],
        inventory=[("A", "x", 2_000_000)],
        orders=[("B", "x", 2_000_000)],
    )


def test_goods_for_too_many_trucks_are_refused():
    with pytest.raises(InputError, match=r"would fill 200,000 trucks.*at most 100,000"):
        plan_night(a_flood())


def test_a_limit_on_the_trucks_lets_them_be_planned():
    assert plan_night(a_flood(3)).plan.shipments["quantity"].to_list() == [30]
