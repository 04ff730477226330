"""Tours, mixed fleets, overrides and odd units. A holds 30, and B and C lack 6 each."""

from dataclasses import replace

import pytest

from crossfill.verifier import find_faults
from tests.networks import night
from tests.plans import result_with

LANES = [("A", "B", 2, 20), ("B", "C", 2, 20), ("C", "A", 4, 40)]
NETWORK = {
    "lanes": LANES,
    "inventory": [("A", "x", 30), ("B", "x", 4), ("C", "x", 4)],
    "orders": [("B", "x", 10), ("C", "x", 10)],
    "trucks": {"max_stops": 3},
}
A_TO_B, A_TO_C = ("A", "B", "x", 5), ("A", "C", "x", 5)
TOUR = ("ABC", [A_TO_B, A_TO_C])
VAN = ("AB", [A_TO_B], "van")
CASES_OF_4 = [("x", 100, 0.5, 1, {"case_pack": 4})]


def faults(*trucks, **changes):
    return "\n".join(find_faults(result_with(night(**NETWORK | changes), *trucks)))


def back(units, home="A"):
    """B is short itself, so only a send lets it ship."""
    return ("B" + home, [("B", home, "x", units)])


def send(units, to_dc="A"):
    return ("send", "B", to_dc, "x", units)


SOUND = {
    "a full tour": ([TOUR], {}),
    "a tour that just fits the window": ([TOUR], {"trucks": {"max_stops": 3, "window_hours": 4}}),
    "room freed at a stop is used again": (
        [("ABC", [("A", "B", "x", 10), ("B", "C", "x", 4)])],
        {},
    ),
    "goods ride home": ([("BCA", [A_TO_B])], {}),
    "a leg with no lane": (
        [("ABCD", [A_TO_C])],
        {
            "lanes": [(*ends, 2, 20) for ends in ("AB", "BC", "CD", "DA")],
            "trucks": {"max_stops": 4},
        },
    ),
    "two trucks where one would do": ([("AB", [("A", "B", "x", 3)])] * 2, {}),
    "a round trip counts once on its lane": ([("AB", [A_TO_B])], {"lanes": [(*LANES[0], 1)]}),
    "a routine truck's own run": ([("AB", [A_TO_B])], {"lanes": [("A", "B", 2, 0)]}),
    "a dc's own row wins": (
        [VAN],
        {"fleet": [("van", 1, 1, 1, None, 0), ("van", 5, None, 2, "A")]},
    ),
    "a type's limit is for each dc": (
        [VAN, ("CA", [A_TO_C], "van")],
        {"fleet": [("van", 5, {"max_trucks": 1})]},
    ),
    "overrides elsewhere": (
        [("AB", [A_TO_B])],
        {"overrides": [("close", "C"), ("close", "A", "C"), ("hold", "B", None, "x")]},
    ),
    "a send at a loss": ([back(3)], {"overrides": [send(3)]}),
    "a send rounded up to a case": ([back(4)], {"overrides": [send(1)], "items": CASES_OF_4}),
    "sends on two legs add up": (
        [back(1), back(2, "C")],
        {"overrides": [send(1), send(2, "C")], "planner": {"allow_chains": False}},
    ),
}
SPOILT = {
    "has 3 stops, and max_stops is 2": ([TOUR], {"trucks": {}}),
    "A–B–C takes 4 hours": ([TOUR], {"trucks": {"max_stops": 3, "window_hours": 3.9}}),
    "tours along B–C": ([TOUR], {"lanes": [LANES[0], ("B", "C", 2, 0), LANES[2]]}),
    "A–C is closed on mon": ([TOUR], {"lanes": [*LANES[:2], (*LANES[2], None, "tue")]}),
    "A–B has 2 trucks, and allows 1": (
        [TOUR, ("BA", [A_TO_B])],
        {"lanes": [(*LANES[0], 1), *LANES[1:]]},
    ),
    "does not go from C to B": ([("ABC", [A_TO_C, ("C", "B", "x", 1)])], {}),
    "volume of 11 from B to C": ([("ABC", [("A", "C", "x", 9), ("B", "C", "x", 2)])], {}),
    "truck 2 carries a volume of 12": (
        [("AB", [("A", "B", "x", sofas)]) for sofas in (1, 2)],
        {"items": [("x", 100, 0.5, 6)]},
    ),
    "truck 1 splits a case": ([("AB", [("A", "B", "x", 2)])] * 2, {"items": CASES_OF_4}),
    "with room for 4": ([VAN], {"fleet": [("van", 20), ("van", 4, {"dc": "A"})]}),
    "weight of 10": ([VAN], {"fleet": [("van", 20, 9)], "items": [("x", 100, 0.5, 1, None, 2)]}),
    "A sends 2 of the type van, and has 1": ([VAN] * 2, {"fleet": [("van", 5, {"max_trucks": 1})]}),
    "calls at B, which an override closes": ([("ABC", [A_TO_C])], {"overrides": [("close", "B")]}),
    "from C to A, which an override closes": ([TOUR], {"overrides": [("close", "A", "C")]}),
    "A ships x to B, which an override holds": ([TOUR], {"overrides": [("hold", "A", None, "x")]}),
    "A ships x to C, which an override holds": ([TOUR], {"overrides": [("hold", None, None, "x")]}),
    "ships 0 of x to A, and an override sends 3": ([], {"overrides": [send(3)]}),
    "ships 2 of x to A, and an override sends 3": ([back(2)], {"overrides": [send(1), send(3)]}),
    "can spare only 3": ([back(4)], {"overrides": [send(1), send(3)]}),
    "B ships 5 of x, and holds 4": ([back(5)], {"overrides": [send(5)]}),
    "chains are off, but B ships 3": (
        [back(3), ("AB", [A_TO_B])],
        {"overrides": [send(2)], "planner": {"allow_chains": False}},
    ),
}


@pytest.mark.parametrize("case", SOUND)
def test_a_sound_plan_passes(case):
    trucks, changes = SOUND[case]
    assert faults(*trucks, **changes) == ""


@pytest.mark.parametrize("fault", SPOILT)
def test_a_spoilt_plan_fails(fault):
    trucks, changes = SPOILT[fault]
    assert fault in faults(*trucks, **changes)


def test_a_type_that_only_another_dc_has_fails():
    result = result_with(night(**NETWORK, fleet=[("van", 5)]), VAN)
    moved = night(**NETWORK, fleet=[("van", 5, {"dc": "B"})])
    assert "A has no type of truck van" in find_faults(replace(result, inputs=moved))


def test_a_position_that_only_receives_a_send_must_be_published():
    changes = {"lanes": [("B", "D", 2, 20)], "overrides": [send(3, "D")]}
    result = result_with(night(**NETWORK | changes), back(3, "D"))
    assert "D" in result.positions["dc"]
    assert find_faults(result) == []
    without = replace(result, positions=result.positions.remove(dc="D"))
    assert find_faults(without) == ["positions lacks x at D"]


@pytest.mark.parametrize("unit", [1e-12, 1e-6, 1, 1e6, 1e15])
def test_tolerances_hold_in_any_unit(unit):
    def scaled(room):
        changes = {
            "lanes": [(a, b, hours, cost * unit / 3) for a, b, hours, cost in LANES],
            "items": [("x", 100 * unit, 0.5, 0.07 * unit, None, 0.07 * unit)],
            "costs": {"handling_per_unit": 0.1 * unit},
            "trucks": {"max_stops": 3, "volume": room * unit, "weight": room * unit},
        }
        return result_with(night(**NETWORK | changes), TOUR)

    full = scaled(0.7)
    assert find_faults(full) == []
    assert len(find_faults(scaled(0.699998))) == 2
    misstated = replace(full.kpis, handling_cost=full.kpis.handling_cost * 1.00001)
    assert "handling_cost" in find_faults(replace(full, kpis=misstated))[0]
