import pytest

from crossfill.pipeline import plan_night
from tests.networks import night
from tests.reference import exact_cost


@pytest.fixture
def best():
    """Plans a night to the optimum, and holds both the planner and HiGHS to the cost on paper."""

    def plan(cost, build=night, **network):
        inputs = build(**network | {"planner": {"target_gap": 0} | network.get("planner", {})})
        assert exact_cost(inputs) == pytest.approx(cost), "HiGHS disagrees with the test"
        result = plan_night(inputs)
        assert result.kpis.operating_cost == pytest.approx(cost)
        return result

    return plan
