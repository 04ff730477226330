"""The cache of compiled code. These also fail if Numba moves a private name that it relies on."""

import errno
import importlib.util
import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest

from crossfill.compiling import (
    allocating_kernel,
    by_reference,
    caching,
    inlined,
    inner_kernel,
    kernel,
    was_compiled_now,
)
from crossfill.compiling.caching import source_stamp


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Calls a kernel as a new process would, and says whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    source = tmp_path / "doubling.py"
    source.write_text("from crossfill.compiling import kernel\n@kernel\ndef twice(x): return 2 * x")

    def call(number=21, meanwhile=lambda: None):
        source_stamp.cache_clear()
        spec = importlib.util.spec_from_file_location("doubling", source)
        monkeypatch.setitem(
            sys.modules, "doubling", module := importlib.util.module_from_spec(spec)
        )
        spec.loader.exec_module(module)
        meanwhile()
        assert module.twice(number) == 2 * number
        return was_compiled_now(module.twice)

    return call


def test_each_signature_is_compiled_once(start):
    assert [start(21), start(0.25), start(21), start(0.25)] == [True, True, False, False]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:1000] + bytes(1000) + content[2000:],
    ],
    ids=["emptied", "cut short", "holed"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(start, tmp_path, damage):
    start()
    (file,) = tmp_path.rglob("*.nb?")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [True, False]


def test_a_change_to_a_callee_outdates_its_callers_and_no_others(tmp_path, monkeypatch):
    monkeypatch.setattr(caching, "PACKAGE", tmp_path)
    (tmp_path / "caller.py").write_text("from crossfill.between import plain")
    (tmp_path / "between.py").write_text("from crossfill.callee import inner")
    stamps = []
    for changed in ("other", "other", "callee", "callee"):
        with (tmp_path / f"{changed}.py").open("a") as file:
            file.write("from crossfill.compiling import inlined\n")
        stamps.append(source_stamp.__wrapped__(tmp_path / "caller.py"))
    assert stamps[0] == stamps[1] and len({*stamps}) == 3


def test_a_change_to_its_file_outdates_a_kernel(start, tmp_path):
    start()
    with (tmp_path / "doubling.py").open("a") as file:
        file.write("\nLIMIT = 3")
    assert [start(), start()] == [True, False]


def test_a_full_disk_stops_nothing_and_leaves_nothing(start, tmp_path, monkeypatch):
    def fill(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert [start(), start()] == [True, True]
    assert not [*tmp_path.rglob("*.tmp"), *tmp_path.rglob("*.nbc")]


def test_a_kernel_runs_when_no_folder_can_be_written(start, tmp_path, monkeypatch):
    def block():
        shutil.rmtree(tmp_path / "__pycache__")
        (tmp_path / "__pycache__").touch()

    assert start(meanwhile=block)
    monkeypatch.setenv("HOME", str(tmp_path / "__pycache__"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "__pycache__"))
    assert [start(), start()] == [True, True]


def test_only_an_allocating_kernel_counts_references(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def room(size):
        return np.empty(size)

    with pytest.raises(numba.TypingError, match="empty"):
        kernel(room)(3)
    assert len(allocating_kernel(room)(3)) == 3


@by_reference
class Scale(NamedTuple):
    weights: np.ndarray
    offset: float


@by_reference
class Scales(NamedTuple):
    first: Scale
    is_doubled: bool


def test_inner_kernels_take_nested_tuples_by_reference(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    @inlined
    def weighed(scale, place):
        scale.weights[place] += 1
        return scale.weights[place] + scale.offset

    @inner_kernel
    def total(scales):
        return (weighed(scales.first, 0) + weighed(scales.first, 1)) * (1 + scales.is_doubled)

    outer, scales = kernel(lambda scales: total(scales)), Scales(Scale(np.arange(2), 0.5), True)
    references = sys.getrefcount(scales.first.weights)
    assert [outer(scales), outer(scales)] == [8, 12]
    references_after = sys.getrefcount(scales.first.weights)
    assert references_after == references
    assert len(weighed.signatures) == 1
    with pytest.raises(TypeError, match="Only a kernel can call total"):
        total(scales)


def test_no_other_module_compiles_for_itself():
    modules = {
        path.resolve()
        for pattern in ("*.py", "*/**/*.py")
        for path in caching.PACKAGE.glob(pattern)
    }
    compilers = re.compile(r"\b(njit|jit|register_jitable|_nrt|numba\.core)\b")
    assert {path.parent.name for path in modules if compilers.search(path.read_text())} == {
        "compiling"
    }
