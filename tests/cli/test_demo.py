import os
import sys

from click.testing import CliRunner

from crossfill.cli import demo
from crossfill.demo import generate_site
from crossfill.errors import InputError
from tests.flows.support import append, finished, own_home, query, started


def test_the_demo_runs_on_a_fresh_machine_and_shows_tours_in_two_regions(tmp_path):
    generate_site(tmp_path / "crossfill-demo", **demo.DESIGN | {"time_limit_seconds": 3})
    with started("demo", env=own_home(os.environ, tmp_path / "prefect"), cwd=tmp_path) as process:
        end = finished(process)
    assert end.status == 0, end.err
    site = tmp_path / "crossfill-demo"
    assert query(site, "SELECT count(*) FROM region_kpis WHERE savings > 0") == [(2,)]
    assert query(site, "SELECT max(legs) FROM chains")[0][0] >= 2
    assert query(site, "SELECT max(len(stops)) FROM routes")[0][0] > 2
    [report] = (site / "reports").iterdir()
    assert str(report.relative_to(tmp_path)) in end.out
    assert f"{sys.executable} -m crossfill backfill crossfill-demo --from" in end.out


def test_a_second_demo_runs_the_site_with_the_users_changes(monkeypatch, tmp_path):
    monkeypatch.setattr(demo, "run_night", (runs := []).append)
    CliRunner().invoke(demo.command, [str(tmp_path)])
    changed = append(tmp_path / "crossfill.toml", "cross_region = true\n").read_text()
    assert CliRunner().invoke(demo.command, [str(tmp_path)]).exit_code == 0
    assert runs == [tmp_path, tmp_path]
    assert (tmp_path / "crossfill.toml").read_text() == changed


def test_a_folder_that_is_not_the_demos_is_left_alone(tmp_path):
    (tmp_path / "crossfill.toml").write_text("mine")
    assert isinstance(CliRunner().invoke(demo.command, [str(tmp_path)]).exception, InputError)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("crossfill.toml", "mine")
    ]
