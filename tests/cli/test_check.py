"""What `crossfill check` says of sound files: an empty plan, and a night unlike the others."""

import shutil

import pytest
from click.testing import CliRunner

from crossfill.cli import cli
from crossfill.errors import InputError
from crossfill.history import UnusualNightError
from tests.intake.sites import CLEAN, NIGHT, SETTINGS, Site, assert_says
from tests.plans import result_of
from tests.warehouse.support import publish


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


def check(site, *arguments):
    return CliRunner().invoke(cli, ["check", str(site.folder), *map(str, arguments)])


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("lanes.csv", CLEAN["lanes"][:1], "There are no lanes"),
        ("crossfill.toml", SETTINGS.replace("hours = 6.0", "hours = 1"), "No lane fits the window"),
        ("crossfill.toml", SETTINGS.replace("volume = 6.0", "volume = 1e-4"), "No case fits"),
        ("crossfill.toml", SETTINGS.replace("unit = 1.0", "unit = 900"), "No transfer pays"),
    ],
    ids=["lanes", "window", "case", "gain"],
)
def test_a_plan_that_must_be_empty_says_why(name, content, reason, site):
    site.add(name, content)
    result = check(site)
    assert result.exit_code == 0
    assert_says(result.stdout, "the plan will be empty", reason)


@pytest.mark.slow
def test_a_send_that_cannot_be_met_is_a_fault(site):
    site.add("overrides.csv", "action,dc,to_dc,sku,quantity\nsend,C,B,NA,1500\n")
    assert "ready to plan" in check(site).stdout
    site.add("overrides.csv", "action,dc,to_dc,sku,quantity\nsend,C,B,NA,1501\n")
    error = check(site).exception
    assert isinstance(error, InputError)
    assert_says(str(error), "1,501", "1,500")


def test_a_warehouse_that_was_named_and_is_not_there_gets_a_warning(site, tmp_path):
    assert check(site).stderr == ""
    assert "was not compared" in check(site, "--warehouse", tmp_path / "lost.duckdb").stderr


@pytest.mark.slow
def test_yesterdays_orders_stop_the_check_unless_they_are_accepted(site):
    site.append("orders", "".join(f"{number},A,NA,{number}\n" for number in range(10, 90)))
    publish(site.folder / "warehouse.duckdb", result_of(site.read()))
    assert "too little history" in check(site).stderr
    shutil.copytree(site.folder / NIGHT, site.folder / "extracts" / "2026-03-03")
    assert isinstance(check(site).exception, UnusualNightError)
    accepted = check(site, "--accept-unusual")
    assert accepted.exit_code == 0
    assert "2026-03-02" in accepted.stderr
