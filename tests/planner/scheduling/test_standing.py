from crossfill.pipeline import plan_night
from crossfill.planner.costing import Priced
from crossfill.planner.exact.proof import Proof, Prover
from crossfill.planner.jobs import Job
from crossfill.planner.schedule import Schedule
from crossfill.planner.scheduling.standing import CBC, RELAXATION, Standing
from tests.networks import paper_example


def costing(cost):
    return Priced(Schedule.empty(), cost)


def test_a_bound_that_a_later_plan_refutes_is_dropped_for_the_next_best():
    standing = Standing(costing(100), 10, 200).with_bound(RELAXATION, 70).with_bound(CBC, 95)
    assert (standing.bound, standing.fault) == (95, None)
    refuted = standing.with_plan(costing(90)).with_bound(CBC, 80)
    assert refuted.bound == 70
    assert refuted.fault.startswith("CBC gave a bound of 95, but a plan costs 90")


def test_rounding_refutes_nothing():
    standing = Standing(costing(90), 10, 200).with_bound(CBC, 90 + 1e-9)
    assert (standing.bound, standing.fault) == (90, None)


def test_a_false_bound_becomes_a_warning(monkeypatch):
    def lie(self, best, bounds, on_proof):
        return Job(lambda: Proof(best, 3400.0, None), on_proof, work=1)

    monkeypatch.setattr(Prover, "job", lie)
    result = plan_night(paper_example(planner={"time_limit_seconds": 2}))
    assert result.kpis.lower_bound <= result.kpis.operating_cost == 1780
    assert "that bound was dropped" in result.warnings[0]
