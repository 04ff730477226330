import logging

import pytest

from crossfill.alerts import delivery
from tests.alerts.listener import TOKEN, listening
from tests.alerts.mocks import SECRET, mocked_services
from tests.alerts.offline.sitecustomize import confine


@pytest.fixture(scope="package")
def servers():
    with mocked_services() as mocks, listening() as hook:
        yield mocks, hook


@pytest.fixture(autouse=True)
def confined(servers, monkeypatch, caplog):
    """Only the mocks can be reached, and no secret may be logged, even at the lowest level."""
    mocks, hook = servers
    mocks.clear()
    del hook.posts[:], hook.answers[:]
    confine(*mocks.ports, hook.server_port, patch=monkeypatch.setattr)
    monkeypatch.setattr(delivery, "PAUSES_SECONDS", (0, 0))
    monkeypatch.setattr("apprise.URLBase.throttle", lambda *_, **__: None)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("CROSSFILL_WEBHOOK_URL", hook.url)
    monkeypatch.setenv("CROSSFILL_ALERT_URLS", "\n".join(mocks.urls.values()))
    caplog.set_level(logging.DEBUG)
    yield
    logged = "".join(record.getMessage() for record in caplog.get_records("call"))
    assert TOKEN not in logged and SECRET not in logged


@pytest.fixture
def mocks(servers):
    return servers[0]


@pytest.fixture
def hook(servers):
    return servers[1]
