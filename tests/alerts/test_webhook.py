import logging
from dataclasses import replace

import pytest

from crossfill.alerts import webhook
from crossfill.alerts.message import Alert, degradations
from crossfill.pipeline import plan_night
from tests.alerts.listener import TOKEN, listening
from tests.networks import MONDAY, paper_example

ALERT = Alert("failed", "iowa", MONDAY, ("SKU <!channel> is unknown.",))


@pytest.fixture
def hook(monkeypatch, caplog):
    monkeypatch.setattr(webhook, "PAUSES_SECONDS", (0, 0, 0))
    caplog.set_level(logging.DEBUG)
    with listening() as server:
        yield server
    assert TOKEN not in "".join(record.getMessage() for record in caplog.get_records("call"))


def test_the_body_has_text_for_people_and_fields_for_programs(hook):
    assert webhook.post(hook.url, ALERT)
    [post] = hook.posts
    assert post["text"] == (
        "Crossfill failed: iowa, night of 2026-03-02\nSKU &lt;!channel&gt; is unknown."
    )
    assert post["problems"] == ["SKU <!channel> is unknown."]
    assert (post["status"], post["business_date"]) == ("failed", "2026-03-02")


@pytest.mark.parametrize(
    ("answers", "tries", "delivered"),
    [([503, 429], 3, True), ([500, 500, 500], 3, False), ([404], 1, False), ([302], 1, False)],
)
def test_only_a_passing_fault_is_tried_again(hook, caplog, answers, tries, delivered):
    hook.answers += answers
    assert webhook.post(hook.url, ALERT) == delivered
    assert len(hook.posts) == tries
    assert delivered or f"HTTP {answers[-1]}" in caplog.text


def test_a_url_that_is_not_one_is_not_repeated(hook, caplog):
    assert not webhook.post(hook.url.removeprefix("http://"), ALERT)
    assert "its URL cannot be used" in caplog.text


def test_a_lost_solver_a_lost_dc_and_a_wide_gap_each_degrade_a_night():
    result = plan_night(paper_example(warnings=("notes.txt was not read.",)))
    assert degradations(result) == []
    lost = replace(result, parts=(replace(result.parts[0], solver_fault="CBC crashed"),))
    frozen = replace(result, inputs=replace(result.inputs, frozen_dcs=("DC1",)))
    wide = replace(result, kpis=replace(result.kpis, gap=0.2))
    for night, words in [(lost, "CBC crashed"), (frozen, "DC1"), (wide, "gap is 20.00%")]:
        [problem] = degradations(night)
        assert words in problem
