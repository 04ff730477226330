"""Keeps the suite quick. Its nights are tiny, and it runs in a process for each core."""

import gc
import os

import pytest

os.environ.setdefault("POLARS_MAX_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)


@pytest.fixture
def few_rehearsals(monkeypatch):
    """`tune` plans a few drawn nights for each round."""
    monkeypatch.setattr("crossfill.study.tuning.proposal.REHEARSED_NIGHTS", 4)
