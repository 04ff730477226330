from dataclasses import replace

import pytest

from crossfill.demo import generate_site
from crossfill.intake import read_night
from crossfill.planner.exact.proof import Prover
from crossfill.schemas.settings.model import Planner


@pytest.fixture
def as_if_large(monkeypatch):
    """CBC is never given a whole part, so the search finds the plan and the tree proves it."""
    monkeypatch.setattr(Prover, "job", lambda *_: None)


@pytest.fixture
def generated(tmp_path_factory):
    def night(planner=None, **design):
        inputs = read_night(generate_site(tmp_path_factory.mktemp("site"), **design))
        settings = inputs.settings.model_copy(update={"planner": Planner(**planner or {})})
        return replace(inputs, settings=settings)

    return night
