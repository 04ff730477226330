import itertools
import random
from collections import Counter

from crossfill.explain.chains import trace_chains
from tests.networks import night
from tests.plans import result_with


def chains(demand, moves):
    """Every DC holds 50. Gives each chain as (its DCs, quantity, shortage filled)."""
    inputs = night(
        lanes=[(*ends, 1, 1) for ends in itertools.combinations("ABCDE", 2)],
        inventory=[(dc, "x", 50) for dc in "ABCDE"],
        orders=[(dc, "x", units) for dc, units in demand.items()],
    )
    result = result_with(inputs, *((leg, [(*leg, "x", units)]) for leg, units in moves.items()))
    traced = trace_chains(result.plan.shipments, result.positions).sort("chain", "leg")
    found = []
    for legs in traced.partition_by("chain"):
        dcs = legs["from_dc"][0] + "".join(legs["to_dc"])
        assert "".join(legs["from_dc"]) == dcs[:-1]
        described = legs.select("origin_dc", "destination_dc", "legs", "quantity").unique().rows()
        assert described == [(dcs[0], dcs[-1], len(legs), legs["quantity"][0])]
        found.append((dcs, legs["quantity"][0], legs["shortage_filled"].sum()))
    return sorted(found)


def test_a_chain_through_two_dcs():
    assert chains({"D": 55}, {"AB": 5, "BC": 5, "CD": 5}) == [("ABCD", 5, 5)]


def test_a_chain_branches_at_a_dc_that_is_itself_short():
    found = chains({"B": 51, "C": 52, "D": 53}, {"AB": 6, "BC": 2, "BD": 3})
    assert found == [("AB", 1, 1), ("ABC", 2, 2), ("ABD", 3, 3)]


def test_a_middle_dc_adds_its_own_surplus():
    assert chains({"C": 57}, {"AB": 4, "BC": 7}) == [("ABC", 4, 4), ("BC", 3, 3)]


def test_the_rest_of_a_case_fills_nothing():
    assert chains({"C": 58}, {"AC": 6, "BC": 6}) == [("AC", 6, 6), ("BC", 6, 2)]


def test_a_loop_fills_nothing():
    assert chains({"A": 55}, {"AB": 2, "BA": 5}) == [("ABA", 2, 0), ("BA", 3, 3)]


def test_any_flow_adds_up_to_its_shipments():
    draw = random.Random(2)
    legs = ["".join(pair) for pair in itertools.permutations("ABCDE", 2)]
    for _ in range(30):
        moves = {leg: draw.randint(1, 9) for leg in draw.sample(legs, draw.randint(0, 12))}
        carried = Counter()
        for dcs, quantity, _ in chains({}, moves):
            carried.update({a + b: quantity for a, b in itertools.pairwise(dcs)})
        assert carried == moves
