import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import crossfill
from crossfill.cli import cli
from crossfill.report.export.transfer_orders import export_transfer_orders
from tests.networks import MONDAY, paper_example, write_site
from tests.plans import paper_result
from tests.warehouse.support import publish


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "three-dcs", paper_example())


def plan(site, *arguments):
    command = [sys.executable, "-X", "importtime", "-m", "crossfill", "plan", site, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.slow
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


@pytest.mark.slow
def test_out_writes_what_export_would_and_nothing_else(site, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    before = set(tmp_path.rglob("*"))
    summary = plan(site, "--out", out := tmp_path / "dry.csv").stdout
    assert "operating cost 1,780.00" in summary
    assert "Wrote 2 transfer orders" in summary
    assert set(tmp_path.rglob("*")) - before == {out}
    publish(tmp_path / "w.duckdb", paper_result())
    export_transfer_orders(tmp_path / "w.duckdb", None, tmp_path / "published.csv")
    assert out.read_text() == (tmp_path / "published.csv").read_text()


def test_the_papers_of_a_dry_run_say_so(site, tmp_path):
    out = tmp_path / "dry.html"
    run = CliRunner().invoke(cli, ["plan", str(site), "--json", "--out", str(out)])
    assert len(json.loads(run.stdout)["routes"]) == out.read_text().count("DRAFT: a dry run") == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--out", "papers.pdf"], "must end in"), (["--layout", "odoo"], "need --out")],
)
def test_a_bad_output_is_refused_before_the_site_is_read(arguments, message):
    run = CliRunner().invoke(cli, ["plan", "no-such-site", *arguments])
    assert message in f"{run.exception} {run.stderr}"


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
