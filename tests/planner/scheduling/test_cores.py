import os

import pytest

from crossfill.planner.scheduling.cores import usable_cores

V1 = "sys/fs/cgroup/cpu/cpu.cfs_{}_us"


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 16),
        ({"sys/fs/cgroup/cpu.max": "max 100000\n"}, 16),
        ({"sys/fs/cgroup/cpu.max": "200000 100000\n"}, 2),
        ({"sys/fs/cgroup/cpu.max": "50000 100000\n"}, 1),
        ({"sys/fs/cgroup/cpu.max": "6400000 100000\n"}, 16),
        ({V1.format("quota"): "250000\n", V1.format("period"): "100000\n"}, 3),
        ({V1.format("quota"): "-1\n", V1.format("period"): "100000\n"}, 16),
        (
            {
                "proc/self/cgroup": "0::/nightly.slice/crossfill.service\n",
                "sys/fs/cgroup/nightly.slice/cpu.max": "400000 100000\n",
                "sys/fs/cgroup/nightly.slice/crossfill.service/cpu.max": "800000 100000\n",
                "sys/fs/cgroup/other.slice/cpu.max": "100000 100000\n",
            },
            4,
        ),
    ],
)
def test_a_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores
