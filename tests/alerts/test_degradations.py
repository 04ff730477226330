from dataclasses import replace

import polars as pl
import pytest

from crossfill.alerts.degradations import degradations
from crossfill.night.inputs import REJECTED_ROWS, UNUSUAL
from tests.plans import paper_result


@pytest.fixture(scope="module")
def result():
    return paper_result(warnings=("notes.txt was not read.",))


def test_a_lost_solver_a_lost_dc_and_a_wide_gap_each_degrade_a_night(result):
    assert degradations(result) == []
    lost = replace(result, parts=(replace(result.parts[0], solver_fault="CBC crashed"),))
    frozen = replace(result, inputs=replace(result.inputs, frozen_dcs=("DC1",)))
    wide = replace(result, kpis=replace(result.kpis, gap=0.2))
    for night, words in [(lost, "CBC crashed"), (frozen, "DC1"), (wide, "gap is 20.00%")]:
        [problem] = degradations(night)
        assert words in problem


@pytest.mark.parametrize(("bound_of_round_trips", "alerts"), [(95, 0), (60, 1)])
def test_the_weak_bound_of_tours_does_not_count_as_a_gap(result, bound_of_round_trips, alerts):
    part = replace(result.parts[0], operating_cost=100, lower_bound=bound_of_round_trips)
    parts = (part, replace(part, lower_bound=10, has_tours=True))
    kpis = replace(result.kpis, operating_cost=200, gap=(190 - bound_of_round_trips) / 200)
    assert len(degradations(replace(result, parts=parts, kpis=kpis))) == alerts


def test_the_first_unusual_figures_are_named_and_the_rest_counted(result):
    unusual = pl.DataFrame([{"message": f"DC{n} ordered 9 units."} for n in range(7)], UNUSUAL)
    problems = degradations(replace(result, inputs=replace(result.inputs, unusual=unusual)))
    assert problems == [*unusual["message"][:5], "The unusual view has 2 more such figures."]


def test_a_new_dc_takes_one_line_and_does_not_hide_other_bad_rows(result):
    reasons = ["column dc: 'Ames' is an unknown DC."] * 20 + ["'x' is not a number."]
    rows = pl.DataFrame([("f", *row) for row in enumerate(reasons)], REJECTED_ROWS, orient="row")
    inputs = replace(result.inputs, unknown_dcs=("Ames",), rejected_rows=rows)
    new, other = degradations(replace(result, inputs=inputs))
    assert "the unknown DC 'Ames'" in new
    assert other.startswith("1 input row was") and other.endswith("line 20: 'x' is not a number.")
