"""Alerts that wait for the next run, and `crossfill alert`."""

from dataclasses import replace

import pytest
from click.testing import CliRunner

from crossfill.alerts import delivery
from crossfill.alerts.addresses import find_destinations
from crossfill.alerts.destination import Destination, Refusal
from crossfill.alerts.message import Alert
from crossfill.alerts.undelivered import MOST_KEPT, kept_alerts
from crossfill.cli.alert import command
from crossfill.errors import CrossfillError, InputError
from crossfill.places import Places
from tests.alerts.listener import TOKEN
from tests.alerts.mocks import NAMES, SECRET
from tests.networks import MONDAY, paper_example, write_site

ALERT = Alert("failed", "iowa", MONDAY, (f"ftp://ops:{SECRET}@erp/orders.csv is missing.",))
DOWN = Destination("Slack", lambda alert: Refusal("it is down"))


@pytest.fixture
def places(tmp_path):
    return Places.of(write_site(tmp_path / "iowa", paper_example()))


def alert(places, *options):
    return CliRunner().invoke(command, [str(places.site), *options])


def test_it_goes_later_to_those_that_missed_it_and_to_no_others(mocks, hook, places):
    mocks.answers["Teams"] += [(401, {}), (500, {})]
    delivery.send(ALERT, find_destinations(), places)
    [kept] = kept_alerts(places.warehouse)
    assert "has not reached Teams: it answered HTTP 401" in str(kept)
    [file] = places.site.glob("*.work/alerts/*")
    assert all(secret not in file.read_text() + str(hook.posts) for secret in (SECRET, TOKEN))
    assert "HTTP 500" in str(alert(places).exception)
    assert alert(places).stdout == "Sent 1 delayed alert.\n"
    assert [len(mocks.shown[name]) for name in NAMES] + [len(hook.posts)] == [1] * 6
    assert f"Delayed since {kept.when}.\nftp://ops:***@erp" in mocks.shown["Teams"][0].text
    assert kept_alerts(places.warehouse) == []


def test_an_alert_outlives_a_process_that_is_ended_while_sending_it(places):
    def interrupted(alert):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        delivery.send(ALERT, [Destination("Slack", interrupted)], places)
    delivery.send_kept([], places)
    assert [kept.alert for kept in kept_alerts(places.warehouse)] == [ALERT.redacted()]


def test_a_dead_channel_keeps_the_newest_and_costs_a_run_one_try(places):
    for number in range(MOST_KEPT + 2):
        delivery.send(replace(ALERT, site=str(number)), [DOWN], places)
    (places.site / "warehouse.duckdb.work/alerts/cut.json").write_text('{"alert":')
    tried = []
    still_down = Destination("Slack", lambda alert: tried.append(alert.site) or Refusal("down"))
    delivery.send_kept([still_down], places)
    assert (tried, len(kept_alerts(places.warehouse))) == (["2"], MOST_KEPT)


def test_nothing_is_kept_for_a_mistyped_site(tmp_path, caplog):
    delivery.send(ALERT, [DOWN], Places.of(tmp_path / "iwoa"))
    assert not any(tmp_path.iterdir())
    assert "could not be kept" in caplog.text


def test_a_test_alert_says_where_it_arrived_and_is_not_kept(mocks, hook, places):
    mocks.answers["Slack"].append((403, {}))
    end = alert(places, "--test")
    assert type(end.exception) is CrossfillError
    assert end.stdout.splitlines()[:3] == [
        "Sent to the webhook.",
        "Did not reach Slack: it answered HTTP 403.",
        "Sent to Teams.",
    ]
    assert kept_alerts(places.warehouse) == []
    assert alert(places, "--test").exit_code == 0
    assert mocks.shown["Slack"][0].text.startswith("Crossfill test: iowa\nThis is a test.")


def test_a_test_with_nowhere_to_go_says_what_to_set(monkeypatch, places):
    monkeypatch.delenv("CROSSFILL_WEBHOOK_URL")
    monkeypatch.delenv("CROSSFILL_ALERT_URLS")
    monkeypatch.setattr("crossfill.flows.hosting.session.may_have_blocks", lambda: False)
    error = alert(places, "--test").exception
    assert isinstance(error, InputError)
    assert "CROSSFILL_ALERT_URLS" in str(error)
