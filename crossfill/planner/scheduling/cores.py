"""How many cores this process may use."""

import contextlib
import math
import os
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    """Those that it may run on, within the CPU quota of its container or service."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *(math.ceil(quota) for quota in _quotas(root))])


def _quotas(root: Path) -> list[float]:
    """In cores, for its control group and each one above, in either version of cgroups."""
    quotas, mount, groups = [], root / "sys/fs/cgroup", ["/"]
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        entries = [line.split(":", 2) for line in lines]
        groups += [path for _, names, path in entries if {*names.split(",")} & {"", "cpu"}]
    for group in {above for own in groups for above in (Path(own), *Path(own).parents)}:
        below = str(group).lstrip("/")
        for files in (
            [mount / below / "cpu.max"],
            [mount / "cpu" / below / f"cpu.cfs_{name}_us" for name in ("quota", "period")],
        ):
            with contextlib.suppress(OSError, ValueError):
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    quotas.append(quota / period)
    return quotas
