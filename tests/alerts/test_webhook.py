import email.utils
import time

import pytest

from crossfill.alerts.delivery import deliver
from crossfill.alerts.destination import Refusal
from crossfill.alerts.message import Alert
from crossfill.alerts.webhook import webhook
from tests.networks import MONDAY

ALERT = Alert("failed", "iowa", MONDAY, ("SKU <!channel> is unknown.",))


def test_the_body_has_text_for_people_and_fields_for_programs(hook):
    assert not deliver(ALERT, [webhook(hook.url)])
    assert hook.posts == [
        {
            "text": "Crossfill failed: iowa, night of 2026-03-02\nSKU &lt;!channel&gt; is unknown.",
            "status": "failed",
            "site": "iowa",
            "business_date": "2026-03-02",
            "problems": ["SKU <!channel> is unknown."],
            "run_id": None,
            "flow_run_url": None,
        }
    ]


def test_an_address_in_the_text_is_no_link_while_files_and_settings_stay_whole():
    whole = "extracts/orders.csv.gz, line 4: 1.5 is above alerts.max_gap. Check dask.address."
    body = Alert("failed", "iowa", None, (whole, "https://example.com")).payload()
    assert whole in body["text"]
    assert "://" not in body["text"] and "example.com" not in body["text"]
    assert body["problems"][1] == "https://example.com"


@pytest.mark.parametrize(
    ("answers", "tries", "delivered"),
    [([503, 429], 3, True), ([500, 500, 500], 3, False), ([404], 1, False), ([302], 1, False)],
)
def test_only_a_passing_fault_is_tried_again(hook, answers, tries, delivered):
    hook.answers += answers
    refusals = deliver(ALERT, [webhook(hook.url)])
    assert len(hook.posts) == tries
    reasons = [refusal.reason for refusal in refusals.values()]
    assert reasons == ([] if delivered else [f"it answered HTTP {answers[-1]}"])


def test_retry_after_is_waited_for(hook):
    hook.answers.append((503, "0.4"))
    started = time.monotonic()
    assert not deliver(ALERT, [webhook(hook.url)])
    assert time.monotonic() - started >= 0.4


def test_retry_after_may_be_a_date_or_nonsense():
    in_a_minute = email.utils.formatdate(time.time() + 60, usegmt=True)
    assert 30 < Refusal.of_answer(429, in_a_minute).wait_seconds <= 60
    assert [Refusal.of_answer(429, text).wait_seconds for text in ("soon", "nan", "-1")] == [0] * 3


def test_a_proxy_that_answers_503_is_tried_again(hook, monkeypatch):
    address = f"127.0.0.1:{hook.server_port}"
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("https_proxy", f"http://{address}")
    hook.answers += [503] * 4
    [refusal] = deliver(ALERT, [webhook(f"https://{address}/hook")]).values()
    assert ("ProxyError" in refusal.reason, len(hook.answers)) == (True, 1)


def test_a_url_that_is_not_one_is_not_repeated(hook):
    refusal = webhook(hook.url.removeprefix("http://")).try_once(ALERT)
    assert refusal == Refusal("its URL cannot be used (UnsupportedProtocol)")
