"""The planner benchmark's command, its limits and its tables."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from benchmarks.peers.peer_plan import suits
from benchmarks.planner import tables
from benchmarks.planner.__main__ import main
from benchmarks.planner.measure import Allowance, measure
from benchmarks.planner.results import Run, load_runs, save_runs
from benchmarks.planner.sites import load_night
from tests.networks import paper_example, write_site

RUN = Run("generated-small", "2026-03-02", [], "crossfill", 5, 2, 9, 200, 400, 100, 95, 5, 10**8)


def cells(table):
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()]


@pytest.mark.slow
def test_invocations_merge_into_one_table_and_one_picture(tmp_path):
    site = write_site(tmp_path / "paper", paper_example())
    results, known, page, chart = (tmp_path / name for name in ("r.json", "b.csv", "p.md", "c.svg"))
    known.write_text("site,business_date,best_known_cost\npaper,2026-03-02,2000\n")
    page.write_text(f"above\n{tables.START}\nstale\n{tables.END}\nbelow\n")
    for arguments in (
        [site, "-s", "crossfill"],
        [f"{site}@2026-03-02", "-s", "highs-tightened", "--page", page, "--chart", chart],
    ):
        shared = ["-t", 60, "--results", results, "--best-known", known]
        outcome = CliRunner().invoke(main, list(map(str, arguments + shared)))
        assert outcome.exit_code == 0, outcome.output
    ours, peer = load_runs(results)
    assert (ours.cost, peer.cost, ours.baseline_cost) == pytest.approx((1780, 1780, 3300))
    assert min(cost for _, cost in ours.curve) == 1780
    assert ours.peak_bytes > 10**7
    assert outcome.stdout.count("-11.00%") == 2
    text = page.read_text(encoding="utf-8")
    assert text.startswith("above") and text.endswith("below\n") and "stale" not in text
    assert "1,780" in text
    assert "paper" in chart.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("allowance", "note"),
    [(Allowance(60, 1, 10, 1), "memory cap"), (Allowance(60, 1, -59.9, 1e12), "overrunning")],
)
@pytest.mark.slow
def test_a_solver_is_killed_at_its_limits(allowance, note):
    run = measure(load_night("generated-medium", []), [], "highs-published", allowance)
    assert run.cost is None
    assert note in run.note


def test_a_setting_can_be_changed():
    assert load_night("generated-tiny", ["planner.cross_region=true"]).settings.planner.cross_region


def test_an_unknown_site_is_refused_before_anything_runs(tmp_path):
    results = tmp_path / "r.json"
    outcome = CliRunner().invoke(main, ["generated-tiny", "nowhere", "--results", str(results)])
    assert outcome.exit_code == 2
    assert "generated-huge" in outcome.output
    assert not results.exists()


def test_a_repeated_run_replaces_the_earlier_one(tmp_path):
    for run in (RUN, replace(RUN, time_limit=60), replace(RUN, cost=99)):
        save_runs(tmp_path / "r.json", run)
    assert [run.cost for run in load_runs(tmp_path / "r.json")] == [99, 100]


def test_a_bound_above_any_known_plan_is_marked():
    assert "FALSE" not in tables.every_run([RUN], {})
    assert "FALSE" in tables.every_run([RUN, replace(RUN, solver="cbc-tightened", cost=94)], {})
    assert "FALSE" in tables.every_run([RUN], {(RUN.site, RUN.business_date): 94})


def test_the_summary_sets_each_peer_beside_crossfill():
    dearer = replace(RUN, solver="highs-published", cost=150)
    lost = replace(RUN, solver="cbc-published", cost=None)
    _, _, row = cells(tables.summary([dearer, lost, RUN], {}))
    assert row[3:] == ["100", "95", "5.00%", "5.0 s", "0.10 GB", "+50.00%"]
    assert cells(tables.peers([dearer, lost, RUN]))[2][2:] == ["no plan", "+50.00%"]


@pytest.mark.slow
def test_a_published_problem_is_held_to_its_optimum(tmp_path):
    # Nodes 1 and 2 each lack a unit of node 0's. The best tree passes through node 3.
    lanes = [[0, 1, 5], [0, 2, 5], [1, 2, 5], [0, 3, 3], [1, 3, 3], [2, 3, 3]]
    problem = {"optimum": 9, "stock": [4, 2, 2, 2], "orders": [2, 3, 3, 2], "lanes": lanes}
    (file := tmp_path / "steiner-1.json").write_text(json.dumps(problem))
    arguments = [str(file), "-s", "highs-split", "--results", str(tmp_path / "r.json")]
    outcome = CliRunner().invoke(main, arguments)
    assert cells(outcome.stdout)[-1] == ["steiner", "5 s", "HiGHS, split flows", *"1111", "+0.00%"]
    assert not CliRunner().invoke(main, [*arguments, "--resume"]).stderr

    file.write_text(json.dumps(problem | {"orders": [2]}))
    assert "one number for each node" in CliRunner().invoke(main, arguments).stderr


@pytest.mark.parametrize(
    ("shape", "suited"),
    [
        ("thin", "split"),
        ("big-cases-rules", "trucks"),
        ("mixed-fleet", "trucks"),
        ("medium-tours", "routes"),
    ],
)
def test_each_shape_is_a_clean_site_with_the_peer_that_is_meant_for_it(shape, suited):
    inputs = load_night(f"generated-{shape}", [])
    assert inputs.rejected_rows.is_empty()
    assert suits(inputs, f"highs-{suited}")
    assert [form for form in ("trucks", "routes") if suits(inputs, f"highs-{form}")] in (
        [],
        [suited],
    )


def test_other_results_are_merged_in(tmp_path):
    save_runs(ours := tmp_path / "ours.json", RUN)
    save_runs(theirs := tmp_path / "theirs.json", replace(RUN, solver="highs-split"))
    CliRunner().invoke(main, ["--results", str(ours), "--merge", str(theirs)])
    assert [run.solver for run in load_runs(ours)] == ["crossfill", "highs-split"]


def test_scaling_compares_the_first_moments_within_one_percent():
    small = replace(RUN, curve=[(0.1, 102), (0.5, 101), (3, 100)])
    large = replace(small, site=f"{RUN.site}-x10", curve=[(4, 100)], peak_bytes=3 * 10**8)
    _, _, row = cells(tables.scaling([small, large]))
    assert row[2:] == ["0.50 s → 4.00 s (× 8.0)", "0.10 GB → 0.30 GB (× 3.0)"]
