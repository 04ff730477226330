"""The peers solve the same problem as Crossfill, or the comparison would mean nothing."""

import numpy as np
import pytest

from benchmarks.peers import solvers
from benchmarks.peers.peer_plan import plan_with_peer, result_of
from benchmarks.planner.results import PEERS
from crossfill.verifier import find_faults
from tests.networks import night
from tests.reference import exact_cost, tiny_night


@pytest.mark.parametrize("seed", range(20))
def test_each_peer_gives_a_valid_plan_and_a_true_bound(seed):
    inputs = tiny_night(seed, rules=True)
    optimum = exact_cost(inputs)
    for peer in PEERS:
        plan, bound = plan_with_peer(inputs, peer, cores=1)
        result = result_of(inputs, plan)
        assert find_faults(result) == []
        assert (bound or 0) <= optimum + 1e-3
        if peer == "highs-published":
            assert result.kpis.operating_cost == pytest.approx(optimum, abs=1e-3)
        if peer == "cbc-published":
            assert bound is None


def test_a_peer_that_cannot_load_whole_units_is_rounded_down_along_its_chains(monkeypatch):
    # One truck takes 2.5 of x out of A. B passes on 1.5 and 1, and can then pass on only 2 in all.
    inputs = night(
        items=[("x", 100, 0.5, 4)],
        lanes=[("A", "B", 4, 1, 1), ("B", "C", 4, 1), ("B", "D", 4, 1)],
        inventory=[("A", "x", 9), ("B", "x", 9)],
        orders=[("B", "x", 9), ("C", "x", 2), ("D", "x", 1)],
    )
    highs = solvers.highs

    def only_fractions(program, terms):
        return solvers.Answer(None, None) if np.all(program.whole) else highs(program, terms)

    monkeypatch.setattr(solvers, "highs", only_fractions)
    plan, _ = plan_with_peer(inputs, "highs-tightened", cores=1)
    assert find_faults(result_of(inputs, plan)) == []
    assert plan.shipments.row(0) == ("A", "B", "x", 2)
