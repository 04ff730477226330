"""Whatever becomes of CBC's process, the night gets a verified plan and is told."""

import sys

import psutil
import pytest

from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.pipeline import plan_night
from crossfill.planner import warm_up
from crossfill.planner.bound.floors import Bounds
from crossfill.planner.costing import priced
from crossfill.planner.exact import cbc
from crossfill.planner.exact.proof import Prover
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.schedule import Schedule
from crossfill.planner.scheduling import threads
from crossfill.planner.stop_signals import Signals
from tests.networks import paper_example

pytestmark = pytest.mark.slow

CRASHES = "import os, sys; sys.stdin.buffer.read(1); os.kill(os.getpid(), 9)"
BABBLES = "import sys; sys.stdin.buffer.read(1); print('\\xff'); sys.exit(3)"
HANGS = "import time; time.sleep(600)"
ENDS_IF_IT_COULD_COLLECT = """
import cffi, gc, os
from crossfill.planner.exact import cbc_worker
import mip.cbc
new = cffi.FFI.new
cffi.FFI.new = lambda *arguments: os._exit(3) if gc.isenabled() else new(*arguments)
cbc_worker.main()
"""


@pytest.fixture
def worker_runs(monkeypatch):
    def use(*command):
        warm_up()
        cbc.end_idle_workers()
        monkeypatch.setattr(cbc, "WORKER_COMMAND", command)

    yield use
    cbc.end_idle_workers()


def uneven_loads(seconds=60):
    """Its trucks hold no whole number of units, so only CBC can close the gap."""
    planner = {"time_limit_seconds": seconds, "target_gap": 0}
    return paper_example(trucks={"volume": 5.9}, planner=planner)


@pytest.mark.parametrize(
    ("command", "told"),
    [
        ((sys.executable, "-c", CRASHES), "CBC crashed (exit status -9)"),
        ((sys.executable, "-c", BABBLES), "CBC crashed (exit status 3)"),
        (("no-such-program",), "CBC could not be started"),
    ],
)
def test_a_lost_solver_leaves_the_plan_of_the_search(worker_runs, command, told):
    optimum = plan_night(uneven_loads()).kpis.operating_cost
    worker_runs(*command)
    result = plan_night(uneven_loads(seconds=1.5))
    assert told in result.warnings[0]
    assert result.kpis.lower_bound <= optimum <= result.kpis.operating_cost <= 1.02 * optimum


def test_no_old_model_is_freed_during_a_call_to_cbc(worker_runs):
    """That would deadlock in cffi."""
    worker_runs(sys.executable, "-c", ENDS_IF_IT_COULD_COLLECT)
    result = plan_night(uneven_loads())
    assert (result.parts[0].status, result.parts[0].solver_fault) == ("optimal", None)


def test_a_hung_solver_is_killed_at_the_limit(worker_runs, monkeypatch):
    monkeypatch.setattr(threads, "HUNG_SECONDS", 0)
    worker_runs(sys.executable, "-c", HANGS)
    result = plan_night(uneven_loads(seconds=3))
    assert "CBC gave no answer" in result.warnings[0]
    assert result.parts[0].status == "time_limit"
    assert result.kpis.savings > 0
    children = [child for child in psutil.Process().children() if child.status() != "zombie"]
    assert not [child for child in children if HANGS in child.cmdline()]


def test_a_hung_solver_is_no_fault_if_the_gap_is_met_without_it(worker_runs, monkeypatch):
    monkeypatch.setattr(threads, "HUNG_SECONDS", 0)
    worker_runs(sys.executable, "-c", HANGS)
    result = plan_night(paper_example(planner={"time_limit_seconds": 2, "target_gap": 0.001}))
    assert (result.parts[0].status, result.warnings) == ("optimal", ())


@pytest.mark.parametrize("is_timeout", [True, False])
def test_after_an_answer_the_limit_is_no_fault_but_a_crash_is(monkeypatch, is_timeout):
    def lost_over_whole_cases(solver, choices, bounds):
        bounds[0] = solver.solve(solver.model(choices[0]), whole_cases=False).bound
        raise cbc.SolverLost("CBC was lost", is_timeout)

    monkeypatch.setattr("crossfill.planner.exact.proof.close", lost_over_whole_cases)
    (part,) = split_into_parts(inputs := uneven_loads(), compute_positions(inputs))
    problem, network, signals = part.problem, lay_out(part.problem), Signals()
    start, bounds = priced(problem, Schedule.empty()), Bounds(problem, network, signals.stop)
    proof = Prover(problem, network, 0, signals).job(start, bounds, print).run()
    assert 0 < proof.bound - 1e-6 < proof.best.cost < start.cost
    assert proof.fault == (None if is_timeout else "CBC was lost")


def test_a_solver_that_a_short_limit_cuts_off_is_no_fault(worker_runs):
    worker_runs(sys.executable, "-c", HANGS)
    result = plan_night(uneven_loads(seconds=0.3))
    assert result.parts[0].status == "time_limit"
    assert not result.warnings
