import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from crossfill.study.tuning.marginal import Legs, marginal_savings

DCS, PENALTY, HANDLING = 5, 10.0, 1.5


def least_cost(levels, protected, demand, legs, allow_chains):
    """One SKU's night as a linear program in the legs' units and the DCs' shortages."""
    leaves, arrives = (np.eye(DCS)[:, ends] for ends in (legs.from_dc, legs.to_dc))
    net = levels - demand
    surplus = (net - protected).clip(0)
    net_outflow = np.hstack([leaves - arrives, -np.eye(DCS)])
    outflow = np.hstack([leaves, np.zeros((DCS, DCS))])
    return linprog(
        np.concatenate([HANDLING + legs.cost_per_volume, np.full(DCS, PENALTY)]),
        A_ub=np.vstack([net_outflow, outflow]),
        b_ub=np.concatenate([np.where(net < 0, net, surplus), levels if allow_chains else surplus]),
    ).fun


@pytest.mark.parametrize("allow_chains", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_savings_are_the_slopes_of_the_linear_program(seed, allow_chains):
    random = np.random.default_rng(seed)
    lanes = [pair for pair in itertools.combinations(range(DCS), 2) if random.random() < 0.5]
    ends = np.array([*lanes, *(pair[::-1] for pair in lanes)], np.int64).reshape(-1, 2).T.copy()
    legs = Legs(np.array([0, 2 * len(lanes)]), *ends, random.choice([0, 0.7], 2 * len(lanes)))
    levels = random.uniform(0.5, 10, DCS)
    protected = random.integers(0, 3, DCS)
    demand = random.integers(0, 14, (1, DCS)).astype(np.float32)

    savings = marginal_savings(
        *(levels, protected, demand, PENALTY, 1.0, HANDLING, allow_chains, legs),
        np.zeros(1, np.int64),
    )
    now, *raised = (
        least_cost(levels + step, protected, demand[0], legs, allow_chains)
        for step in (0, *np.eye(DCS) * 1e-4)
    )
    assert savings == pytest.approx((now - np.array(raised)) / 1e-4, abs=1e-3)
