import json
import subprocess
import sys

import pytest

import crossfill
from tests.networks import MONDAY, paper_example, write_site


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "three-dcs", paper_example())


def plan(site, *arguments):
    command = [sys.executable, "-X", "importtime", "-m", "crossfill", "plan", site, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_json_stands_alone_with_no_prefect_and_nothing_written(site):
    before = sorted(site.rglob("*"))
    run = plan(site, "--json")
    document = json.loads(run.stdout)
    assert document["business_date"] == "2026-03-02"
    assert document["kpis"]["operating_cost"] == pytest.approx(1780)
    assert document["kpis"]["total_cost"] == pytest.approx(1816.30, abs=0.005)
    assert [(row["dc_a"], row["dc_b"]) for row in document["trucks"]] == [("DC2", "DC3")]
    assert " polars" in run.stderr
    assert " prefect" not in run.stderr
    assert sorted(site.rglob("*")) == before


def test_the_summary_gives_the_answer(site):
    summary = plan(site).stdout
    assert "1,520.00 (46.1%): operating cost 1,780.00, against 3,300.00" in summary
    assert "Gap        0.00%" in summary


def test_bad_input_exits_2_and_names_the_line(site):
    (site / "dcs.csv").write_text("dc,max_trucks\nDC1,\nDC2,many\nDC3,\n")
    run = plan(site, "--json")
    assert (run.returncode, run.stdout) == (2, "")
    assert all(word in run.stderr for word in ("dcs.csv", "line 3", "max_trucks", "many"))
    assert "Traceback" not in run.stderr


def test_the_python_api_plans_the_same_night(site):
    result = crossfill.plan(site, MONDAY, time_limit=30)
    assert result.kpis.savings == pytest.approx(1520)
    assert result.plan.shipments.columns == ["from_dc", "to_dc", "sku", "quantity"]
    assert (len(result.plan.trucks), len(result.positions), result.warnings) == (1, 6, ())
    with pytest.raises(crossfill.InputError, match="time_limit"):
        crossfill.plan(site, time_limit=0)
