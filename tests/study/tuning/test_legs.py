from crossfill.study.tuning.legs import priced_legs
from tests.networks import night
from tests.plans import plan_of

NIGHT = night(
    lanes=[(*ends, 2, 20) for ends in ("AB", "BC", "CA")],
    inventory=[],
    orders=[],
    fleet=[("truck", 10), ("van", 5, None, 0.8)],
)


def prices(*trucks):
    return {a + b: price for a, b, price in priced_legs(NIGHT, plan_of(NIGHT, *trucks)).rows()}


def test_a_tour_serves_each_later_stop_and_charges_only_for_its_full_hop():
    tour = ("ABC", [("A", "C", "x", 4), ("B", "C", "x", 6)])
    assert prices(tour) == {"AB": 0, "AC": 3, "BC": 3, "BA": 3, "CA": 0}


def test_a_lanes_trucks_count_together_whatever_their_type_and_home():
    truck = ("AB", [("A", "B", "x", 10)])
    assert prices(truck, ("BA", [("A", "B", "x", 5)], "van")) == {"AB": 36 / 15, "BA": 0}
    assert prices(truck, ("BA", [("A", "B", "x", 1)], "van")) == {"AB": 0, "BA": 0}
