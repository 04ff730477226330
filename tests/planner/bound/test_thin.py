"""The bound for networks whose cost is nearly all trucks."""

import numpy as np
import pytest

from crossfill.planner.bound.thin.lane_tree import LaneTree
from tests.networks import problem_of
from tests.reference import exact_cost
from tests.reference.thin_nights import chain_night, transport_night


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("thin_night", "least"), [(chain_night, 0.95), (transport_night, 0.6)])
def test_it_comes_near_the_optimum_and_never_passes_it(thin_night, least, seed):
    inputs = thin_night(seed)
    optimum, tree = exact_cost(inputs), LaneTree(problem_of(inputs), np.zeros(1, bool))
    tree.cutoff = 1.2 * optimum
    while tree.visits < 30 and (job := tree.next_job(lambda hint: None)):
        job.absorb(job.run())
    assert least * optimum <= tree.bound <= optimum + 1e-6
