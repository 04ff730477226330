"""Alerts through the real Apprise, to a mock of each service."""

import socket
from dataclasses import replace

import pytest
import requests

from crossfill.alerts.addresses import find_destinations
from crossfill.alerts.delivery import deliver
from crossfill.alerts.message import Alert
from crossfill.alerts.services import service
from tests.alerts.listener import listening
from tests.alerts.mocks import CHAT_URLS, NAMES, SECRET
from tests.alerts.offline.sitecustomize import Stray
from tests.networks import MONDAY

LINK = "http://127.0.0.1:4200/runs/flow-run/0b9f6c1e"
ALERT = Alert("failed", "iowa", MONDAY, ("orders_1.csv, line 4: A&B < 0.",), flow_run_url=LINK)
SKUS = [
    *("<!channel>", "<@U123>", "<@&123>", "<#123>", "<users/all>", "<at>Ann</at>", "@everyone"),
    *("[pay](https://example.com)", "![](x)", "<https://example.com|pay>", "<a href=x>pay</a>"),
    *("https://example.com", "www.example.com", "example.com", "ann@example.com", "<tel:1|x>"),
]


@pytest.mark.parametrize("name", NAMES)
def test_each_service_shows_the_words_as_they_are_and_links_to_the_run(mocks, name):
    destination = service(mocks.urls[name])
    assert (destination.name, deliver(ALERT, [destination])) == (name, {})
    [seen] = mocks.shown[name]
    lines = ["Crossfill failed: iowa, night of 2026-03-02", *ALERT.problems, LINK]
    assert seen.text.splitlines() == lines
    assert seen.live == [LINK]


@pytest.mark.parametrize("name", NAMES)
def test_no_sku_or_site_becomes_a_link_or_a_mention(mocks, name):
    alert = Alert("degraded", "@here\nBcc: x@example.com", None, tuple(SKUS))
    assert not deliver(alert, [service(mocks.urls[name])])
    [seen] = mocks.shown[name]
    assert seen.live == []
    assert all(sku in seen.text for sku in SKUS)


@pytest.mark.parametrize("name", NAMES)
def test_a_long_alert_is_cut_to_one_message_that_keeps_its_link(mocks, name):
    alert = replace(ALERT, problems=("<é_*😀\udc80 and so on " * 5000,))
    assert not deliver(alert, [service(mocks.urls[name])])
    [seen] = mocks.shown[name]
    assert seen.text.split()[-2:] == ["...", LINK]
    assert len(seen.text) > 1500


def test_the_mocks_refuse_the_webhooks_body_and_notice_markup_as_the_services_do(mocks, caplog):
    body = ALERT.payload()
    answers = [requests.post(url, json=body).status_code for url in CHAT_URLS.values()]
    assert answers == [200, 202, 400, 400]
    assert mocks.shown["Teams"] == []
    requests.post(CHAT_URLS["Google Chat"], json={"text": "<users/all> example.com"})
    assert mocks.shown["Google Chat"][0].live == ["<users/all>", "example.com"]
    assert SECRET in caplog.text  # As in every test here, were the libraries not silenced.
    caplog.clear()


@pytest.mark.parametrize("name", CHAT_URLS)
def test_a_503_is_tried_again_and_retry_after_is_waited_for(mocks, name):
    mocks.answers[name] += [(503, {}), (429, {"Retry-After": "0.3"})]
    assert not deliver(ALERT, [service(CHAT_URLS[name])])
    _, refused, taken = mocks.tries[name]
    assert taken - refused >= 0.3
    assert len(mocks.shown[name]) == 1


@pytest.mark.parametrize("answer", [(404, {}), (429, {"Retry-After": "86400"})])
def test_a_lasting_refusal_ends_the_tries_and_spares_the_others(mocks, hook, answer):
    mocks.answers["Discord"].append(answer)
    refusals = deliver(ALERT, find_destinations())
    assert {name: refusal.reason for name, refusal in refusals.items()} == {
        "Discord": f"it answered HTTP {answer[0]}"
    }
    assert len(mocks.tries["Discord"]) == len(hook.posts) == 1
    assert set(mocks.shown) == set(NAMES) - {"Discord"}


def test_a_wrong_password_and_an_unknown_url_are_named_without_the_url(mocks):
    wrong = service(mocks.urls["E-Mail"].replace(SECRET, f"{SECRET}x"))
    assert "SMTPAuthenticationError" in wrong.try_once(ALERT).reason
    assert service(f"slak://{SECRET}").try_once(ALERT).reason == "Apprise cannot read its URL"


def test_two_channels_of_a_service_are_told_apart(monkeypatch):
    monkeypatch.setenv("CROSSFILL_ALERT_URLS", f"{CHAT_URLS['Slack']}, slack://T1/B1/x")
    assert [each.name for each in find_destinations()] == ["the webhook", "Slack", "Slack 2"]


def test_the_guard_stops_a_connection_to_any_other_server():
    with listening() as other, pytest.raises(Stray), socket.socket() as client:
        client.connect(other.server_address)
