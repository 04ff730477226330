import importlib.util
import runpy
import sys
from pathlib import Path

import pytest

from tests.release.surface import broken_promises, describe_surface


@pytest.mark.slow
def test_all_that_a_release_offered_is_still_there(tmp_path, few_rehearsals):
    today, releases = describe_surface(tmp_path), [*Path(__file__).parent.glob("surfaces/*.txt")]
    assert releases
    for pins in releases:
        assert broken_promises(pins.read_text().splitlines(), today) == [], pins.stem


def test_a_release_may_offer_more_and_require_less():
    released = ["run: takes --date", "run: requires --date"]
    assert not broken_promises(released, ["run: takes --date", "prune: requires --before"])
    assert broken_promises(released, ["run: requires --day"]) == [
        "lost run: takes --date",
        "new run: requires --day",
    ]


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize(
    ("module", "shown"),
    [("crossfill", ["backfill"]), ("crossfill.flows.serve", ["[SITE]", "--port", "--warehouse"])],
)
def test_a_module_that_was_a_command_still_is(module, shown, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [module, "--help"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module(module, run_name="__main__")
    usage = capsys.readouterr().out
    assert [word for word in shown if word not in usage] == []


def test_the_planner_can_be_compiled_ahead_of_time():
    source = Path(importlib.util.find_spec("crossfill.planner.warming").origin).read_text()
    assert 'if __name__ == "__main__":' in source
