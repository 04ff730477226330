from click.testing import CliRunner

from crossfill.cli import demo
from crossfill.errors import InputError
from tests.flows.support import append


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
