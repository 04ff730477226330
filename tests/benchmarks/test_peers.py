"""The peers solve the same problem as Crossfill, or the comparison would mean nothing."""

import pytest

from benchmarks.peers import solvers
from benchmarks.peers.peer_plan import plan_with_peer, result_of
from benchmarks.planner.results import PEERS
from crossfill.verifier import find_faults
from tests.networks import night, paper_example
from tests.reference import bulky_night, exact_cost, tiny_night, touring_night
from tests.reference.test_optima import sofas, triangle


@pytest.mark.parametrize(
    "inputs",
    [tiny_night(seed, rules=True) for seed in (1, 2, 3, 4)]
    + [bulky_night(seed) for seed in (0, 1, 2, 3)]
    + [touring_night(seed) for seed in (3, 5)],
)
def test_each_peer_gives_a_valid_plan_and_a_true_bound(inputs):
    optimum = exact_cost(inputs)
    for peer in PEERS:
        plan, bound = plan_with_peer(inputs, peer)
        result = result_of(inputs, plan)
        assert [fault for fault in find_faults(result) if "no trucks" not in fault] == [], peer
        assert (bound or 0) <= optimum + 1e-3 <= result.kpis.operating_cost + 2e-3, peer
        if peer == "cbc-published":
            assert bound is None


@pytest.mark.parametrize(
    ("inputs", "peer", "cost", "bound"),
    [
        (paper_example(), "highs-published", 1780, 1780),
        (paper_example(), "highs-split", 1780, 1780),
        (sofas(), "highs-published", 1303, 305),
        (sofas(), "cbc-trucks", 505, 505),
        (sofas(fleet=[("van", 6), ("trailer", 18, None, 1.5, "B", 1)]), "highs-trucks", 355, 355),
        (triangle(), "highs-tightened", 208, None),
        (triangle(), "highs-routes", 128, 128),
        (triangle(volume=7), "cbc-routes", 177, 177),
    ],
)
def test_each_model_does_what_it_is_for(inputs, peer, cost, bound):
    plan, proven = plan_with_peer(inputs, peer)
    assert result_of(inputs, plan).kpis.operating_cost == pytest.approx(cost)
    assert proven == (bound and pytest.approx(bound, rel=2e-4))


def test_a_peer_that_cannot_load_whole_units_is_rounded_down_along_its_chains(monkeypatch):
    # One truck takes 2.5 of x out of A. B passes on 1.5 and 1, and can then pass on only 2 in all.
    inputs = night(
        items=[("x", 100, 0.5, 4)],
        lanes=[("A", "B", 4, 1, 1), ("B", "C", 4, 1), ("B", "D", 4, 1)],
        inventory=[("A", "x", 9), ("B", "x", 9)],
        orders=[("B", "x", 9), ("C", "x", 2), ("D", "x", 1)],
    )
    answers = iter([solvers.highs, lambda program, terms: solvers.Answer(None, None)])
    monkeypatch.setattr(solvers, "highs", lambda *asked: next(answers)(*asked))
    plan, _ = plan_with_peer(inputs, "highs-tightened")
    assert find_faults(result_of(inputs, plan)) == []
    assert plan.shipments.row(0) == ("A", "B", "x", 2)
